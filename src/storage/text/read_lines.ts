import { describeFailure, InputError } from "../../spec/mod.ts";
import { decodeText, isWide } from "./decode_text.ts";
import { readLimited } from "./read_limited.ts";

const CHUNK = 1 << 16;
const MOST_LINE = 1 << 28;
const MOST_WHOLE = 1 << 30;
const LINE_FEED = 0x0a;

/** A file that has to be in memory at once. */
export const readWhole = (path: string): Uint8Array => readLimited(path, MOST_WHOLE);

export const readWholeText = (path: string): string => decodeText(readWhole(path)).text;

/** Pieces that end with a line, but for the last. If `follow`, an unfinished line waits, and the end is a pause. */
export function* piecesOf(path: string, follow = false, from = 0): Generator<Uint8Array | undefined> {
  using file = Deno.openSync(path);
  if (from > 0) file.seekSync(from, Deno.SeekMode.Start);
  let held = new Uint8Array(0);
  while (true) {
    if (held.length > MOST_LINE) throw new Error("a line is longer than 256 MiB");
    const buffer = new Uint8Array(Math.max(CHUNK, 2 * held.length));
    buffer.set(held);
    const count = file.readSync(buffer.subarray(held.length));
    if (count === null && !follow) break;
    const filled = held.length + (count ?? 0);
    const end = filled === 0 ? 0 : buffer.lastIndexOf(LINE_FEED, filled - 1) + 1;
    held = buffer.subarray(end, filled);
    if (end > 0 || count === null) yield end > 0 ? buffer.subarray(0, end) : undefined;
  }
  if (held.length > 0) yield held;
}

/** The whole lines of a file that a LineFile wrote, from a byte on, each with the byte after it. */
export function* linesOf(path: string, from: number): Generator<{ text: string; end: number }> {
  const decoder = new TextDecoder();
  let offset = from;
  try {
    for (const piece of piecesOf(path, false, from) as Iterable<Uint8Array>) {
      for (let start = 0, feed; (feed = piece.indexOf(LINE_FEED, start)) >= 0; start = feed + 1) {
        yield { text: decoder.decode(piece.subarray(start, feed)), end: offset + feed + 1 };
      }
      offset += piece.length;
    }
  } catch (thrown) {
    throw new InputError(`cannot read ${path}: ${describeFailure(thrown)}`);
  }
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
