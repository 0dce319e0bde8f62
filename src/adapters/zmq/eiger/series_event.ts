import type { Frame } from "../../../signals/mod.ts";

/** A step of a series, as an Eiger's `events` signal gives it. `start` is nanoseconds since the arming. */
export type SeriesEvent =
  & { readonly series: number; readonly settings: Readonly<Record<string, unknown>> }
  & ({ kind: "start" | "end" } | { kind: "image"; index: number; image: Frame; start: number; exposure: number });

/** The parts of an event's message. `config` is the detector's configuration at the arming, by key. */
export type Encoder = (
  event: SeriesEvent,
  config: () => Record<string, unknown>,
  pixels: (image: Frame) => Uint16Array,
) => Promise<Uint8Array[]>;
