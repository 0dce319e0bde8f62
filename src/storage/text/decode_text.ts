/** The encoding that a byte-order mark declares, or that the zero bytes of plain ASCII give away. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (c === 0 && d === 0 && (a === 0xff && b === 0xfe || b === 0)) return "utf-32le";
  if (a === 0 && b === 0) return "utf-32be";
  if (a === 0xff && b === 0xfe || a > 0 && b === 0) return "utf-16le";
  if (a === 0xfe && b === 0xff || a === 0) return "utf-16be";
  return undefined;
}

export const isWide = (start: Uint8Array): boolean => wideEncoding(start) !== undefined;

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : "\0";
  }
  return text;
}

interface Decoded {
  readonly text: string;
  /** The first line with a byte that was taken for Windows-1252, which the file does not say. */
  readonly guessedLine?: number;
}

/** UTF-8 where it is well formed, since one byte from another editor must not spoil the rest; else Windows-1252. */
function decodeMixed(bytes: Uint8Array): Decoded {
  const [utf8, legacy] = [new TextDecoder("utf-8", { ignoreBOM: true }), new TextDecoder("windows-1252")];
  let text = "";
  let guessedLine: number | undefined;
  let done = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const length = bytes[at] < 0xe0 ? 2 : bytes[at] < 0xf0 ? 3 : 4;
    if (!utf8.decode(bytes.subarray(at, at + length)).includes("\ufffd")) {
      at += length - 1;
      continue;
    }
    text += utf8.decode(bytes.subarray(done, at)) + legacy.decode(bytes.subarray(at, done = at + 1));
    guessedLine ??= text.split(/\r*\n|\r/).length;
  }
  return { text: text + utf8.decode(bytes.subarray(done)), guessedLine };
}

function decode(bytes: Uint8Array): Decoded {
  const wide = wideEncoding(bytes);
  if (wide?.startsWith("utf-32")) return { text: decodeUtf32(bytes, wide.endsWith("le")) };
  try {
    return { text: new TextDecoder(wide ?? "utf-8", { fatal: true }).decode(bytes) };
  } catch {
    if (wide || bytes.includes(0)) throw new Error("it is not a text file, or it was cut short");
    return decodeMixed(bytes);
  }
}

/** Text as people save it: UTF-8, UTF-16 or UTF-32 with or without a mark, else Windows-1252; any line ends. */
export function decodeText(bytes: Uint8Array): Decoded {
  const { text, guessedLine } = decode(bytes);
  // Some Windows tools end a file with Ctrl-Z, or write a second mark.
  const whole = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return { text: whole.replace(/^\ufeff+/, "").replace(/\r+\n|\r/g, "\n"), guessedLine };
}
