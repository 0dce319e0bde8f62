import { defineDevice, type Device, type SignalDeclaration } from "../../kernel/mod.ts";
import { NS_PER_SECOND, z } from "../../spec/mod.ts";

// The codes of Oxford Cryosystems' status packet. Temperatures are centikelvin, and rates kelvin an hour.
const Phase = { ramp: 0, cool: 1, plateau: 2, hold: 3, end: 4, purge: 5 };
const Mode = { startUp: 0, startUpFailed: 1, startUpOk: 2, run: 3, shutDown: 5, shutDownFailed: 6 };
const CONTROL_ERROR = 10;
const [COLDEST, ROOM, HOTTEST] = [8000, 30000, 40000];
const FASTEST = 360;
/** The gas counts as there when it is this close. */
const NEAR = 10;

const word = z.int().min(0).max(0xffff);
const yes = z.literal(true);

const initialState = () => ({
  /** With the fraction that a slow ramp has gathered. */
  gas: ROOM,
  movedAt: 0,
  target: 0,
  rate: 0,
  flow: 0,
  phase: Phase.hold,
  run_mode: Mode.startUp,
  alarm: 0,
  turbo: false,
});

type State = ReturnType<typeof initialState>;

const temperatureOf = (state: State): number => Math.trunc(state.gas);
const isMoving = ({ phase }: State): boolean => phase === Phase.ramp || phase === Phase.cool;
const isShutDown = ({ run_mode }: State): boolean => run_mode === Mode.shutDown || run_mode === Mode.shutDownFailed;
const inRange = (target: number): boolean => target >= COLDEST && target <= HOTTEST;

function ramp(state: State, [rate, target]: [number, number]): void {
  if (rate >= 1 && rate <= FASTEST) state.rate = rate;
  else state.alarm = CONTROL_ERROR;
  if (inRange(target)) state.target = target;
  else state.alarm = CONTROL_ERROR;
  state.run_mode = Mode.run;
  if (state.phase !== Phase.cool) state.phase = Phase.ramp;
  state.flow = state.phase === Phase.cool || state.target < (state.turbo ? 31000 : 9000) ? 10 : 5;
}

function cool(state: State, target: number): void {
  state.phase = Phase.cool;
  ramp(state, [FASTEST, target]);
}

function hold(state: State): void {
  Object.assign(state, { run_mode: Mode.run, phase: Phase.hold, target: temperatureOf(state) });
}

function stop(state: State): void {
  if (!isShutDown(state)) Object.assign(state, { run_mode: Mode.shutDown, flow: 0, target: temperatureOf(state) });
}

function warmUp(state: State, rate: number): void {
  state.phase = Phase.end;
  ramp(state, [rate, ROOM]);
  state.run_mode = temperatureOf(state) === ROOM ? Mode.shutDown : Mode.shutDownFailed;
}

function command<Value>(
  schema: z.ZodType<Value>,
  description: string,
  act: (state: State, value: Value) => void,
): SignalDeclaration<Device<unknown, State, unknown, unknown>> {
  return {
    schema,
    description,
    read: () => null,
    write({ state, time }, value: Value): void {
      if (!isMoving(state)) state.movedAt = time;
      act(state, value);
    },
    done: ({ state }) => !isMoving(state) || !inRange(state.target) && `has no target from ${COLDEST} to ${HOTTEST}`,
  };
}

export const cryostream = defineDevice({
  type: "cryostream",
  description: "An Oxford Cryosystems Cryostream. Temperatures are in hundredths of a kelvin.",
  params: z.object({
    ramps_by: z.enum(["rate", "flow"]).default("rate")
      .describe("`rate` follows the rate asked for; `flow` moves by the gas flow's number each second, as tickit's."),
  }),
  outputs: { temperature: z.int().describe("The gas temperature.") },
  state: initialState,
  signals: {
    target: { schema: word, description: "The temperature that it heads for." },
    rate: { schema: word, description: "The ramp's rate." },
    flow: { schema: word, description: "The gas flow." },
    phase: { schema: word, description: "0 ramp, 1 cool, 3 hold, 5 purge." },
    run_mode: { schema: word, description: "0 to 2 starting, 3 running, 5 and 6 shut down." },
    alarm: { schema: word, description: "10 after a rate or a target out of range." },
    turbo: {
      schema: z.boolean(),
      description: "Raises the flow of later ramps below 310 K.",
      write({ state }, on: boolean): void {
        state.turbo = on;
        if (on) state.flow = 5;
      },
    },
    ramp: command(z.tuple([word, word]), "Takes [rate, target].", ramp),
    cool: command(word, "Goes to a target as fast as it can.", cool),
    plateau: command(z.int().min(1).max(1440), "Holds; takes minutes.", hold),
    hold: command(yes, "Stays at the present temperature.", hold),
    stop: command(yes, "Stops the gas.", stop),
    end: command(word, "Warms to 300 K at a rate, to shut down.", (state, rate) => {
      if (isShutDown(state)) return;
      warmUp(state, rate);
      if (state.run_mode === Mode.shutDown) state.flow = 0;
    }),
    purge: command(yes, "Shuts down to purge.", (state) => {
      if (isShutDown(state)) return;
      warmUp(state, FASTEST);
      state.phase = Phase.purge;
    }),
    restart: command(yes, "Starts again, and cools to 100 K.", (state) => {
      cool(state, 10000);
      state.run_mode = temperatureOf(state) === state.target ? Mode.startUpOk : Mode.startUpFailed;
    }),
  },
  units: () => ({ temperature: "cK", target: "cK", cool: "cK", rate: "K/h" }),
  main: "temperature",
  move: "cool",
  update({ params, state, outputs, time, wakeIn }): void {
    if (isMoving(state) && inRange(state.target)) {
      const distance = state.target - state.gas;
      // A ramp whose first rate was refused has none.
      const speed = params.ramps_by === "flow" ? state.flow : (state.rate || FASTEST) * 100 / 3600;
      const step = Math.min(Math.abs(distance), speed * (time - state.movedAt) / NS_PER_SECOND);
      if (Math.abs(distance) < NEAR) Object.assign(state, { gas: state.target, phase: Phase.hold });
      else {
        state.gas += Math.sign(distance) * step;
        wakeIn(NS_PER_SECOND);
      }
    }
    state.movedAt = time;
    outputs.temperature = temperatureOf(state);
  },
});
