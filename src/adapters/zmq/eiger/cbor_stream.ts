// DECTRIS's Stream V2: https://github.com/dectris/documentation, stream_v2/README.md.
import { encode as encodeCbor, type EncodeOptions, Tagged, Token, Type } from "npm:cborg@6.1.5";
import type { SeriesEvent } from "../../../devices/mod.ts";
import { asBytes } from "../../../numeric/mod.ts";
import { NS_PER_SECOND } from "../../../spec/mod.ts";
import { Float } from "../../tables/python_text.ts";
import { bitshuffleLz4, framedLz4 } from "./compress.ts";
import type { Encoder } from "./encoder.ts";

const Tag = { date: 0, grid: 40, uint16: 69, uint32: 70, float32: 85, selfDescribed: 55799, compressed: 56500 };
/** The detector has no calendar: virtual time 0 is the epoch. */
const DATE = new Tagged(Tag.date, "1970-01-01T00:00:00Z");

const OPTIONS: EncodeOptions = {
  float64: true,
  // Readers look for `type` first.
  mapSorter: () => 0,
  typeEncoders: { Object: (value: unknown) => value instanceof Float ? new Token(Type.float, value.value) : null },
};

/** The fields of a start message that are settings under another name, or the same. */
const FIELDS = {
  beam_center_x: "beam_center_x",
  beam_center_y: "beam_center_y",
  count_time: "count_time",
  countrate_correction_enabled: "countrate_correction_applied",
  detector_description: "description",
  detector_serial_number: "detector_number",
  detector_translation: "detector_translation",
  flatfield_enabled: "flatfield_correction_applied",
  frame_time: "frame_time",
  image_size_x: "x_pixels_in_detector",
  image_size_y: "y_pixels_in_detector",
  incident_energy: "photon_energy",
  incident_wavelength: "wavelength",
  pixel_mask_enabled: "pixel_mask_applied",
  pixel_size_x: "x_pixel_size",
  pixel_size_y: "y_pixel_size",
  saturation_value: "countrate_correction_count_cutoff",
  sensor_material: "sensor_material",
  sensor_thickness: "sensor_thickness",
  virtual_pixel_interpolation_enabled: "virtual_pixel_correction_applied",
};

function channel({ settings }: SeriesEvent, tag: number, data: unknown): unknown {
  const shape = [settings.y_pixels_in_detector, settings.x_pixels_in_detector];
  return { threshold_1: new Tagged(Tag.grid, [shape, new Tagged(tag, data)]) };
}

function startFields(event: SeriesEvent, config: Record<string, unknown>): Record<string, unknown> {
  const { settings } = event;
  const pixels = Number(settings.x_pixels_in_detector) * Number(settings.y_pixels_in_detector);
  const axes = ["chi", "kappa", "omega", "phi", "two_theta"]
    .map((axis) => [axis, { increment: config[`${axis}_increment`], start: config[`${axis}_start`] }]);
  return {
    arm_date: DATE,
    channels: ["threshold_1"],
    ...Object.fromEntries(Object.entries(FIELDS).map(([field, key]) => [field, config[key]])),
    goniometer: Object.fromEntries(axes),
    image_dtype: "uint16",
    number_of_images: Number(settings.nimages) * Number(settings.ntrigger),
    threshold_energy: { threshold_1: config.threshold_energy },
    ...settings.stream_header_detail === "all" && {
      countrate_correction_lookup_table: new Tagged(
        Tag.uint32,
        new Uint8Array(Uint32Array.from({ length: 65536 }, (_, count) => count).buffer),
      ),
      flatfield: channel(event, Tag.float32, new Uint8Array(new Float32Array(pixels).fill(1).buffer)),
      pixel_mask: channel(event, Tag.uint32, new Uint8Array(4 * pixels)),
    },
    ...settings.stream_header_appendix !== "" && { user_data: settings.stream_header_appendix },
  };
}

async function compressed(pixels: Uint16Array, compression: unknown): Promise<unknown> {
  if (compression === "none") return asBytes(pixels);
  const parts = compression === "lz4" ? ["lz4", 0, framedLz4(pixels)] : ["bslz4", 2, await bitshuffleLz4(pixels)];
  return new Tagged(Tag.compressed, parts);
}

export const encode: Encoder = async (event, config, pixels) => {
  const { settings } = event;
  const message = {
    type: event.kind,
    series_id: event.series,
    series_unique_id: settings.series_unique_id,
    ...event.kind === "start" && startFields(event, config()),
    ...event.kind === "image" && {
      image_id: event.index,
      real_time: [event.exposure, NS_PER_SECOND],
      series_date: DATE,
      start_time: [event.start, NS_PER_SECOND],
      stop_time: [event.start + event.exposure, NS_PER_SECOND],
      data: channel(event, Tag.uint16, await compressed(pixels(event.image), settings.compression)),
      ...settings.stream_image_appendix !== "" && { user_data: settings.stream_image_appendix },
    },
  };
  return [encodeCbor(new Tagged(Tag.selfDescribed, message), OPTIONS)];
};
