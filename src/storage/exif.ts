const ORIENTATION_TAG = 0x0112;

/** How a JPEG file asks to be turned for showing, as Exif numbers it from 1 to 8. It is 1 where the file does not say. */
export function orientationOf(jpeg: Uint8Array): number {
  const view = new DataView(jpeg.buffer, jpeg.byteOffset, jpeg.byteLength);
  try {
    let segment = 2;
    // Up to the APP1 segment that starts with "Exif".
    while (view.getUint16(segment) !== 0xffe1 || view.getUint32(segment + 4) !== 0x45786966) {
      if (jpeg[segment] !== 0xff || jpeg[segment + 1] === 0xda) return 1;
      segment += 2 + view.getUint16(segment + 2);
    }
    const tiff = segment + 10;
    const little = jpeg[tiff] === 0x49;
    const directory = tiff + view.getUint32(tiff + 4, little);
    for (let entry = 0; entry < view.getUint16(directory, little); entry++) {
      const at = directory + 2 + 12 * entry;
      if (view.getUint16(at, little) === ORIENTATION_TAG) return view.getUint16(at + 8, little);
    }
  } catch (thrown) {
    // Viewers show a picture whose notes are damaged.
    if (!(thrown instanceof RangeError)) throw thrown;
  }
  return 1;
}
