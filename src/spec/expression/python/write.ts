import type { Expression } from "../tree.ts";
import { CONSTANTS, KEYWORDS, OPERATORS } from "./vocabulary.ts";

const [SIGN, POWER, ATOM] = [0, 1, 2].map((step) => OPERATORS.length + step);

const SYMBOLS = new Map(
  OPERATORS.flatMap((operators, level) => Object.entries(operators).map(([symbol, name]) => [name, { symbol, level }])),
);

/** Text that binds at least as tightly as the level `least`. */
function written(expression: Expression, least: number): string {
  const bound = (text: string, level: number): string => level < least ? `(${text})` : text;
  if (expression.kind === "name") return expression.name;
  if (expression.kind === "number") {
    const text = String(expression.value).replace("Infinity", "inf").replace("NaN", "nan");
    return bound(text, expression.value < 0 ? SIGN : ATOM);
  }
  const { name, args } = expression;
  const [a, b] = args;
  const operator = SYMBOLS.get(name);
  if (operator) {
    const { symbol, level } = operator;
    // Comparisons in a row would form a chain.
    return bound(`${written(a, Math.max(level, 1))} ${symbol} ${written(b, level + 1)}`, level);
  }
  if (name === "negative") return bound(`-${written(a, SIGN)}`, SIGN);
  if (name === "power") return bound(`${written(a, ATOM)} ** ${written(b, SIGN)}`, POWER);
  const items = args.map((arg) => written(arg, 0)).join(", ");
  return name === "list" ? `[${items}]` : `${name}(${items})`;
}

/** The text that `parsePython` reads back as this expression. */
export function writePython(expression: Expression): string {
  return written(expression, 0);
}

/** A word that reads as a name, as near to `text` as can be. */
export function pythonName(text: string): string {
  const word = text.replace(/[^\p{L}\p{N}_]/gu, "_").replace(/^(?![\p{L}_])/u, "_");
  return KEYWORDS.has(word) || CONSTANTS.has(word) || ["np", "numpy", "math"].includes(word) ? `${word}_` : word;
}
