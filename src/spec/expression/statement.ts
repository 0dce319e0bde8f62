import { parsePython } from "./python/parse_expression.ts";
import { type Expression, ExpressionError, namesIn } from "./tree.ts";

/** What a name in a statement stands for: a part of the message, reached by these keys; or a piece of text. */
export type StatementName = { readonly path: readonly (string | number)[] } | { readonly text: string };

export interface Statement {
  readonly tree: Expression;
  readonly names: ReadonlyMap<string, StatementName>;
}

/** Functions of text, types and units, with how many arguments each takes. Whoever evaluates a statement supplies them. */
const OWN_FUNCTIONS = { add_units: 2, get_data: 1, str: 1, bytes: 1, bool: 1, any: 1, all: 1, tuple: 1, int32: 1 };

const QUOTED = String.raw`b?(?:'[^'\\]*'|"[^"\\]*")`;
const KEY = String.raw`\[\s*(-?\d+|${QUOTED})\s*\]`;

/** A Python expression in which `%x%` is a message. It may also index the message, and hold text. */
export function parseStatement(source: string): Statement {
  const names = new Map<string, StatementName>();
  const unquoted = (text: string): string => text.replace(/^b?.|.$/g, "");
  const plain = source.replace(new RegExp(`%x%(?:${KEY})*|${QUOTED}`, "g"), (written) => {
    const keys = Array.from(
      written.matchAll(new RegExp(KEY, "g")),
      ([, key]) => /\d$/.test(key) ? +key : unquoted(key),
    );
    names.set(`_${names.size}`, written.startsWith("%") ? { path: keys } : { text: unquoted(written) });
    return ` _${names.size - 1} `;
  });
  const tree = parsePython(plain.trim(), OWN_FUNCTIONS);
  const unknown = namesIn(tree).find((name) => !names.has(name));
  if (unknown) throw new ExpressionError(`"${unknown}" is not defined; the message is %x%`, source.indexOf(unknown));
  return { tree, names };
}
