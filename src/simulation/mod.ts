export { Clock } from "./clock.ts";
export type { Fault } from "./faults.ts";
export { type PrepareOptions, prepareSpec, typesWith } from "./prepare_spec.ts";
export type { Listener } from "./listener.ts";
export { apply } from "./outside.ts";
export { Simulation, type SimulationOptions } from "./simulation.ts";
export { spellNonFinite, Trace } from "./trace.ts";
export { restoreSettings, saveSettings } from "./settings.ts";
export { load, type LoadOptions } from "./twin/load.ts";
export type { Detector } from "./twin/detector.ts";
export type { Flyer } from "./twin/flyer.ts";
export type { Operation } from "./twin/operation.ts";
export type { SignalHandle } from "./twin/signal_handle.ts";
export type { Twin } from "./twin/twin.ts";
export * from "./checkpoints/mod.ts";
export * from "./kafka/mod.ts";

export const loadCases = (): Promise<typeof import("./cases/mod.ts")> => import("./cases/mod.ts");
