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
};

type Params = z.output<z.ZodObject<typeof exposureParams>>;

export interface Exposure {
  acquiring: boolean;
  /** Virtual nanoseconds. */
  startedAt: number;
  endsAt: number;
  /** The rate since the last update, and its integral over the exposure so far. */
  rate: number;
  dose: number;
}

type Detector = Device<Params, Exposure, unknown, unknown>;

export const idleExposure = (): Exposure => ({ acquiring: false, startedAt: 0, endsAt: 0, rate: 0, dose: 0 });

export const exposureSignals = {
  trigger: {
    schema: z.literal(true),
    description: "Takes one exposure.",
    read: () => false,
    write({ params, state, time }: Detector): void {
      if (state.acquiring) return;
      state.acquiring = true;
      state.startedAt = time;
      state.endsAt = params.integrate ? time + params.exposure : time;
      state.dose = 0;
    },
    done: ({ state }: Detector) => !state.acquiring,
  },
  acquiring: { schema: z.boolean(), description: "Whether an exposure is under way." },
} satisfies Record<string, SignalDeclaration<Detector>>;

/** The dose of a whole exposure at a steady rate. */
export function steadyDose({ integrate, exposure }: Params, rate: number): number {
  return integrate ? rate * (exposure / NS_PER_SECOND) : rate;
}

/** Notes the rate from now on. Returns the dose when an exposure has just ended. */
export function expose({ params, state, time, elapsed, wakeAt }: Detector, rate: number): number | undefined {
  const former = state.rate;
  state.rate = rate;
  if (!state.acquiring) return undefined;
  state.dose += former * (Math.min(elapsed, time - state.startedAt) / NS_PER_SECOND);
  state.acquiring = time < state.endsAt;
  if (!state.acquiring) return params.integrate ? state.dose : rate;
  wakeAt(state.endsAt);
  return undefined;
}

export function noiseOf({ noise: kind, noise_width: width }: Params): Noise {
  return kind === "none" || kind === "poisson" ? { kind } : { kind, width };
}
