import { isNestedBeyond } from "../../spec/mod.ts";
import { LineError } from "./line_error.ts";

const MOST_DEPTH = 400;

/** The last quote may be missing, or else the search would start again at each quote within. */
const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?`;
/** What Python writes for the numbers that JSON lacks. */
const NOT_FINITE = String.raw`\bNaN\b|-?\bInfinity\b`;

function outsideStrings(text: string, pattern: string, replace: (found: string) => string): string {
  return text.replace(new RegExp(`${STRING}|${pattern}`, "g"), (found) => found[0] === '"' ? found : replace(found));
}

/** Without comments and trailing commas, which people leave in, and with everything else where it was. */
export function withoutComments(json: string): string {
  const blank = (found: string): string => found.replace(/[^\n]/g, " ");
  const bare = outsideStrings(json, String.raw`//.*|#.*|/\*[^]*?(?:\*/|$)`, blank);
  return outsideStrings(bare, String.raw`,(?=\s*[\]}])`, blank);
}

function complaintAbout(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (thrown) {
    return (thrown as Error).message;
  }
}

/** Of an unexpected token the parser gives no position, but it is the first whose inclusion draws that complaint. */
function offsetOf(complaint: string, text: string): number {
  const position = /position (\d+)/.exec(complaint)?.[1];
  if (position) return Number(position);
  let [low, high] = [0, text.trimEnd().length];
  while (low < high) {
    const middle = low + high >>> 1;
    if (/is not valid JSON$/.test(complaintAbout(text.slice(0, middle + 1)) ?? "")) high = middle;
    else low = middle + 1;
  }
  return low;
}

function syntaxError(complaint: string, text: string): LineError {
  const cause = complaint.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, "");
  const above = text.slice(0, offsetOf(complaint, text)).split("\n");
  return new LineError(
    above.length,
    text.trim() === "" ? "the file is empty" : `this is not valid JSON: ${cause[0].toLowerCase()}${cause.slice(1)}`,
    {
      column: above.at(-1)!.length + 1,
      hint: "Keys and text stand in straight double quotes, with commas between the entries.",
    },
  );
}

/** JSON with Python's NaN and Infinity. `whole` reads the numbers that are written as integers. Throws a LineError. */
export function parseJson(text: string, whole?: (digits: string) => unknown): unknown {
  // Stand-ins of the same length keep every fault in its place.
  const strict = /NaN|Infinity/.test(text)
    ? outsideStrings(text, NOT_FINITE, (word) => "[]".padEnd(word.length))
    : text;
  let value: unknown;
  try {
    value = JSON.parse(strict);
  } catch (thrown) {
    throw syntaxError((thrown as Error).message, strict);
  }
  if (isNestedBeyond(MOST_DEPTH + 1, value)) {
    throw new LineError(1, `values are nested more than ${MOST_DEPTH} deep`, { column: 1 });
  }
  if (strict === text && !whole) return value;

  const marked = outsideStrings(text, NOT_FINITE, (word) => `"\\u0000${word}"`);
  return JSON.parse(marked, (_key: string, value: unknown, context?: { source?: string }): unknown => {
    if (typeof value === "string") return /^\0(NaN|-?Infinity)$/.test(value) ? Number(value.slice(1)) : value;
    return whole && /^-?\d{1,19}$/.test(context?.source ?? "") ? whole(context!.source!) : value;
  });
}
