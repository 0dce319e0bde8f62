import type { ValueKind } from "../kernel/mod.ts";
import type { Problems, WireSpec } from "../spec/mod.ts";

/** What each kind is called, and the other kinds that an input of it can read. */
const KINDS: Readonly<Record<Exclude<ValueKind, "any">, { readonly name: string; readonly reads?: ValueKind[] }>> = {
  number: { name: "a number", reads: ["boolean"] },
  boolean: { name: "true or false", reads: ["number"] },
  string: { name: "text" },
  list: { name: "a list" },
  mapping: { name: "a mapping", reads: ["frame", "view"] },
  frame: { name: "a frame", reads: ["mapping"] },
  // A proxy that is off sends false.
  view: { name: "a proxy's view", reads: ["mapping", "boolean"] },
};

/** Reports a wire whose input could never read what its output sends. `outputs` are all those of its source. */
export function checkKinds(
  { from, to, at }: WireSpec,
  takes: ValueKind,
  outputs: ReadonlyMap<string, { readonly kind: ValueKind }>,
  problems: Problems,
): void {
  const sends = outputs.get(from.port)!.kind;
  if (takes === "any" || sends === "any" || takes === sends || KINDS[takes].reads?.includes(sends)) return;
  const fitting = [...outputs].filter(([, { kind }]) => kind === takes).map(([port]) => `${from.component}.${port}`);
  const hint = fitting.length > 0
    ? `Outputs that send ${KINDS[takes].name}: ${fitting.join(", ")}.`
    : sends === "string" && takes === "number"
    ? "In tickit's and BEC's files 1e9 is text; the number is 1.0e+9."
    : `Wire it to an output that sends ${KINDS[takes].name}.`;
  const message = `${to.component}.${to.port} takes ${KINDS[takes].name}, but ${from.component}.${from.port} sends`;
  problems.error(at, `${message} ${KINDS[sends].name}`, hint);
}
