import { type Place, type Sourced, sourced } from "../../spec/mod.ts";
import { YamlFile } from "../yaml/read_yaml.ts";
import { yaml12 } from "../yaml/scalars.ts";
import { defineReader, type Reading, refusal } from "./loader.ts";

/** Past this many characters, the places of values cost more time than they are worth. */
const MOST_PLACED = 500_000;
const MOST_DEPTH = 400;

function readYaml(text: string, { file, problems }: Reading): Sourced {
  return new YamlFile(file, text).read({ scalars: yaml12, repeatedKey: "error" }, problems);
}

export const yaml = defineReader({ hasMacros: true, read: (input) => readYaml(input.text(), input) });

/** The last quote may be missing, or else the search would start again at each quote within. */
const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?`;

/** Without comments and trailing commas, which people leave in, and with everything else where it was. */
function strictJson(text: string): string {
  const blank = (found: string): string => found[0] === '"' ? found : found.replace(/[^\n]/g, " ");
  return text.replace(new RegExp(String.raw`${STRING}|//.*|/\*[^]*?(?:\*/|$)`, "g"), blank)
    .replace(new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, "g"), blank);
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

function placeOf(offset: number, text: string, file: string): Place {
  const above = text.slice(0, offset).split("\n");
  return { file, line: above.length, column: above.at(-1)!.length + 1, text: text.split("\n", above.length).at(-1) };
}

function isTooDeep(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth > MOST_DEPTH || Object.values(value).some((part) => isTooDeep(part, depth + 1));
}

export const json = defineReader({
  hasMacros: true,
  read(input): Sourced {
    const written = input.text();
    const text = strictJson(written);
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch (thrown) {
      const { message } = thrown as Error;
      const cause = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, "");
      throw refusal(
        placeOf(offsetOf(message, text), written, input.file),
        text.trim() === "" ? "the file is empty" : `this is not valid JSON: ${cause[0].toLowerCase()}${cause.slice(1)}`,
        "Keys and text stand in straight double quotes, with commas between the entries.",
      );
    }
    const at = { file: input.file, line: 1, column: 1 };
    if (isTooDeep(value, 0)) throw refusal(at, `values are nested more than ${MOST_DEPTH} deep`);
    // JSON is YAML, but for tabs, which can only be white space here.
    return text.length > MOST_PLACED ? sourced(value, at) : readYaml(text.replaceAll("\t", " "), input);
  },
});
