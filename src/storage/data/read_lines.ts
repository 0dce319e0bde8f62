import { decodeText, isWide } from "../decode_text.ts";
import { LineError } from "./file_type.ts";

const CHUNK = 1 << 16;
const MOST_LINE = 1 << 28;
const MOST_WHOLE = 1 << 30;

/** A file that has to be in memory at once. */
export function readWhole(path: string): Uint8Array {
  if (Deno.statSync(path).size > MOST_WHOLE) {
    throw new Error("it is above the limit of 1 GiB for a file that is one message");
  }
  return Deno.readFileSync(path);
}

export const readWholeText = (path: string): string => decodeText(readWhole(path)).text;

/** Pieces that end with a line, but for the last. If `follow`, an unfinished line waits, and the end is a pause. */
export function* piecesOf(path: string, follow = false): Generator<Uint8Array | undefined> {
  using file = Deno.openSync(path);
  let held = new Uint8Array(0);
  while (true) {
    if (held.length > MOST_LINE) throw new LineError(1, "a line is longer than 256 MiB");
    const buffer = new Uint8Array(Math.max(CHUNK, 2 * held.length));
    buffer.set(held);
    const count = file.readSync(buffer.subarray(held.length));
    if (count === null && !follow) break;
    const filled = held.length + (count ?? 0);
    const end = filled === 0 ? 0 : buffer.lastIndexOf(10, filled - 1) + 1;
    held = buffer.subarray(end, filled);
    if (end > 0 || count === null) yield end > 0 ? buffer.subarray(0, end) : undefined;
  }
  if (held.length > 0) yield held;
}

function startsWide(path: string): boolean {
  if (!Deno.statSync(path).isFile) return false;
  using file = Deno.openSync(path);
  const start = new Uint8Array(4);
  return isWide(start.subarray(0, file.readSync(start) ?? 0));
}

/** A text file's lines without their ends, however it was saved, in constant memory. `undefined` is a pause. */
export function* textLines(path: string, { append = false, newline = "\n" } = {}): Generator<string | undefined> {
  const end = /^[\r\n]+$/.test(newline) ? "\n" : newline;
  for (const piece of startsWide(path) || end !== "\n" ? [readWhole(path)] : piecesOf(path, append)) {
    const lines = piece ? decodeText(piece).text.split(end) : [undefined];
    if (lines.at(-1) === "") lines.pop();
    yield* lines;
  }
}
