/** Writes the main program around a Fortran subroutine or function, from its declarations. */

import type { ModelParams } from "../../devices/mod.ts";
import type { Channel } from "../../spec/mod.ts";

interface Variable {
  readonly name: string;
  readonly type: string;
  /** What stands in the brackets of an array. */
  readonly bounds?: string;
  readonly isInput: boolean;
  /** `pointer` or `allocatable`, if the procedure allocates it. */
  readonly kept?: string;
}

const BRACKETS = String.raw`\((?:[^()]|\([^()]*\))*\)`;
const TYPE = String.raw`(?:real|integer|logical|complex|character|double\s+precision|type)\s*(?:${BRACKETS}|\*\s*\d+)?`;

/** For an argument without an intent: the YAML's variables tell, or else whether the body may change it. */
function isOnlyRead(body: string, name: string, { receives, sends, server }: ModelParams, hasValue: boolean): boolean {
  const lists = (channels: (Channel | undefined)[]): boolean =>
    channels.some((channel) => channel?.vars?.some((one) => one.name.toLowerCase() === name.toLowerCase()));
  if (lists([...Object.values(sends), server?.reply])) return false;
  if (lists([...Object.values(receives), server?.request])) return true;
  const assigned = String.raw`(^|[);])\s*${name}\s*(${BRACKETS}|%\w+)*\s*=(?!=)`;
  const passedOn = String.raw`\b(call\s+\w+|allocate|write)\s*\((.*,)?\s*${name}\b`;
  return !new RegExp(hasValue ? assigned : `${assigned}|${passedOn}`, "im").test(body);
}

function variableIn(body: string, name: string, isInputByUse: boolean): Variable | undefined {
  for (const [, type, attributes = "", names] of body.matchAll(new RegExp(`^\\s*(${TYPE})(?:(.*)::)?(.*)`, "gim"))) {
    const own = new RegExp(`(?:^|,)\\s*${name}\\s*(${BRACKETS})?\\s*(?:,|$)`, "i").exec(names);
    if (!own) continue;
    const bounds = own[1] ?? new RegExp(`dimension\\s*(${BRACKETS})`, "i").exec(attributes)?.[1];
    const kept = /pointer|allocatable/i.exec(attributes)?.[0];
    const apart = new RegExp(String.raw`^\s*intent\s*\(([\w\s]+)\).*\b${name}\b`, "im");
    const intent = (/intent\s*\(([\w\s]+)\)/i.exec(attributes) ?? apart.exec(body))?.[1].trim();
    return {
      name,
      type,
      bounds: bounds?.slice(1, -1).trim(),
      isInput: intent ? intent.toLowerCase() === "in" : /\bvalue\b/i.test(attributes) || isInputByUse,
      kept,
    };
  }
  return undefined;
}

/** Its declaration in the main program, and how it gets its room for the input at `place`. */
function declared({ name, type, bounds, isInput, kept }: Variable, place: number): [declaration: string, room: string] {
  const size = `ygg_argument_size(ygg_call, ${place})`;
  const afresh = (what: string): string => `if (allocated(${name})) deallocate(${name}); allocate(${what})`;
  if (kept && !isInput) return [`${type}, ${kept} :: ${name}${bounds ? "(:)" : ""}`, ""];
  if (isInput && bounds && !/^\d+$/.test(bounds)) {
    return [`${type}, allocatable, target :: ${name}(:)`, afresh(`${name}(${size})`)];
  }
  if (isInput && /\*\s*\)/.test(type)) {
    return [`character(:), allocatable, target :: ${name}`, afresh(`character(${size}) :: ${name}`)];
  }
  if (/\*\s*\)/.test(type) || /^[:*]$/.test(bounds ?? "")) {
    throw new Error(`the output ${name} must have a size, or be allocatable`);
  }
  return [`${type}, target :: ${name}${bounds ? `(${bounds})` : ""}`, ""];
}

/** What is only read is an input. A function's value is a status if it is logical and there are other outputs. */
export function fortranMain(path: string, source: string, params: ModelParams): string {
  const name = params.function!;
  const code = source.replace(/!.*/g, "").replace(/&\s*\n\s*&?/g, " ");
  const start = new RegExp(
    `^(.*?)\\b(function|subroutine)\\s+${name}\\s*\\(([^)]*)\\)\\s*(?:result\\s*\\((\\w+)\\))?`,
    "im",
  );
  const [, prefix, kind, list, result = name] = /^\w+$/.test(name) && start.exec(code) || [];
  if (!kind) throw new Error(`there is no function "${name}" in ${path}`);
  const body = `${prefix.replace(/\b(pure|elemental|recursive)\b/gi, "")} :: ${result}\n${
    code.slice(code.search(start)).replace(/.*/, "").split(/^\s*end\s*(?:function|subroutine)\b/im)[0]
  }`;
  const find = (name: string): Variable => {
    const variable = variableIn(body, name, isOnlyRead(body, name, params, /function/i.test(kind)));
    if (variable) return variable;
    throw new Error(`${name} has no declaration in ${path}`);
  };
  const args = (list.match(/\w+/g) ?? []).map(find);
  const value = /function/i.test(kind) ? { ...find(result), name: "ygg_returned" } : undefined;
  const [inputs, given] = [args.filter(({ isInput }) => isInput), args.filter(({ isInput }) => !isInput)];
  const isStatus = value && /^logical/i.test(value.type) && (params.outputs_in_inputs ?? given.length > 0);
  const outputs = value && !isStatus ? [value, ...given] : given;
  const names = (some: Variable[]): string => some.map(({ name }) => name).join(" ");
  const module = /^\s*module\s+(\w+)\s*$/im.exec(code)?.[1];
  const included = `#include ${JSON.stringify(path)}`;
  return `${module ? included : `module ygg_model\nuse fygg\ncontains\n${included}\nend module`}
program ygg_main
  use fygg
  use ${module ?? "ygg_model"}
  type(yggcomm) :: ygg_calls
  type(ygggeneric), target :: ygg_call, ygg_results
  ${[...args, ...value ? [value] : []].map((one) => declared(one, 0)[0]).join("\n  ")}
  ygg_calls = ygg_open_function("${names(inputs)}", "${names(outputs)}")
  do while (ygg_recv_var(ygg_calls, yggarg(ygg_call)))
    ${
    inputs.map((one, at) =>
      `${declared(one, at + 1)[1]}\n    call ygg_argument(ygg_call, ${at + 1}, yggarg(${one.name}))`
    ).join("\n    ")
  }
    ${value ? "ygg_returned =" : "call"} ${name}(${args.map(({ name }) => name).join(", ")})
    ${isStatus ? `if (.not. ygg_returned) error stop "${name} returned false"` : ""}
    ygg_results = init_generic_array()
    ${
    outputs.map(({ name, kept }) => `call ygg_add_result(ygg_results, yggarg(${name}), ${kept ? ".false." : ".true."})`)
      .join("\n    ")
  }
    if (.not. ygg_send_var(ygg_calls, yggarg(ygg_results))) exit
    call free_generic(ygg_results)
  end do
end program
`;
}
