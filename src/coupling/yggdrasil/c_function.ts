/** Writes the main program around a C or C++ function, from the function's signature. */

import type { ModelParams } from "../../devices/mod.ts";

interface Parameter {
  readonly name: string;
  /** Without `const`, stars and `&`. */
  readonly type: string;
  /** Stars, with a pair of square brackets as one. */
  readonly depth: number;
  readonly isReference: boolean;
  readonly isConst: boolean;
}

/** Its lines before the call, its arguments, its result if it is one, and its lines after the call. */
interface Passing {
  readonly name: string;
  readonly before: string;
  readonly args: string[];
  readonly result?: string;
  readonly after?: string;
}

const GENERIC = /^(generic_t|json_(object|array)_t|ply_t|obj_t)$/;

/** What the parameter that holds an array's length may be called. */
export function lengthNames(array: string, given: Readonly<Record<string, string>> = {}): string[] {
  return [given[array], `length_${array}`, `${array}_length`, `${array}_len`];
}

function parameterOf(text: string): Parameter {
  const [, type, name, brackets] = /^([^]*?)\b([A-Za-z_]\w*)\s*(\[[^\]]*\])?\s*$/.exec(text.replace(/=[^]*/, "")) ?? [];
  if (!type?.trim()) throw new Error(`the parameter "${text.trim()}" has no name`);
  return {
    name,
    type: type.replace(/\b(const|restrict|register)\b|[*&]/g, " ").replace(/\s+/g, " ").trim(),
    depth: type.split("*").length - 1 + Number(brackets !== undefined),
    isReference: type.includes("&"),
    isConst: /\bconst\b/.test(type),
  };
}

