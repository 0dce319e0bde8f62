import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { asBytes } from "../../../numeric/mod.ts";
import { pythonJson } from "../../tables/python_text.ts";
import { bitshuffleLz4, plainLz4 } from "./compress.ts";
import type { Encoder } from "./encoder.ts";

const json = (value: unknown): Uint8Array => Buffer.from(pythonJson(value));
const appendix = (text: unknown): Uint8Array[] => text ? [Buffer.from(String(text))] : [];

const ENCODINGS = { bslz4: ["bs16-lz4<", bitshuffleLz4], lz4: ["lz4<", plainLz4], none: ["<", asBytes] } as const;

/** The stream of the SIMPLON API 1.8: multipart messages of JSON headers and data. Shapes are [columns, rows]. */
export const encode: Encoder = async (event, config, pixels) => {
  const { series, settings } = event;
  const shape = [settings.x_pixels_in_detector, settings.y_pixels_in_detector] as number[];
  if (event.kind === "image") {
    const [encoding, compress] = ENCODINGS[settings.compression as keyof typeof ENCODINGS];
    const data = await compress(pixels(event.image));
    const { index: frame, start, exposure } = event;
    return [
      json({ frame, hash: createHash("md5").update(data).digest("hex"), series, htype: "dimage-1.0" }),
      json({ encoding, shape, size: data.length, type: "uint16", htype: "dimage_d-1.0" }),
      data,
      json({ real_time: exposure, start_time: start, stop_time: start + exposure, htype: "dconfig-1.0" }),
      ...appendix(settings.stream_image_appendix),
    ];
  }
  if (event.kind === "end") return [json({ series, htype: "dseries_end-1.0" })];

  const detail = settings.stream_header_detail;
  const zeros = (htype: string, shape: number[], type: string): Uint8Array[] => [
    json({ htype, shape, type }),
    new Uint8Array(4 * shape[0] * shape[1]),
  ];
  return [
    json({ header_detail: detail, series, htype: "dheader-1.0" }),
    ...detail === "none" ? [] : [json(config())],
    ...detail !== "all" ? [] : [
      ...zeros("flatfield-1.0", shape, "float32"),
      ...zeros("dpixelmask-1.0", shape, "uint32"),
      ...zeros("dcountrate_table-1.0", [2, 1000], "float32"),
    ],
    ...appendix(settings.stream_header_appendix),
  ];
};
