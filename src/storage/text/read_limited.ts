/** A whole file, of at most so many bytes. */
export function readLimited(path: string, most: number): Uint8Array {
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
