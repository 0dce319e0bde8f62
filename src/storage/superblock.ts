// Version 3 of HDF5's superblock, with 8-byte addresses, as its file format specification gives it.
const SIGNATURE = "\x89HDF\r\n\x1a\n\x03\x08";
const [FLAGS, END_OF_FILE, CHECKSUM, LENGTH] = [11, 28, 44, 48];

const rotate = (word: number, bits: number): number => word << bits | word >>> (32 - bits);

/** Bob Jenkins's lookup3, which is HDF5's checksum, for a whole number of 32-bit words. */
function lookup3(view: DataView, length: number): number {
  const abc = Array<number>(3).fill(0xdeadbeef + length);
  for (let offset = 0;; offset += 12) {
    for (let word = 0; word < 3 && offset + 4 * word < length; word++) {
      abc[word] += view.getInt32(offset + 4 * word, true);
    }
    if (offset + 12 >= length) break;
    [4, 6, 8, 16, 19, 4].forEach((bits, round) => {
      const [x, y, z] = [round % 3, (round + 1) % 3, (round + 2) % 3];
      abc[x] = abc[x] - abc[z] ^ rotate(abc[z], bits);
      abc[z] += abc[y];
    });
  }
  [14, 11, 25, 16, 4, 14, 24].forEach((bits, round) => {
    const [x, y] = [(round + 2) % 3, (round + 1) % 3];
    abc[x] = (abc[x] ^ abc[y]) - rotate(abc[y], bits);
  });
  return abc[2] >>> 0;
}

/** The flag of a writer that lets others read along, in SWMR mode. */
const SHARING = 4;

function superblockOf(path: string): Uint8Array {
  using file = Deno.openSync(path);
  const bytes = new Uint8Array(LENGTH);
  file.readSync(bytes);
  return bytes;
}

/** How far a file's writer had come. A file that is still being laid out may have no superblock yet. */
export function stageOf(path: string): "laying out" | "sharing" | "closed" {
  const bytes = superblockOf(path);
  if (bytes.every((byte) => byte === 0)) return "laying out";
  if (!String.fromCharCode(...bytes).startsWith(SIGNATURE) || bytes[FLAGS] === 0) return "closed";
  return bytes[FLAGS] & SHARING ? "sharing" : "laying out";
}

/** The size that a file had when its writer last flushed it. */
export function recordedEnd(path: string): number {
  return Number(new DataView(superblockOf(path).buffer).getBigUint64(END_OF_FILE, true));
}

/** Has `open` find a killed writer's file without its mark, and then puts that back. */
export function withoutWriterMark<Result>(path: string, open: () => Result): Result {
  const marked = superblockOf(path);
  clearWriterMark(path);
  try {
    return open();
  } finally {
    using file = Deno.openSync(path, { write: true });
    file.writeSync(marked);
  }
}

/** Takes away the mark that a killed writer leaves, as `h5clear` does. False if the file has none. */
export function clearWriterMark(path: string): boolean {
  using file = Deno.openSync(path, { read: true, write: true });
  const bytes = new Uint8Array(LENGTH);
  const view = new DataView(bytes.buffer);
  file.readSync(bytes);
  if (!String.fromCharCode(...bytes).startsWith(SIGNATURE) || bytes[FLAGS] === 0) return false;
  bytes[FLAGS] = 0;
  // The writer may have written past the end that it last recorded, or recorded an end that it never wrote.
  const end = Math.max(file.statSync().size, Number(view.getBigUint64(END_OF_FILE, true)));
  file.truncateSync(end);
  view.setBigUint64(END_OF_FILE, BigInt(end), true);
  view.setUint32(CHECKSUM, lookup3(view, CHECKSUM), true);
  file.seekSync(0, Deno.SeekMode.Start);
  file.writeSync(bytes);
  return true;
}
