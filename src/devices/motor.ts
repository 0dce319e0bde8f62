import { defineDevice, type Device } from "../kernel/mod.ts";
import { limitsSchema } from "../signals/mod.ts";
import { duration, NS_PER_SECOND, positiveDuration, z } from "../spec/mod.ts";
import { jitteredStep } from "./motion/jittered_step.ts";
import { type Motion, motionAt, planMove, planStop, type Trajectory } from "./motion/trajectory.ts";

/** Seconds after which a jog with no limit ahead comes to rest. */
const LONGEST_JOG = 1e6;

const params = z.object({
  velocity: z.number().positive().default(1).describe("The top speed. A change applies from the next move."),
  acceleration_time: duration.prefault("100 ms").describe("From rest to the top speed."),
  limits: limitsSchema.nullish().describe("The lowest and highest setpoint, as [low, high]."),
  hard_limits: limitsSchema.optional().describe("Where its limit switches stop it dead, as [low, high]."),
  home_position: z.number().optional().describe("Where homing takes it; 0 by default."),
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
  /** By a limit switch. */
  blocked?: boolean;
  trajectory: Trajectory | null;
  /** With `steps`, when the next stride is due. */
  stepAt: number;
}

type Motor = Device<z.output<typeof params>, State, unknown, unknown>;

/** Where it would be without limit switches. */
function freeMotionOf({ state, time }: Motor): Motion {
  return state.trajectory ? motionAt(state.trajectory, time) : { position: state.position, velocity: 0 };
}

function motionOf(motor: Motor): Motion {
  const motion = freeMotionOf(motor);
  const travel = motor.params.hard_limits;
  if (!travel || motion.position >= travel[0] && motion.position <= travel[1]) return motion;
  return { position: travel[motion.position < travel[0] ? 0 : 1], velocity: 0 };
}

/** -1 on the low switch, 1 on the high one, and otherwise 0. */
function switchOf(motor: Motor): number {
  const [low, high] = motor.params.hard_limits ?? [NaN, NaN];
  const { position } = motionOf(motor);
  return position >= high ? 1 : position <= low ? -1 : 0;
}

/** With a `speed` of its own, the move is smooth whatever the profile. */
function moveTo(motor: Motor, setpoint: number, speed?: number): void {
  const { params, state, time } = motor;
  if (params.fault === "refuse") throw new Error('the controller does not answer, since its fault is "refuse"');
  if (params.fault === "stall") {
    state.position = motionOf(motor).position;
    state.trajectory = null;
  } else if (params.profile === "trapezoid" || speed !== undefined || state.trajectory) {
    // Braking stays as hard as when the move began, or a lowered velocity could carry the motor past a limit.
    const inertia = Math.min(
      params.acceleration_time / NS_PER_SECOND / params.velocity,
      state.trajectory?.inertia ?? Infinity,
    );
    state.trajectory = planMove(motionOf(motor), setpoint, time, speed ?? params.velocity, inertia);
  }
  if (!state.moving) state.stepAt = time;
  state.setpoint = setpoint;
  state.moving = true;
  state.stopped = false;
  if (state.blocked) state.blocked = false;
}

function jog(motor: Motor, velocity: number): void {
  if (velocity === 0) return stop(motor);
  const { position } = motionOf(motor);
  const end = motor.params.limits?.[velocity > 0 ? 1 : 0] ?? position + velocity * LONGEST_JOG;
  moveTo(motor, (end - position) * velocity > 0 ? end : position, Math.abs(velocity));
}

function arrived({ state }: Motor): boolean | string {
  return !state.moving && (state.blocked ? "ran into a limit switch" : !state.stopped || "was stopped");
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
  state.position = freeMotionOf(motor).position;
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

/** After an advance: a move that has passed a limit switch ends on it. */
function meetSwitches(motor: Motor): void {
  const { state } = motor;
  const { position } = motionOf(motor);
  if (position === state.position) return;
  Object.assign(state, { position, setpoint: position, moving: false, blocked: true, trajectory: null });
  motor.wakeAt(Infinity);
}

export const motor = defineDevice({
  type: "motor",
  description: "One axis. It speeds up, cruises and brakes, and can be stopped or sent elsewhere on the way.",
  params: params.refine(
    ({ position, hard_limits: [low, high] = [position, position] }) => low <= position && position <= high,
    { path: ["hard_limits"], error: "must have the starting position between them" },
  ),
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
      limits: ({ limits }) => limits ?? undefined,
      write: (motor, setpoint: number) => moveTo(motor, setpoint),
      done: arrived,
    },
    jog: {
      schema: z.number(),
      description: "Runs at this velocity, with its sign, until it is stopped or meets a limit.",
      read: () => 0,
      write: jog,
      done: ({ state }) => !state.moving,
    },
    home: {
      schema: z.literal(true),
      description: "Goes to its home position, whatever its soft limits.",
      read: () => false,
      write: (motor) => moveTo(motor, motor.params.home_position ?? 0),
      done: arrived,
    },
    limit_switch: { schema: z.int(), description: "-1 on the low switch, 1 on the high one, else 0.", read: switchOf },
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
    jog: `${units}/s`,
  }),
  main: "position",
  move: "setpoint",
  doubt: ({ position, limits }) =>
    limits && (position < limits[0] || position > limits[1]) ? `starts at ${position}, outside its limits` : undefined,
  update(motor): void {
    const { state, outputs } = motor;
    if (state.moving) {
      advance(motor);
      if (motor.params.hard_limits) meetSwitches(motor);
      if (!state.moving && state.stopped) state.setpoint = state.position;
    }
    outputs.position = state.position;
    outputs.setpoint = state.setpoint;
    outputs.speed = motionOf(motor).velocity;
    outputs.moving = state.moving;
  },
});
