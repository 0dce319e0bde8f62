export { decodeRaster } from "./decode.ts";
export { type Raster, rgbOf, upright, whiteOf } from "./raster.ts";
