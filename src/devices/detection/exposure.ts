import type { Device, SignalDeclaration } from "../../kernel/mod.ts";
import type { Noise } from "../../numeric/mod.ts";
import { duration, NS_PER_SECOND, z } from "../../spec/mod.ts";

/** The parameters that all detectors have. */
export const exposureParams = {
  exposure: duration.prefault("100 ms").describe("How long it counts after a trigger."),
  integrate: z.boolean().default(true)
    .describe("With false, a reading takes no time and is the model's value itself, whatever the exposure."),
  noise: z.enum(["none", "poisson", "normal", "uniform", "uniform-integer"]).default("poisson")
    .describe("The scatter of the counts."),
  noise_width: z.number().min(0).default(10).describe("The deviation of normal noise, or the half-width of uniform."),
  exposures: z.int().min(1).max(1e6).default(1).describe("How many it takes each time that it is armed."),
  continuous: z.boolean().default(false).describe(
    "It is armed from the start, and takes exposures until it is disarmed.",
  ),
  period: duration.prefault(0).describe("From one exposure's start to the next, if longer than it needs."),
  dead_time: duration.prefault(0).describe("After an exposure it starts no other for this long."),
  trigger_mode: z.enum(["internal", "edge", "constant_gate", "variable_gate"]).default("internal").describe(
    "What starts an exposure once it is armed: the detector itself, or the input `gate` going high. A gate also ends " +
      "it by going low, and a variable one can outlast `exposure`.",
  ),
  drop_every: z.int().min(0).default(0).describe("A fault: one exposure in this many never arrives."),
};

export const exposureSettings = [
  "exposure",
  "noise",
  "noise_width",
  "exposures",
  "continuous",
  "period",
  "dead_time",
  "trigger_mode",
  "drop_every",
] as const;

export const exposureInputs = { gate: z.boolean().default(false).describe("External triggers and gates.") };

type Params = z.output<z.ZodObject<typeof exposureParams>>;

/** Times are virtual nanoseconds. */
export interface Exposure {
  /** Armed: an exposure is under way, or another is expected. */
  acquiring: boolean;
  exposing: boolean;
  startedAt: number;
  endsAt: number;
  /** The length of the latest whole exposure. */
  lasted: number;
  /** The end of the dead time, and the next start that an internal series wants. */
  readyAt: number;
  nextAt: number;
  /** The rate since the last update, and its integral over the exposure so far. */
  rate: number;
  dose: number;
  /** Exposures that have ended, and that count at which the latest arming is served. */
  taken: number;
  wanted: number;
  captured: number;
  lost: number;
  gate: boolean;
  pulsed: boolean;
  /** `continuous` as the last update saw it. */
  wasContinuous: boolean;
}

type Detector = Device<Params, Exposure, { gate?: boolean }, unknown>;

export const idleExposure = (): Exposure => ({
  acquiring: false,
  exposing: false,
  startedAt: 0,
  endsAt: 0,
  lasted: 0,
  readyAt: 0,
  nextAt: 0,
  rate: 0,
  dose: 0,
  taken: 0,
  wanted: 0,
  captured: 0,
  lost: 0,
  gate: false,
  pulsed: false,
  wasContinuous: false,
});

/** Spaces continuous exposures that take no time, which would otherwise hold the clock still. */
const LEAST_CONTINUOUS_PERIOD = 1e6;

function arm({ params, state }: Detector): void {
  if (state.acquiring && !params.continuous) return;
  // Of a continuous series it wants whole exposures, so one under way does not count.
  state.wanted = state.taken + Number(state.exposing) + params.exposures;
  if (!state.acquiring) state.nextAt = 0;
  state.acquiring = true;
}

const served = ({ state }: Detector): boolean | string =>
  state.taken >= state.wanted || !state.acquiring && "was disarmed";

