import { defineDevice, type Device } from "../../../kernel/mod.ts";
import { type Frame, frame, frameOf } from "../../../signals/mod.ts";
import { NS_PER_SECOND, z } from "../../../spec/mod.ts";
import { frameModels, lightOf } from "../../detection/frame_models.ts";
import { checkModel } from "../../detection/model_signals.ts";
import { defaultSettings, type Settings, settingSignals } from "./settings.ts";

const side = z.int().min(1).max(8192);
const COMMANDS = ["initialize", "arm", "disarm", "cancel", "abort"] as const;

const params = z.object({
  width: side.default(4148).describe("Columns of the sensor."),
  height: side.default(4362).describe("Rows of the sensor."),
  model: z.string().default("gaussian").describe("What it sees, as for a camera."),
  params: z.record(z.string(), z.unknown()).default({}).describe("The model's parameters, as for a camera."),
  background: z.number().min(0).default(0).describe("Counts a second in each pixel, with or without beam."),
  noise: z.enum(["none", "poisson"]).default("poisson").describe("The scatter of the counts."),
  drop_every: z.int().min(0).default(0).describe("A fault: one frame in this many is never sent."),
}).check(checkModel(frameModels));

/** A step of a series, with the settings at its arming. Times are nanoseconds from then. */
export type SeriesEvent =
  & { readonly series: number; readonly settings: Settings }
  & ({ kind: "start" | "end" } | { kind: "image"; index: number; image: Frame; start: number; exposure: number });

interface State {
  settings: Settings;
  armed: Settings;
  armedAt: number;
  series: number;
  frames: number;
  framesLeft: number;
  triggersLeft: number;
  nextFrameAt: number;
  image: Frame | null;
  coming: SeriesEvent[];
  /** The count tells two equal lists apart. */
  events: { count: number; latest: SeriesEvent[] };
}

type Eiger = Device<z.output<typeof params>, State, { flux: number; x: number; y: number }, unknown>;

function picture({ params, state, inputs, random }: Eiger, draw: number): Frame {
  const { amplitude, spot } = lightOf({ ...params, peak_in_frame: false }, inputs.x, inputs.y);
  const seconds = state.settings.count_time;
  return frameOf({
    width: params.width,
    height: params.height,
    dtype: "uint16",
    pitch: [1, 1],
    spot,
    peak: amplitude * inputs.flux * seconds,
    background: params.background * seconds,
    noise: { kind: params.noise },
    key: random.key,
    draw,
    defects: [],
  });
}

function endSeries(state: State, next: string): void {
  state.settings.state = next;
  state.coming.push({ kind: "end", series: state.series, settings: state.armed });
}

function obey({ state, time }: Eiger, command: typeof COMMANDS[number]): void {
  const { settings } = state;
  if (command === "initialize") settings.state = "idle";
  else if (command !== "arm") endSeries(state, command === "cancel" ? "ready" : "idle");
  else {
    Object.assign(settings, { state: "ready", stream_dropped: 0 });
    Object.assign(state, { armed: { ...settings }, armedAt: time, frames: 0, triggersLeft: settings.ntrigger });
    state.coming.push({ kind: "start", series: ++state.series, settings: state.armed });
  }
}

function beginAcquiring({ state, time }: Eiger): void {
  state.settings.state = "acquire";
  state.triggersLeft--;
  state.framesLeft = state.armed.nimages;
  state.nextFrameAt = time;
}

function takeFrame(eiger: Eiger): void {
  const { params, state, time } = eiger;
  const image = picture(eiger, eiger.random.reserve());
  const index = state.frames++;
  const { series, armed: settings } = state;
  const times = { start: time - state.armedAt, exposure: Math.round(state.settings.count_time * NS_PER_SECOND) };
  if (params.drop_every > 0 && state.frames % params.drop_every === 0) state.settings.stream_dropped++;
  else {
    state.image = image;
    state.coming.push({ kind: "image", series, settings, index, image, ...times });
  }
  state.framesLeft--;
  state.nextFrameAt = time + Math.max(1, Math.round(state.settings.frame_time * NS_PER_SECOND));
}

export const eiger = defineDevice({
  type: "eiger",
  description: "A DECTRIS Eiger: arm it, and each trigger takes `nimages` frames of what a camera would see.",
  params,
  settings: ["drop_every"],
  inputs: {
    trigger: z.boolean().default(false).describe("While it is true, an armed detector acquires."),
    flux: z.number().default(1),
    x: z.number().default(0).describe("Moves the spot, in pixels."),
    y: z.number().default(0),
  },
  state({ width, height }: Eiger["params"]): State {
    const settings = { ...defaultSettings(), x_pixels_in_detector: width, y_pixels_in_detector: height };
    const counts = { armedAt: 0, series: 0, frames: 0, framesLeft: 0, triggersLeft: 0, nextFrameAt: 0 };
    return { settings, armed: { ...settings }, ...counts, image: null, coming: [], events: { count: 0, latest: [] } };
  },
  signals: {
    command: { schema: z.enum(COMMANDS), description: "Changes the state.", read: () => null, write: obey },
    trigger: {
      schema: z.literal(true),
      description: "Takes `nimages` frames, if it is armed in the mode ints or inte.",
      read: () => false,
      write(eiger): void {
        const { state, trigger_mode } = eiger.state.settings;
        if (state === "ready" && String(trigger_mode).startsWith("int")) beginAcquiring(eiger);
      },
      done: ({ state }) => state.settings.state !== "acquire",
    },
    image: {
      schema: frame,
      description: "The latest frame; before the first, what one would show.",
      read: (eiger) => eiger.state.image ?? picture(eiger, eiger.random.draws),
    },
    frames: { schema: z.int(), description: "Frames taken in this series." },
    events: {
      schema: z.unknown(),
      description: "The start, frame or end of a series that came last.",
      read: ({ state }) => state.events,
    },
    ...settingSignals(),
  },
  units: () => ({ image: "counts", count_time: "s", frame_time: "s", photon_energy: "eV", wavelength: "Å" }),
  main: "image",
  update(eiger): void {
    const { state, state: { settings }, inputs, time, wakeAt } = eiger;
    if (settings.state === "acquire" && time >= state.nextFrameAt && state.framesLeft === 0) {
      if (state.triggersLeft > 0) settings.state = "ready";
      else endSeries(state, "idle");
    }
    if (settings.state === "ready" && inputs.trigger && state.triggersLeft > 0) beginAcquiring(eiger);
    if (settings.state === "acquire" && time >= state.nextFrameAt) takeFrame(eiger);
    wakeAt(settings.state === "acquire" ? state.nextFrameAt : Infinity);
    if (state.coming.length > 0) state.events = { count: state.events.count + 1, latest: state.coming.splice(0) };
  },
});
