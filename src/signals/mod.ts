export { type Severity, thresholdsSchema } from "./alarms.ts";
export { checkFault, deviceFaults, faultSchema, toFaultSpec, writeFault } from "./fault_schema.ts";
export { checkWrite, isCommand, type SignalDescription, signalsOf } from "./describe.ts";
export { type Frame, frame, frameOf, isFrame, type RenderedFrame } from "./frame.ts";
export { findSignal, type Role } from "./find_signal.ts";
export type { Signal } from "./signal.ts";
export { Signals } from "./signals.ts";
export { Status } from "./status.ts";
export type { SignalEvent } from "./signal_owner.ts";
