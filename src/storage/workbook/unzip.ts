import { type Unzipped, unzipSync } from "npm:fflate@0.8.4";

const MOST_BYTES = 500 * 2 ** 20;

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b;

/** The wanted parts of a workbook's archive. None is given more room than it declares. */
export function unzip(archive: Uint8Array, isWanted: (name: string) => boolean): Unzipped {
  let total = 0;
  let parts: Unzipped;
  try {
    parts = unzipSync(archive, {
      filter: ({ name, size, originalSize }) => isWanted(name) && (total += Math.max(size, originalSize)) <= MOST_BYTES,
    });
  } catch (cause) {
    throw new Error("it is not a workbook, or is cut short", { cause });
  }
  if (total > MOST_BYTES) throw new Error("it unpacks to more than the limit of 500 MiB");
  return parts;
}
