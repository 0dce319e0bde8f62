import { type Problems, splitAddress, suggest } from "../../spec/mod.ts";
import type { ComponentDraft, WireDraft } from "../draft.ts";

/** Inside a system, this stands for the system's own inputs. */
export const EXTERNAL = "external";

/** The devices of one system, or of the top level. */
export interface Scope {
  /** What comes before the names in it: "", or a system's full name and a dot. */
  readonly prefix: string;
  /** By their short names. */
  readonly members: Map<string, ComponentDraft>;
  /** The scopes of those members that are systems. */
  readonly inner: Map<string, Scope>;
  readonly inputs: ReadonlyMap<string, ScopedWire | null>;
  readonly expose: Map<string, ScopedWire>;
}

/** A wire with the scope in which it was written, unless that is the top level. */
export interface ScopedWire extends WireDraft {
  readonly scope?: Scope;
}

/** The scope of a system, or of the top level, with no members yet. */
export function newScope(system?: ComponentDraft): Scope {
  const scope: Scope = {
    prefix: system ? `${system.name}.` : "",
    members: new Map(),
    inner: new Map(),
    inputs: system?.inputs ?? new Map(),
    expose: new Map(),
  };
  for (const [port, wire] of system?.contents?.expose ?? []) scope.expose.set(port, { ...wire, scope });
  return scope;
}

export function mapWires(draft: ComponentDraft, change: (wire: ScopedWire) => ScopedWire): ComponentDraft {
  return { ...draft, inputs: new Map(Array.from(draft.inputs, ([port, wire]) => [port, wire && change(wire)])) };
}

/** Where a wire leads within its scope: to a device, on to another wire, or nowhere. */
type Step =
  | { readonly end: WireDraft }
  | { readonly next: ScopedWire }
  | { readonly missing: "port" | "component"; readonly message: string; readonly hint: string };

/** From the outside of a system to its inside: by an exposed output, or by the name of a device in it. */
function stepInto(inner: Scope, wire: ScopedWire, system: string, port: string | undefined): Step {
  const { expose, members } = inner;
  const exposed = port !== undefined ? expose.get(port) : expose.size === 1 ? [...expose.values()][0] : undefined;
  if (exposed) return { next: exposed };
  if (typeof wire.from === "string" && port !== undefined && members.has(splitAddress(port, members)[0])) {
    return { next: { ...wire, from: port, scope: inner } };
  }
  const [names, title] = expose.size > 0 ? [expose.keys(), "exposes"] : [members.keys(), "holds"];
  const hint = suggest(port ?? "", names, `${system} ${title}`, { prefix: `${system}.` });
  return { missing: "port", message: `${system} exposes no such output`, hint };
}

function step(wire: ScopedWire, { prefix, members, inner, inputs }: Scope): Step {
  const { from, at, tolerates } = wire;
  const system = prefix.slice(0, -1);
  const isExternal = (name: string): boolean => prefix !== "" && name === EXTERNAL;
  const known = { has: (name: string): boolean => members.has(name) || isExternal(name) };
  const [component, port] = typeof from === "string" ? splitAddress(from, known) : [from.component, from.port];

  if (isExternal(component)) {
    const next = inputs.get(port ?? "");
    if (next) return { next };
    const hint = suggest(port ?? "", inputs.keys(), `${system}'s inputs`, { prefix: `${EXTERNAL}.` });
    return { missing: "port", message: `${system} has no such input`, hint };
  }
  if (inner.has(component)) return stepInto(inner.get(component)!, wire, component, port);
  if (members.get(component)?.broken) return { end: { from, at, lost: "reported" } };
  // At the top level, a source that is missing is reported with all other wires.
  if (members.has(component) || prefix === "") {
    const full = prefix + component;
    return { end: { from: port === undefined ? full : { component: full, port }, at, tolerates } };
  }
  const hint = `${suggest(component, members.keys(), "Its devices")} What is outside comes in through "${EXTERNAL}".`;
  return { missing: "component", message: `there is no device "${component}" in ${system}`, hint };
}

/** Follows wires through `external` and `expose` to the devices that feed them. */
export class WireFollower {
  /** Every input and exposed output of a system that some wire has passed. */
  readonly passed = new Set<WireDraft>();
  readonly #top: Scope;
  readonly #problems: Problems;

  constructor(top: Scope, problems: Problems) {
    this.#top = top;
    this.#problems = problems;
  }

  /** The wire with its source's full name. One that leads nowhere is reported here, and marked `lost`. */
  follow(reader: string, wire: ScopedWire): WireDraft {
    const trail = new Set<WireDraft>();
    while (!trail.has(wire)) {
      trail.add(wire);
      const taken = step(wire, wire.scope ?? this.#top);
      if ("end" in taken) return taken.end;
      if ("missing" in taken) {
        return this.#lose(reader, wire, taken.message, taken.hint, wire.tolerates?.missing === taken.missing);
      }
      this.passed.add(wire = taken.next);
    }
    return this.#lose(reader, wire, "that leads in a circle through external and expose, to no device");
  }

  #lose(reader: string, { from, at }: WireDraft, reason: string, hint?: string, tolerated = false): WireDraft {
    const source = typeof from === "string" ? from : `${from.component}.${from.port}`;
    this.#problems[tolerated ? "warn" : "error"](at, `${reader} reads "${source}", but ${reason}`, hint);
    return { from, at, lost: tolerated ? "tolerated" : "reported" };
  }
}
