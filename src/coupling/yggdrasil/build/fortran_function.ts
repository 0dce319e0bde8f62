/** Writes the main program around a Fortran subroutine or function, from its declarations. */

import type { ModelParams } from "../../../devices/mod.ts";
import type { Channel } from "../../../spec/mod.ts";
import { BRACKETS, freeForm, type Procedure, procedureOf, type Variable } from "./fortran_signature.ts";

/** For an argument without an intent: the YAML's names tell, or else whether the body may change it. */
function isOnlyRead({ body, value }: Procedure, name: string, { receives, sends, server }: ModelParams): boolean {
  const isIt = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
  const lists = (channels: (Channel | undefined)[]): boolean =>
    channels.some((channel) => channel?.vars?.some((one) => isIt(one.name)));
  if (lists([...Object.values(sends), server?.reply])) return false;
  if (lists([...Object.values(receives), server?.request])) return true;
  const [isSent, isReceived] = [sends, receives].map((channels) => Object.keys(channels).some(isIt));
  if (isSent !== isReceived) return isReceived;
  const assigned = String.raw`(^|[);])\s*${name}\s*(${BRACKETS}|%\w+)*\s*=(?!=)|\ballocate\s*\((.*::)?\s*${name}\b`;
  const passedOn = String.raw`\b(call\s+\w+|allocate|write)\s*\((.*,)?\s*${name}\b`;
  return !new RegExp(value ? assigned : `${assigned}|${passedOn}`, "im").test(body);
}

const hasFixedSize = ({ bounds }: Variable, { args }: Procedure): boolean =>
  bounds.every((axis) => !/[:*]$/.test(axis) && !args.some(({ name }) => new RegExp(`\\b${name}\\b`, "i").test(axis)));
const isOpenText = ({ type }: Variable): boolean => /\*\s*\)/.test(type);
const anyBounds = ({ bounds }: Variable): string => bounds.length > 0 ? `(${bounds.map(() => ":")})` : "";
const afresh = (name: string, what: string): string => `if (allocated(${name})) deallocate(${name}); allocate(${what})`;

/** Its declaration in the main program, and the statement that gives it room. */
type Declared = [declaration: string, room?: string];

const asItIs = (
  { type, name, bounds }: Variable,
): Declared => [`${type}, target :: ${name}${bounds.length > 0 ? `(${bounds})` : ""}`];

/** `place` is its number among the inputs. */
function declaredInput(variable: Variable, place: number, procedure: Procedure): Declared {
  const { name, type, bounds } = variable;
  const size = (axis: number): string => `ygg_argument_size(ygg_call, ${place}, ${axis})`;
  if (!hasFixedSize(variable, procedure)) {
    const sizes = bounds.map((_, at) => size(bounds.length > 1 ? at + 1 : 0));
    return [`${type}, allocatable, target :: ${name}${anyBounds(variable)}`, afresh(name, `${name}(${sizes})`)];
  }
  if (!isOpenText(variable)) return asItIs(variable);
  return [`character(:), allocatable, target :: ${name}`, afresh(name, `character(${size(0)}) :: ${name}`)];
}

function declaredOutput(variable: Variable, procedure: Procedure): Declared {
  const { name, type, bounds, kept } = variable;
  if (kept) return [`${type}, ${kept} :: ${name}${anyBounds(variable)}`];
  if (isOpenText(variable) || bounds.some((axis) => /[:*]$/.test(axis))) {
    throw new Error(`the output ${name} must have a size, or be allocatable`);
  }
  if (hasFixedSize(variable, procedure)) return asItIs(variable);
  return [`${type}, allocatable, target :: ${name}${anyBounds(variable)}`, afresh(name, `${name}(${bounds})`)];
}

/** The source without its own main program, and with a bare procedure in a module. Its lines keep their numbers. */
function asModules(source: string, path: string, { module }: Procedure): string {
  const text = source.replace(/^[ \t]*program\s+\w+[^]*?^[ \t]*end\s*program\b.*/im, (all) => all.replace(/.+/g, ""));
  const from = (line: number): string => `#line ${line} ${JSON.stringify(path)}`;
  if (module) return `${from(1)}\n${text}`;
  const lines = text.split("\n");
  const count = lines.findLastIndex((line) => /^\s*end\s*module\b/i.test(line)) + 1;
  const opening = ["module ygg_model", "use fygg", "contains", from(count + 1)];
  return [from(1), ...lines.toSpliced(count, 0, ...opening), "end module"].join("\n");
}

/** What is only read is an input. A function's value is a status if it is logical and there are other outputs. */
export function fortranMain(path: string, written: string, params: ModelParams): string {
  const name = params.function!;
  const source = /\.(f|for|f77)$/i.test(path) ? freeForm(written) : written;
  const procedure = procedureOf(source, name);
  if (!procedure) throw new Error(`there is no function "${name}" in ${path}`);
  const { args, uses, constants, module = "ygg_model" } = procedure;
  const value = procedure.value && { ...procedure.value, name: "ygg_returned" };
  const inputs = args.filter(({ name, intent }) => intent ? intent === "in" : isOnlyRead(procedure, name, params));
  const given = args.filter((one) => !inputs.includes(one));
  const isStatus = value && /^logical/i.test(value.type) && (params.outputs_in_inputs ?? given.length > 0);
  const outputs = value && !isStatus ? [value, ...given] : given;
  const forInputs = inputs.map((one, at) => declaredInput(one, at + 1, procedure));
  const forOutputs = [...given, ...value ? [value] : []].map((one) => declaredOutput(one, procedure));
  const names = (some: readonly Variable[]): string => some.map(({ name }) => name).join(" ");
  const lines = (all: readonly (string | undefined)[]): string => all.filter(Boolean).join("\n    ");
  return `${asModules(source, path, procedure)}
#line 1 "the main program around ${name}"
program ygg_main
  use fygg
  use ${module}
  ${lines([...uses, ...constants])}
  type(yggcomm) :: ygg_calls
  type(ygggeneric), target :: ygg_call, ygg_results
  ${lines([...forInputs, ...forOutputs].map(([declaration]) => declaration))}
  ygg_calls = ygg_open_function("${names(inputs)}", "${names(outputs)}")
  do while (ygg_recv_var(ygg_calls, yggarg(ygg_call)))
    call ygg_expect_arguments(ygg_call, ${inputs.length}, "${name}")
    ${
    lines(
      inputs.flatMap(({ name }, at) => [forInputs[at][1], `call ygg_argument(ygg_call, ${at + 1}, yggarg(${name}))`]),
    )
  }
    ${lines(forOutputs.map(([, room]) => room))}
    ${value ? "ygg_returned =" : "call"} ${name}(${args.map(({ name }) => name).join(", ")})
    ${isStatus ? `if (.not. ygg_returned) error stop "${name} returned false"` : ""}
    ygg_results = init_generic_array()
    ${lines(outputs.map(({ name, kept }) => `call ygg_add_result(ygg_results, yggarg(${name}), .${!kept}.)`))}
    if (.not. ygg_send_var(ygg_calls, yggarg(ygg_results))) exit
    call free_generic(ygg_results)
  end do
end program
`;
}
