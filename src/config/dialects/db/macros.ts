export type Macros = ReadonlyMap<string, string>;

const MOST_DEPTH = 30;
const MOST_CHARACTERS = 2 ** 20;
const MOST_EXPANSIONS = 10_000;

const unquoted = (text: string): string => text.replace(/"([^"]*)"|'([^']*)'|\\(,)/g, "$1$2$3");

/** `A=1,B="x,y"`, as `dbLoadRecords` takes them. Throws a SyntaxError. */
export function parseMacros(text: string): Map<string, string> {
  const macros = new Map<string, string>();
  for (const [pair] of text.matchAll(/(?:"[^"]*"|'[^']*'|\$\([^)]*\)|\\.|[^,])+/gs)) {
    const [, name, value] = /^\s*([^\s=]+)\s*=(.*)$/s.exec(pair) ?? [];
    if (name !== undefined) macros.set(name, unquoted(value.trim()));
    else if (pair.trim()) throw new SyntaxError(`"${pair}" is not NAME=VALUE`);
  }
  return macros;
}

/** Where the reference that opens at `start` closes, and where its first `=` and `,` are. */
function measure(text: string, start: number): { end: number; equals?: number; comma?: number } | undefined {
  let equals: number | undefined;
  let comma: number | undefined;
  for (let at = start + 2, depth = 0; at < text.length; at++) {
    if ("({".includes(text[at])) depth++;
    else if (")}".includes(text[at]) && depth-- === 0) return { end: at, equals, comma };
    else if (depth === 0 && comma === undefined && text[at] === "=") equals ??= at;
    else if (depth === 0 && text[at] === ",") comma ??= at;
  }
  return undefined;
}

/**
 * Replaces `$(NAME)`, `${NAME}`, `$(NAME=DEFAULT)` and `$(NAME,A=1)`, at any depth. One without a value stays as `$(NAME)`
 * and is added to `lacking`. Throws a SyntaxError where there is no end to it.
 */
export function expandMacros(line: string, given: Macros, lacking: Set<string>): string {
  let expansions = 0;
  const expand = (text: string, macros: Macros, depth: number): string => {
    let result = "";
    let done = 0;
    for (const { index } of text.matchAll(/(?<!\\)\$[({]/g)) {
      if (index < done) continue;
      const { end, equals, comma } = measure(text, index) ?? {};
      if (end === undefined) break;
      if (depth > MOST_DEPTH || ++expansions > MOST_EXPANSIONS || result.length > MOST_CHARACTERS) {
        throw new SyntaxError("its macros refer to themselves, or grow without end");
      }
      const name = expand(text.slice(index + 2, equals ?? comma ?? end), macros, depth + 1);
      const scope = comma === undefined ? macros : new Map([...macros, ...parseMacros(text.slice(comma + 1, end))]);
      const value = scope.get(name) ??
        (equals === undefined ? undefined : unquoted(text.slice(equals + 1, comma ?? end)));
      if (value === undefined) lacking.add(name);
      result += text.slice(done, index) + (value === undefined ? `$(${name})` : expand(value, scope, depth + 1));
      done = end + 1;
    }
    return result + text.slice(done);
  };
  return line.includes("$") ? expand(line, given, 0) : line;
}
