/** Writes the main program around a C or C++ function, from the function's signature. */

import type { ModelParams } from "../../../devices/mod.ts";
import type { Channel } from "../../../spec/mod.ts";
import { type Companion, companionNames, COMPANIONS } from "../companions.ts";
import { type Parameter, type Signature, signatureOf } from "./c_signature.ts";

/** A parameter, with those that tell its size. */
type Variable = Parameter & { readonly [What in Companion]?: Parameter };

/** The code before the call, the arguments by their parameters' names, the result if it is one, and the code after. */
interface Passing {
  readonly before: string;
  readonly args: Readonly<Record<string, string>>;
  readonly result?: string;
  readonly after?: string;
}

const GENERIC = /^(generic_t|json_(object|array)_t|ply_t|obj_t)$/;

/** A pointer to one of these leads to one value, and not to an array. */
const isClass = (type: string): boolean => GENERIC.test(type) || /\b(rapidjson|string|vector|map)\b/.test(type);

function dtypeOf(type: string): string {
  if (type === "char") return "YGG_BYTES";
  if (/complex/i.test(type)) return /float/.test(type) ? "YGG_COMPLEX64" : "YGG_COMPLEX128";
  return `YGG_DTYPE(${type})`;
}

function made({ name, type }: Parameter, isCpp: boolean): string {
  if (GENERIC.test(type)) return `ygg_of_generic(${name})`;
  return isCpp && !/complex/i.test(type) ? `ygg::make(${name})` : `ygg_scalar(${dtypeOf(type)}, &${name})`;
}

/** `place` is its number among the inputs. */
function input(variable: Variable, place: number, isCpp: boolean): Passing {
  const { name, type, depth, bounds, fallback, length, ndim, shape } = variable;
  const [value, dtype] = [`ygg_item(ygg_call, ${place})`, dtypeOf(type)];
  const args = {
    [name]: bounds && depth > 0 ? `&${name}` : name,
    ...length && { [length.name]: depth > 0 ? `${name}_count` : `${value}->count` },
    ...ndim && shape && { [ndim.name]: `${value}->ndim`, [shape.name]: `(${shape.type}*)${value}->shape` },
  };
  if (bounds) {
    return { args, before: `${type} ${name}${bounds}; ygg_copy_all(${value}, ${dtype}, ${name}, sizeof ${name});` };
  }
  if (depth > 0 && !isClass(type)) {
    const before = `size_t ${name}_count; ${type}* ${name} = (${type}*)ygg_copied(${value}, ${dtype}, &${name}_count);`;
    return { args, before, after: `free(${name});` };
  }
  if (depth > 0) args[name] = `&${name}`;
  if (GENERIC.test(type)) return { args, before: `${type} ${name} = { ${value} };` };
  const fill = isCpp && !/complex/i.test(type)
    ? `ygg::fill(${value}, ${name})`
    : `ygg_copy_one(${value}, ${dtype}, &${name})`;
  return {
    args,
    before: fallback?.trim()
      ? `${type} ${name} = ${fallback}; if (ygg_call->count > ${place}) ${fill};`
      : `${type} ${name}; ${fill};`,
  };
}

function output(variable: Variable, isCpp: boolean): Passing {
  const { name, type, depth, bounds, isReference, length, ndim, shape } = variable;
  const all = [variable, length, ndim, shape].filter((one) => one !== undefined);
  const isPassedBare = (one: Parameter): boolean => one.isReference || one.bounds !== "" && one.depth === 0;
  const args = Object.fromEntries(all.map((one) => [one.name, isPassedBare(one) ? one.name : `&${one.name}`]));
  const sizes = all.slice(1).map((one) => `${one.type}${one === shape ? "*" : ""} ${one.name} = 0;`).join(" ");
  const dtype = dtypeOf(type);
  if (bounds) {
    const axes = bounds.match(/[^[\]]+(?=\])/g) ?? [];
    return {
      args,
      before:
        `${type} ${name}${bounds}; memset(${name}, 0, sizeof ${name}); size_t ${name}_axes[] = {${axes}}; ${sizes}`,
      result: type === "char"
        ? `ygg_text(${name}, ${length?.name ?? `strnlen(${name}, sizeof ${name})`})`
        : `ygg_shaped(${dtype}, ${name}, ${axes.length}, ${name}_axes)`,
    };
  }
  if (depth + Number(isReference) < 2) {
    const before = `${type} ${name} = ${isCpp ? "{}" : "{0}"}; ${sizes}`;
    return { args, before, result: made(variable, isCpp), after: GENERIC.test(type) ? `free_generic(&${name});` : "" };
  }
  const allocated = {
    args,
    before: `${type}* ${name} = NULL; ${sizes}`,
    after: `free(${name}); free(${shape?.name ?? 0});`,
  };
  if (ndim && shape) {
    return { ...allocated, result: `ygg_shaped(${dtype}, ${name}, ${ndim.name}, (size_t*)${shape.name})` };
  }
  if (type === "char") {
    return { ...allocated, result: `ygg_text(${name}, ${length?.name ?? `${name} ? strlen(${name}) : 0`})` };
  }
  if (length) return { ...allocated, result: `ygg_array(${dtype}, ${name}, ${length.name}, 0)` };
  throw new Error(`the array ${name} needs a length after it, such as size_t* length_${name}`);
}

