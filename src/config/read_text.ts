import { describeFailure, InputError, type Place } from "../spec/mod.ts";

const MOST_BYTES = 64 * 2 ** 20;

/** The encoding that a byte-order mark declares, or that the zero bytes of plain ASCII give away. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (c === 0 && d === 0 && (a === 0xff && b === 0xfe || b === 0)) return "utf-32le";
  if (a === 0 && b === 0) return "utf-32be";
  if (a === 0xff && b === 0xfe || a > 0 && b === 0) return "utf-16le";
  if (a === 0xfe && b === 0xff || a === 0) return "utf-16be";
  return undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : "\0";
  }
  return text;
}

/** Text as people save it: UTF-8, UTF-16 or UTF-32 with or without a mark, else Windows-1252; any line ends. */
export function decodeText(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  let text: string;
  try {
    text = wide?.startsWith("utf-32")
      ? decodeUtf32(bytes, wide.endsWith("le"))
      : new TextDecoder(wide ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    text = new TextDecoder("windows-1252").decode(marked ? bytes.subarray(3) : bytes);
  }
  // Some Windows tools end a file with Ctrl-Z, or write a second mark.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.replace(/^\ufeff+/, "").replace(/\r+\n|\r/g, "\n");
}

function readLimited(path: string): Uint8Array {
  using file = Deno.openSync(path);
  const { size, isDirectory } = file.statSync();
  if (isDirectory) throw new Error("it is a folder");
  // A pipe has no size, so the limit is also kept while reading.
  let bytes = new Uint8Array(Math.min(size, MOST_BYTES) + 65536);
  let length = 0;
  while (Math.max(size, length) <= MOST_BYTES) {
    if (length === bytes.length) bytes = new Uint8Array(bytes.buffer.transfer(2 * length));
    const count = file.readSync(bytes.subarray(length));
    if (count === null) return bytes.subarray(0, length);
    length += count;
  }
  throw new Error(`it is above the limit of ${MOST_BYTES / 2 ** 20} MiB`);
}

/** The one way that text comes in from a file. `at` is where the file was named, if in another file. */
export function readText(path: string, at?: Place): string {
  try {
    const text = decodeText(readLimited(path));
    if (text.includes("\0")) throw new Error("it is not a text file");
    return text;
  } catch (thrown) {
    const message = `cannot read ${at ? path : "the file"}: ${describeFailure(thrown)}`;
    throw new InputError([{ severity: "error", at: at ?? { file: path }, message }]);
  }
}
