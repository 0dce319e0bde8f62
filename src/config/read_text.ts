import { describeFailure, InputError, type Place, type Problems } from "../spec/mod.ts";
import { decodeText } from "../storage/mod.ts";

const MOST_BYTES = 64 * 2 ** 20;

function readLimited(path: string, most: number): Uint8Array {
  using file = Deno.openSync(path);
  const { size, isDirectory } = file.statSync();
  if (isDirectory) throw new Error("it is a folder");
  // A pipe has no size, so the limit is also kept while reading.
  let bytes = new Uint8Array(Math.min(size, most) + 65536);
  let length = 0;
  while (Math.max(size, length) <= most) {
    if (length === bytes.length) bytes = new Uint8Array(bytes.buffer.transfer(2 * length));
    const count = file.readSync(bytes.subarray(length));
    if (count === null) return bytes.subarray(0, length);
    length += count;
  }
  throw new Error(`it is above the limit of ${most / 2 ** 20} MiB`);
}

function unreadable(path: string, at: Place | undefined, thrown: unknown): InputError {
  const message = `cannot read ${at ? path : "the file"}: ${describeFailure(thrown)}`;
  return new InputError([{ severity: "error", at: at ?? { file: path }, message }]);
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