function variablesIn({ parameters }: Signature, channels: readonly Channel[]): Variable[] {
  const lengthMap = Object.assign({}, ...channels.map(({ length_map }) => length_map));
  const variables = parameters.map((parameter): Variable => {
    const { name, type, depth, bounds } = parameter;
    const find = (what: Companion): Parameter | undefined =>
      parameters.find((other) => companionNames(name, what, lengthMap).includes(other.name));
    const [length, ndim, shape] = depth > 0 || bounds || /\bstring$/.test(type) ? COMPANIONS.map(find) : [];
    // With a length that is passed by value, its bounds are only the most that it holds.
    const isOpen = bounds !== "" && length?.depth === 0 && !length.isReference;
    return { ...parameter, ...isOpen && { depth: 1, bounds: "" }, length, ...ndim && shape && { ndim, shape } };
  });
  return variables.filter(({ name }) =>
    !variables.some((other) => COMPANIONS.some((what) => other[what]?.name === name))
  );
}

/** What can be written to is an output, unless the channels' `vars` or the way that its size is passed say otherwise. */
function isInput(variable: Variable, body: string, received: readonly Channel[]): boolean {
  const { name, type, depth, bounds, isReference, isConst } = variable;
  if (isConst && depth < 2 || depth === 0 && !isReference && !bounds) return true;
  if (depth + Number(isReference) > 1) return false;
  if (received.some(({ vars }) => vars?.some((one) => one.name === name))) return true;
  if (bounds) {
    const written = String
      .raw`(\*\s*${name}|\b${name}(\s*\[[^\]]*\])+)\s*[-+*/]?=(?!=)|(cpy|printf|set)\s*\(\s*${name}\b`;
    return depth === 0 && !isReference && !new RegExp(written).test(body);
  }
  const size = variable.length ?? variable.ndim;
  return !isReference && (type === "char" || size?.depth === 0 && !size.isReference);
}

/** Inputs come by value and outputs through pointers or references. The return value is a status, or else the result. */
export function functionMain(path: string, source: string, params: ModelParams): string {
  const isCpp = params.language === "c++";
  const name = params.function!;
  const signature = signatureOf(source, name);
  if (!signature) throw new Error(`there is no function "${name}" in ${path}`);
  const { returns, parameters, body } = signature;
  const received = [...Object.values(params.receives), ...params.server ? [params.server.request] : []];
  const variables = variablesIn(signature, [...received, ...Object.values(params.sends)]);
  const inputs = variables.filter((one) => isInput(one, body, received));
  const outputs = variables.filter((one) => !inputs.includes(one));
  const passings = [...inputs.map((one, at) => input(one, at, isCpp)), ...outputs.map((one) => output(one, isCpp))];
  const args = Object.assign({}, ...passings.map(({ args }) => args));
  const isVoid = returns.type === "void" && returns.depth === 0;
  const isResult = !isVoid && !(params.outputs_in_inputs ?? outputs.length > 0);
  const isText = returns.type === "char" && returns.depth === 1;
  const results = [
    ...isResult ? [isText ? "ygg_text(ygg_returned, strlen(ygg_returned))" : made(returns, isCpp)] : [],
    ...passings.flatMap(({ result }) => result ?? []),
  ];
  const names = (some: readonly Variable[]): string => some.map(({ name }) => name).join(" ");
  const least = inputs.filter(({ fallback }) => !fallback?.trim()).length;
  const call = `${name}(${parameters.map(({ name }) => args[name]).join(", ")});`;
  return `#include "YggInterface.${isCpp ? "hpp" : "h"}"
#define main ygg_unused_main
#include ${JSON.stringify(path)}
#undef main

int main(void) {
  comm_t* ygg_calls = ygg_open_function("${names(inputs)}", "${isResult ? "return " : ""}${names(outputs)}");
  for (ygg_value* ygg_call; (ygg_call = ygg_take(ygg_calls)); ygg_release(ygg_call)) {
    ygg_value* ygg_results = ygg_list();
    ygg_expect_arguments(ygg_call, ${least}, ${inputs.length}, "${name}");
    ${passings.map(({ before }) => before).join("\n    ")}
    ${isVoid ? call : `${isText ? "const char*" : returns.type} ygg_returned = ${call}`}
    ${isVoid || isResult ? "" : `if (ygg_returned < 0) ygg_die("${name} returned %d", (int)ygg_returned);`}
    ${results.map((result) => `ygg_append(ygg_results, ${result});`).join("\n    ")}
    ygg_put(ygg_calls, ygg_results);
    ${passings.map(({ after }) => after ?? "").join(" ")}
  }
  return 0;
}
`;
}
