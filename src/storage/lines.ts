import { describeFailure, InputError } from "../spec/mod.ts";

const CHUNK_BYTES = 64 * 1024;
const LINE_FEED = 0x0a;

/** The whole lines of a file that a LineFile wrote, from a byte on, each with the byte after it. */
export function* linesOf(path: string, from: number): Generator<{ text: string; end: number }> {
  const chunk = new Uint8Array(CHUNK_BYTES);
  const decoder = new TextDecoder();
  let file;
  try {
    file = Deno.openSync(path);
    file.seekSync(from, Deno.SeekMode.Start);
  } catch (thrown) {
    throw new InputError(`cannot read ${path}: ${describeFailure(thrown)}`);
  }
  using opened = file;
  let text = "";
  for (let length, offset = from; (length = opened.readSync(chunk)); offset += length) {
    const bytes = chunk.subarray(0, length);
    let start = 0;
    for (let feed; (feed = bytes.indexOf(LINE_FEED, start)) >= 0; start = feed + 1, text = "") {
      yield { text: text + decoder.decode(bytes.subarray(start, feed)), end: offset + feed + 1 };
    }
    text += decoder.decode(bytes.subarray(start), { stream: true });
  }
}
