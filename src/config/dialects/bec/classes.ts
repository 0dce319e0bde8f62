import { computedSignal } from "./computed_signal.ts";
import { asyncGauss, camera, monitor, waveform } from "./detectors.ts";
import { epicsMotor, epicsSignal } from "./epics_classes.ts";
import type { Lowering } from "./lowering.ts";
import { hexapod, instantPositioner, positioner } from "./motors.ts";
import { replayProxy, slitProxy, stageProxy } from "./proxies.ts";
import { dynamicComponents, periodicSignal, readOnlySignal, setableSignal, signalDelay, zero } from "./signals.ts";

const ROWS: readonly (readonly [lowering: Lowering, ...classes: string[]])[] = [
  [positioner, "SimPositioner", "SynAxisOPAAS", "SimLinearTrajectoryPositioner"],
  [positioner, "SimPositionerWithController", "SimPositionerWithCommFailure"],
  [instantPositioner("init_pos"), "SoftPositioner"],
  [instantPositioner("value"), "SynAxis"],
  [hexapod, "SynDeviceOPAAS"],
  [monitor, "SimMonitor", "SynAxisMonitor", "SynGaussBEC", "SimMonitorAsync"],
  [camera("uint16"), "SimCamera", "SimCameraWithPSIComponents"],
  [camera("int16"), "SimNegativeCamera"],
  [waveform, "SimWaveform"],
  [asyncGauss, "SimAsyncGauss2D"],
  [zero("delay", "update_frequency"), "SimFlyer", "SynFlyer"],
  [zero("exposure_time"), "SynSignal"],
  [zero(), "SimDeviceWithStatusStageUnstage"],
  [readOnlySignal, "ReadOnlySignal", "SynSignalRO"],
  [setableSignal, "SetableSignal", "SettableSignal"],
  [periodicSignal, "SynPeriodicSignal"],
  [dynamicComponents, "SynDynamicComponents"],
  [signalDelay, "SimDeviceWithSignalDelay"],
  [computedSignal, "ComputedSignal"],
  [epicsMotor, "EpicsMotor"],
  [epicsSignal(true), "EpicsSignal"],
  [epicsSignal(false), "EpicsSignalRO"],
  [epicsSignal(true, "_RBV"), "EpicsSignalWithRBV"],
  [slitProxy, "SlitProxy"],
  [replayProxy, "H5ImageReplayProxy"],
  [stageProxy, "StageCameraProxy"],
];

/** By bare name. */
export const BEC_CLASSES: ReadonlyMap<string, Lowering> = new Map(
  ROWS.flatMap(([lowering, ...names]) => names.map((name) => [name, lowering] as const)),
);

/** Python finds a class in every module that imports it, so any module of the two packages will do. None is loaded. */
export function loweringOf(deviceClass: string): Lowering | undefined {
  return BEC_CLASSES.get(deviceClass.replace(/^ophyd(_devices)?\.(\w+\.)*/, ""));
}
