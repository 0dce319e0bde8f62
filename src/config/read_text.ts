import { describeFailure, type InputError, type Place, type Problems, refusal } from "../spec/mod.ts";
import { decodeText, readLimited } from "../storage/mod.ts";

const MOST_BYTES = 64 * 2 ** 20;

function unreadable(path: string, at: Place | undefined, thrown: unknown): InputError {
  return refusal(at ?? { file: path }, `cannot read ${at ? path : "the file"}: ${describeFailure(thrown)}`);
}

export function readBytes(path: string, at: Place | undefined, most: number): Uint8Array {
  try {
    return readLimited(path, most);
  } catch (thrown) {
    throw unreadable(path, at, thrown);
  }
}

/** The one way that text comes in from a file. `at` is where the file was named, if in another file. */
export function readText(path: string, problems: Problems, at?: Place, most = MOST_BYTES): string {
  try {
    const { text, guessedLine: line } = decodeText(readLimited(path, most));
    if (text.includes("\0")) throw new Error("it is not a text file");
    if (line) {
      const place = { file: path, line, column: 1, text: text.split("\n", line).at(-1) };
      problems.warn(
        place,
        "this is not UTF-8, and was read as Windows-1252",
        "If it reads wrongly, save the file as UTF-8.",
      );
    }
    return text;
  } catch (thrown) {
    throw unreadable(path, at, thrown);
  }
}
