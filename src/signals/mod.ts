export { SEVERITIES, type Severity, severityOf, thresholdsSchema } from "./alarms.ts";
export { checkFault, deviceFaults, faultSchema, toFaultSpec, writeFault } from "./fault_schema.ts";
export {
  checkLimits,
  checkWrite,
  isCommand,
  isIntegerSchema,
  limitsSchema,
  type SignalDescription,
  signalsOf,
} from "./describe.ts";
export { carriesFrames, type Frame, frame, frameOf, isFrame } from "./frame.ts";
export { findSignal, type Role, signalFor } from "./find_signal.ts";
export type { Signal } from "./signal.ts";
export { Signals } from "./signals.ts";
export { Status } from "./status.ts";
export type { SignalEvent } from "./signal_owner.ts";
