import type { SeriesEvent } from "../../../devices/mod.ts";
import type { Frame } from "../../../signals/mod.ts";

/** The parts of an event's message. `config` is the detector's configuration at the arming, by key. */
export type Encoder = (
  event: SeriesEvent,
  config: () => Record<string, unknown>,
  pixels: (image: Frame) => Uint16Array,
) => Promise<Uint8Array[]>;
