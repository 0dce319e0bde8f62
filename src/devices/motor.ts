import { defineDevice, type Device } from "../kernel/mod.ts";
import { duration, NS_PER_SECOND, positiveDuration, z } from "../spec/mod.ts";
import { jitteredStep } from "./motion/jittered_step.ts";
import { type Motion, motionAt, planMove, planStop, type Trajectory } from "./motion/trajectory.ts";

const params = z.object({
  velocity: z.number().positive().default(1).describe("The top speed. A change applies from the next move."),
  acceleration_time: duration.prefault("100 ms").describe("From rest to the top speed."),
  limits: z.tuple([z.number(), z.number()]).refine(([low, high]) => low <= high, "must be [low, high], in that order")
    .optional().describe("The lowest and highest setpoint, as [low, high]."),
  position: z.number().default(0).describe("Where it starts."),
  units: z.string().default("mm").describe("The unit of position."),
  precision: z.int().min(0).max(17).default(3).describe("Decimal places to show."),
  profile: z.enum(["trapezoid", "steps", "instant"]).default("trapezoid")
    .describe("`steps` takes one even stride each update period, the first at once."),
  tolerance: z.number().min(0).default(0).describe("With `steps`: the scatter of each stride, and of the end."),
  update_period: positiveDuration.prefault("20 ms").describe("How often a moving motor sends its position."),
  fault: z.enum(["none", "refuse", "stall"]).default("none")
    .describe("For testing clients: a move is refused, or gets nowhere until it is stopped or the fault is cleared."),
});

interface State {
  setpoint: number;
  position: number;
  moving: boolean;
  /** The latest move was cut short. */
  stopped: boolean;
  trajectory: Trajectory | null;
  /** With `steps`, when the next stride is due. */
  stepAt: number;
}

type Motor = Device<z.output<typeof params>, State, unknown, unknown>;

function motionOf({ state, time }: Motor): Motion {
  return state.trajectory ? motionAt(state.trajectory, time) : { position: state.position, velocity: 0 };
}

function moveTo(motor: Motor, setpoint: number): void {
  const { params, state, time } = motor;
  if (params.fault === "refuse") throw new Error('the controller does not answer, since its fault is "refuse"');
  if (params.fault === "stall") {
    state.position = motionOf(motor).position;
    state.trajectory = null;
  } else if (params.profile === "trapezoid") {
    // Braking stays as hard as when the move began, or a lowered velocity could carry the motor past a limit.
    const inertia = Math.min(
      params.acceleration_time / NS_PER_SECOND / params.velocity,
      state.trajectory?.inertia ?? Infinity,
    );
    state.trajectory = planMove(motionOf(motor), setpoint, time, params.velocity, inertia);
  }
  if (!state.moving) state.stepAt = time;
  state.setpoint = setpoint;
  state.moving = true;
  state.stopped = false;
}

function stop(motor: Motor): void {
  const { state, time } = motor;
  if (!state.moving) return;
  state.stopped = true;
  if (!state.trajectory) return;
  state.trajectory = planStop(motionOf(motor), time, state.trajectory.inertia);
  state.setpoint = state.trajectory.target;
}

function advance(motor: Motor): void {
  const { params, state, time, wakeAt } = motor;
  state.position = motionOf(motor).position;
  if (params.fault === "stall") state.trajectory = null;
  if (state.trajectory) {
    state.moving = time < state.trajectory.end;
    if (state.moving) motor.wakeIn(Math.min(params.update_period, state.trajectory.end - time));
    else state.trajectory = null;
  } else if (params.fault === "stall" || params.profile === "trapezoid") {
    // A stalled move has no trajectory. It goes on once the fault is cleared.
    state.moving = !state.stopped;
    if (params.fault === "none" && state.moving) {
      moveTo(motor, state.setpoint);
      advance(motor);
    }
  } else if (params.profile === "instant") {
    state.position = state.setpoint;
    state.moving = false;
  } else if (time >= state.stepAt) {
    const stride = params.velocity * params.update_period / NS_PER_SECOND;
    const step = jitteredStep(state.position, state.setpoint, stride, params.tolerance, motor.random);
    state.position = step.position;
    if (step.arrived) state.stopped = false;
    state.moving = !step.arrived && !state.stopped;
    if (state.moving) wakeAt(state.stepAt = Math.max(time + params.update_period, time * (1 + Number.EPSILON)));
  }
}

export const motor = defineDevice({
  type: "motor",
  description: "One axis. It speeds up, cruises and brakes, and can be stopped or sent elsewhere on the way.",
  params,
  settings: ["velocity", "acceleration_time", "limits", "profile", "tolerance", "update_period", "fault"],
  outputs: {
    position: z.number(),
    setpoint: z.number(),
    speed: z.number().describe("Its velocity now, with its sign."),
    moving: z.boolean().describe("Whether it is on its way."),
  },
  state: ({ position }: Motor["params"]): State => ({
    setpoint: position,
    position,
    moving: false,
    stopped: false,
    trajectory: null,
    stepAt: 0,
  }),
  signals: {
    position: {
      schema: z.number(),
      description: "Where it is.",
      read: (motor) => motionOf(motor).position,
      alarm: ({ params, state }) => params.fault === "stall" && state.moving ? "major" : undefined,
    },
    setpoint: {
      schema: z.number(),
      description: "Where it is going.",
      limits: ({ limits }) => limits,
      write: moveTo,
      done: ({ state }) => !state.moving && (!state.stopped || "was stopped"),
    },
    stop: {
      schema: z.literal(true),
      description: "Brakes to rest.",
      read: () => false,
      write: stop,
      done: ({ state }) => !state.moving || !state.stopped,
    },
  },
  units: ({ units }) => ({
    position: units,
    setpoint: units,
    limits: units,
    tolerance: units,
    velocity: `${units}/s`,
    speed: `${units}/s`,
  }),
  main: "position",
  move: "setpoint",
  update(motor): void {
    const { state, outputs } = motor;
    if (state.moving) advance(motor);
    outputs.position = state.position;
    outputs.setpoint = state.setpoint;
    outputs.speed = motionOf(motor).velocity;
    outputs.moving = state.moving;
  },
});
