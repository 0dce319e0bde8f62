/** Finds a subroutine or function in Fortran source, and reads its declarations. */

export interface Variable {
  readonly name: string;
  readonly type: string;
  /** What stands in the brackets of an array, by axis. */
  readonly bounds: readonly string[];
  /** `in`, `out` or `inout`, if it is declared. */
  readonly intent?: string;
  /** `pointer` or `allocatable`, if the procedure allocates it. */
  readonly kept?: string;
}

export interface Procedure {
  readonly args: readonly Variable[];
  /** A function's result. */
  readonly value?: Variable;
  /** Without comments, each statement on one line. */
  readonly body: string;
  /** Its `use` statements and then its constants, which its arguments' types may need. */
  readonly uses: readonly string[];
  readonly constants: readonly string[];
  /** The module that holds it. */
  readonly module?: string;
}

export const BRACKETS = String.raw`\((?:[^()]|\([^()]*\))*\)`;
const TYPE = String.raw`(?:real|integer|logical|complex|character|double\s+precision|type)\s*(?:${BRACKETS}|\*\s*\d+)?`;

/** Fixed form as free form, line for line. */
export function freeForm(source: string): string {
  const lines = source.split(/\r?\n/).map((line) => /^[c*!]/i.test(line) ? "" : line.replace(/\s*![^'"]*$/, ""));
  for (const [at, line] of lines.entries()) {
    if (!/^ {5}[^ 0]/.test(line)) continue;
    lines[lines.findLastIndex((earlier, index) => index < at && earlier.trim() !== "")] += "&";
    lines[at] = `&${line.slice(6)}`;
  }
  return lines.join("\n");
}

/** One that is not declared has the type that its first letter implies. */
function variableIn(body: string, name: string): Variable {
  for (const [, type, attributes = "", names] of body.matchAll(new RegExp(`^\\s*(${TYPE})(?:(.*)::)?(.*)`, "gim"))) {
    const own = new RegExp(`(?:^|,)\\s*${name}\\s*(${BRACKETS})?\\s*(?:,|$)`, "i").exec(names);
    if (!own) continue;
    const bounds = own[1] ?? new RegExp(`dimension\\s*(${BRACKETS})`, "i").exec(attributes)?.[1];
    const apart = new RegExp(String.raw`^\s*intent\s*\(([\w\s]+)\).*\b${name}\b`, "im");
    const intent = (/intent\s*\(([\w\s]+)\)/i.exec(attributes) ?? apart.exec(body))?.[1].trim().toLowerCase();
    return {
      name,
      type,
      bounds: bounds?.slice(1, -1).match(new RegExp(`(?:${BRACKETS}|[^,])+`, "g"))?.map((axis) => axis.trim()) ?? [],
      intent: intent ?? (/\bvalue\b/i.test(attributes) ? "in" : undefined),
      kept: /pointer|allocatable/i.exec(attributes)?.[0],
    };
  }
  const implied = new RegExp(String.raw`^\s*implicit\s+(${TYPE})\s*\(\s*a\s*-\s*[hz]`, "im").exec(body)?.[1];
  return { name, type: /^[i-n]/i.test(name) ? "integer" : implied ?? "real", bounds: [] };
}

export function procedureOf(source: string, name: string): Procedure | undefined {
  const code = source.replace(/!.*/g, "").replace(/&\s*\n\s*&?/g, " ");
  const start = String.raw`^(?!\s*end\b)(.*?)\b(function|subroutine)\s+${name}\s*\(([^)]*)\)\s*(?:result\s*\((\w+)\))?`;
  const match = /^\w+$/.test(name) ? new RegExp(start, "im").exec(code) : null;
  if (!match) return undefined;
  const [, prefix, kind, list, result = name] = match;
  const [own] = code.slice(match.index).replace(/.*/, "").split(
    /^\s*(?:end\s*(?:function\b|subroutine\b|$)|contains\b)/im,
  );
  const body = `${prefix.replace(/\b(pure|elemental|recursive)\b/gi, "")} :: ${result}\n${own}`;
  const [, module] = [...code.slice(0, match.index).matchAll(/^\s*(?:module\s+(\w+)\s*$|end\s*module\b)/gim)].at(-1) ??
    [];
  return {
    args: (list.match(/\w+/g) ?? []).map((name) => variableIn(body, name)),
    value: /function/i.test(kind) ? variableIn(body, result) : undefined,
    body,
    uses: own.match(/^\s*use\b[\s,:].*/gim) ?? [],
    constants: own.match(/^.*,\s*parameter\b.*::.*/gim) ?? [],
    module,
  };
}