function signatureOf(source: string, name: string): { returns: Parameter; parameters: Parameter[] } | undefined {
  const code = source.replace(/\/\*[^]*?\*\/|\/\/.*|^\s*#(.*\\\n)*.*|"(\\.|[^"\\\n])*"/gm, " ");
  const pattern = new RegExp(
    `(?:^|[;{}])([\\w\\s:<>,*&]*[\\s*&])${name}\\s*\\(([^()]*)\\)\\s*(?:noexcept\\s*)?[{;]`,
    "g",
  );
  const found = code.matchAll(pattern).filter(([, before]) => /\w/.test(before) && !/\b(return|else)\b/.test(before))
    .toArray();
  const [, returns, list] = found.find(([all]) => all.endsWith("{")) ?? found[0] ?? [];
  if (returns === undefined) return undefined;
  const texts = [""];
  let depth = 0;
  for (const letter of list) {
    depth += Number(letter === "<") - Number(letter === ">");
    if (letter === "," && depth === 0) texts.push("");
    else texts[texts.length - 1] += letter;
  }
  return {
    returns: parameterOf(`${returns.replace(/\b(static|inline|extern)\b/g, "")} ygg_returned`),
    parameters: texts.filter((text) => !/^\s*(void)?\s*$/.test(text)).map(parameterOf),
  };
}

function made({ name, type }: Parameter, isCpp: boolean): string {
  if (GENERIC.test(type)) return `ygg_of_generic(${name})`;
  return isCpp ? `ygg::make(${name})` : `ygg_scalar(YGG_DTYPE(${type}), &${name})`;
}

function input(parameter: Parameter, length: Parameter | undefined, value: string, isCpp: boolean): Passing {
  const { name, type, depth } = parameter;
  if (depth > 0) {
    const dtype = type === "char" ? "YGG_BYTES" : `YGG_DTYPE(${type})`;
    const before = `size_t ${name}_count; ${type}* ${name} = (${type}*)ygg_copied(${value}, ${dtype}, &${name}_count);`;
    return { name, before, args: length ? [name, `${name}_count`] : [name], after: `free(${name});` };
  }
  if (GENERIC.test(type)) return { name, before: `${type} ${name} = { ${value} };`, args: [name] };
  const fill = isCpp ? `ygg::fill(${value}, ${name})` : `ygg_copy_one(${value}, YGG_DTYPE(${type}), &${name})`;
  return { name, before: `${type} ${name}; ${fill};`, args: [name] };
}

function output(parameter: Parameter, length: Parameter | undefined, isCpp: boolean): Passing {
  const { name, type, depth, isReference } = parameter;
  const passed = (one: Parameter): string => one.isReference ? one.name : `&${one.name}`;
  if (depth + Number(isReference) < 2) {
    const before = `${type} ${name} = ${isCpp ? "{}" : "{0}"};`;
    const after = GENERIC.test(type) ? `free_generic(&${name});` : undefined;
    return { name, before, args: [passed(parameter)], result: made(parameter, isCpp), after };
  }
  if (!length && type !== "char") {
    throw new Error(`the array ${name} needs a length after it, such as size_t* length_${name}`);
  }
  return {
    name,
    before: `${type}* ${name} = NULL; ${length ? `${length.type} ${length.name} = 0;` : ""}`,
    args: [passed(parameter), ...length ? [passed(length)] : []],
    result: type === "char"
      ? `ygg_text(${name}, ${length?.name ?? `${name} ? strlen(${name}) : 0`})`
      : `ygg_array(YGG_DTYPE(${type}), ${name}, ${length!.name}, 0)`,
    after: `free(${name});`,
  };
}

/** Inputs come by value and outputs through pointers or references. The return value is a status, or else the result. */
export function functionMain(path: string, source: string, params: ModelParams): string {
  const isCpp = params.language === "c++";
  const name = params.function!;
  const signature = /^\w+$/.test(name) ? signatureOf(source, name) : undefined;
  if (!signature) throw new Error(`there is no function "${name}" in ${path}`);
  const { returns, parameters } = signature;
  const channels = [...Object.values(params.receives), ...Object.values(params.sends)];
  const lengthMap = Object.assign({}, ...channels.map(({ length_map }) => length_map));
  const lengthOf = ({ name, depth }: Parameter): Parameter | undefined =>
    parameters.find((other) => depth > 0 && lengthNames(name, lengthMap).includes(other.name));
  const passings: Passing[] = [];
  const args = new Map<Parameter, string>();
  for (const parameter of parameters.filter((one) => !parameters.some((other) => lengthOf(other) === one))) {
    const { depth, isReference, isConst, type } = parameter;
    const length = lengthOf(parameter);
    const isList = depth === 1 && !isReference && (type === "char" || length?.depth === 0 && !length.isReference);
    const isInput = isList || depth === 0 && !isReference || isConst && depth < 2;
    const value = `ygg_item(ygg_call, ${passings.filter(({ result }) => !result).length})`;
    const passing = isInput ? input(parameter, length, value, isCpp) : output(parameter, length, isCpp);
    passings.push(passing);
    passing.args.forEach((arg, at) => args.set(at === 0 ? parameter : length!, arg));
  }
  const isVoid = returns.type === "void" && returns.depth === 0;
  const isResult = !isVoid && !(params.outputs_in_inputs ?? passings.some(({ result }) => result));
  const text = returns.type === "char" && returns.depth === 1;
  const results = [
    ...isResult ? [text ? "ygg_text(ygg_returned, strlen(ygg_returned))" : made(returns, isCpp)] : [],
    ...passings.flatMap(({ result }) => result ?? []),
  ];
  const names = (isOutput: boolean): string =>
    passings.filter(({ result }) => !result !== isOutput).map(({ name }) => name).join(" ");
  const call = `${name}(${parameters.map((parameter) => args.get(parameter)).join(", ")});`;
  return `#include "YggInterface.${isCpp ? "hpp" : "h"}"
#define main ygg_unused_main
#include ${JSON.stringify(path)}
#undef main

int main(void) {
  comm_t* ygg_calls = ygg_open_function("${names(false)}", "${isResult ? "return " : ""}${names(true)}");
  for (ygg_value* ygg_call; (ygg_call = ygg_take(ygg_calls)); ygg_release(ygg_call)) {
    ygg_value* ygg_results = ygg_list();
    ygg_expect_arguments(ygg_call, ${passings.filter(({ result }) => !result).length}, "${name}");
    ${passings.map(({ before }) => before).join("\n    ")}
    ${isVoid ? call : `${text ? "const char*" : returns.type} ygg_returned = ${call}`}
    ${isVoid || isResult ? "" : `if (ygg_returned < 0) ygg_die("${name} returned %d", (int)ygg_returned);`}
    ${results.map((result) => `ygg_append(ygg_results, ${result});`).join("\n    ")}
    ygg_put(ygg_calls, ygg_results);
    ${passings.map(({ after }) => after ?? "").join(" ")}
  }
  return 0;
}
`;
}
