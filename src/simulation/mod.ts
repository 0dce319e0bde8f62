export { Clock } from "./clock.ts";
export { type PrepareOptions, prepareSpec } from "./prepare_spec.ts";
export type { Listener } from "./listener.ts";
export { Simulation, type SimulationOptions } from "./simulation.ts";
export { Trace } from "./trace.ts";
export { load, type LoadOptions, type Twin } from "./twin.ts";
