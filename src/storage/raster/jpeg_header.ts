import { viewOf } from "./raster.ts";

const ORIENTATION_TAG = 0x0112;
const [APP1, START_OF_SCAN] = [0xe1, 0xda];
/** Baseline, extended and progressive. */
const FRAME_STARTS = [0xc0, 0xc1, 0xc2];
const EXIF = 0x45786966;

function orientationIn(view: DataView, tiff: number): number | undefined {
  const little = view.getUint8(tiff) === 0x49;
  const directory = tiff + view.getUint32(tiff + 4, little);
  for (let entry = 0; entry < view.getUint16(directory, little); entry++) {
    const at = directory + 2 + 12 * entry;
    if (view.getUint16(at, little) === ORIENTATION_TAG) return view.getUint16(at + 8, little);
  }
}

/** What the library does not tell of a JPEG file, as far as the file says it. */
export function jpegHeader(jpeg: Uint8Array): { orientation?: number; components?: number } {
  const view = viewOf(jpeg);
  const header: ReturnType<typeof jpegHeader> = {};
  for (let at = 2; at + 10 <= jpeg.length && jpeg[at] === 0xff && jpeg[at + 1] !== START_OF_SCAN;) {
    if (FRAME_STARTS.includes(jpeg[at + 1])) header.components = jpeg[at + 9];
    try {
      if (jpeg[at + 1] === APP1 && view.getUint32(at + 4) === EXIF) header.orientation ??= orientationIn(view, at + 10);
    } catch (thrown) {
      // Viewers show a picture whose notes are damaged.
      if (!(thrown instanceof RangeError)) throw thrown;
    }
    at += 2 + view.getUint16(at + 2);
  }
  return header;
}
