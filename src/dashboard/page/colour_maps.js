/** Nine evenly spaced colours of each of Matplotlib's public-domain maps. */
const STOPS = {
  inferno: "000004 210c4a 57106e 8a226a bc3754 e45a31 f98e09 f9cb35 fcffa4",
  viridis: "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725",
  grey: "000000 ffffff",
};

export const COLOUR_MAPS = Object.keys(STOPS);

/** 256 colours, each as red, green, blue and alpha. */
export function paletteOf(name) {
  const stops = STOPS[name].split(" ").map((hex) => hex.match(/../g).map((byte) => parseInt(byte, 16)));
  return Uint8ClampedArray.from({ length: 1024 }, (_, index) => {
    const [place, channel] = [(index >> 2) / 256 * (stops.length - 1), index & 3];
    const [below, above] = stops.slice(Math.floor(place));
    return channel === 3 ? 255 : below[channel] + (above[channel] - below[channel]) * (place % 1);
  });
}