export const exposureSignals = {
  trigger: {
    schema: z.literal(true),
    description: "Arms it, and ends when it has taken its exposures.",
    read: () => false,
    write: arm,
    done: served,
  },
  acquire: {
    schema: z.boolean(),
    description: "Whether it is armed. False also abandons the exposure under way.",
    read: ({ state }: Detector) => state.acquiring,
    write(detector: Detector, armed: boolean): void {
      if (armed) return arm(detector);
      detector.state.acquiring = detector.state.exposing = false;
      detector.wakeAt(Infinity);
    },
    done: ({ state, params }: Detector) => !state.acquiring || params.continuous,
  },
  pulse: {
    schema: z.literal(true),
    description: "A trigger edge, as if it had come on `gate`.",
    read: () => false,
    write: ({ state }: Detector) => void (state.pulsed = true),
  },
  acquiring: { schema: z.boolean(), description: "Whether an exposure is under way or expected." },
  captured: { schema: z.int(), description: "Exposures delivered so far." },
  lost: {
    schema: z.int(),
    description: "External triggers that came during an exposure or the dead time.",
    alarm: ({ state }: Detector) => state.lost > 0 ? "minor" : undefined,
  },
} satisfies Record<string, SignalDeclaration<Detector>>;

/** The dose of a whole exposure at a steady rate. */
export function steadyDose({ integrate, exposure }: Params, rate: number): number {
  return integrate ? rate * (exposure / NS_PER_SECOND) : rate;
}

function begin({ params, state, time }: Detector): void {
  const { integrate, exposure, trigger_mode, continuous, period } = params;
  state.exposing = true;
  state.startedAt = time;
  state.endsAt = !integrate ? time : trigger_mode === "variable_gate" ? Number.MAX_VALUE : time + exposure;
  state.nextAt = time + Math.max(period, continuous ? exposure || LEAST_CONTINUOUS_PERIOD : 0);
  state.dose = 0;
}

function finishIfOver({ params, state, time }: Detector): number | undefined {
  const gateClosed = params.trigger_mode.endsWith("gate") && !state.gate;
  if (!state.exposing || time < state.endsAt && !gateClosed) return undefined;
  state.exposing = false;
  state.lasted = time - state.startedAt;
  state.readyAt = time + params.dead_time;
  if (++state.taken >= state.wanted && !params.continuous) state.acquiring = false;
  if (params.drop_every > 0 && state.taken % params.drop_every === 0) return undefined;
  state.captured++;
  return params.integrate ? state.dose : state.rate;
}

/** Notes the rate from now on, and runs the detector's timing. Returns the dose when an exposure has just arrived. */
export function expose(detector: Detector, rate: number): number | undefined {
  const { params, state, inputs, time } = detector;
  const edge = state.pulsed || !!inputs.gate && !state.gate;
  if (state.exposing) state.dose += state.rate * (Math.min(detector.elapsed, time - state.startedAt) / NS_PER_SECOND);
  state.rate = rate;
  state.gate = !!inputs.gate;
  state.pulsed = false;
  if (params.continuous !== state.wasContinuous) {
    state.wasContinuous = params.continuous;
    state.acquiring = params.continuous || state.exposing;
  }
  if (!state.acquiring) return undefined;

  const taken = state.taken;
  let dose = finishIfOver(detector);
  const internal = params.trigger_mode === "internal";
  if (state.acquiring && !state.exposing && time >= state.readyAt && (internal ? time >= state.nextAt : edge)) {
    begin(detector);
    // Each update ends at most one exposure, so that every one can be seen from outside.
    if (state.taken === taken) dose = finishIfOver(detector);
  } else if (edge && !internal && state.acquiring) state.lost++;

  if (state.exposing) detector.wakeAt(state.endsAt < Number.MAX_VALUE ? state.endsAt : Infinity);
  else detector.wakeAt(state.acquiring && internal ? Math.max(time, state.readyAt, state.nextAt) : Infinity);
  return dose;
}

export function noiseOf({ noise: kind, noise_width: width }: Params): Noise {
  return kind === "none" || kind === "poisson" ? { kind } : { kind, width };
}
