import { computedSignal } from "./computed_signal.ts";
import { asyncGauss, camera, monitor, waveform } from "./detectors.ts";
import type { Lowering } from "./lowering.ts";
import { hexapod, instantPositioner, positioner } from "./motors.ts";
import { replayProxy, slitProxy, stageProxy } from "./proxies.ts";
import { dynamicComponents, periodicSignal, readOnlySignal, setableSignal, signalDelay, zero } from "./signals.ts";

type Row = readonly [lowering: Lowering, module: string, ...names: string[]];

/** Modules are given in full; a class is also known under each package that its module lies in. */
const CLASSES: readonly Row[] = [
  [positioner, "ophyd_devices.sim.sim_positioner", "SimPositioner", "SynAxisOPAAS", "SimLinearTrajectoryPositioner"],
  [positioner, "ophyd_devices.sim.sim_test_devices", "SimPositionerWithController", "SimPositionerWithCommFailure"],
  [monitor, "ophyd_devices.sim.sim_monitor", "SimMonitor", "SynAxisMonitor", "SynGaussBEC", "SimMonitorAsync"],
  [camera("uint16"), "ophyd_devices.sim.sim_camera", "SimCamera"],
  [camera("int16"), "ophyd_devices.sim.sim_camera", "SimNegativeCamera"],
  [camera("uint16"), "ophyd_devices.sim.sim_test_devices", "SimCameraWithPSIComponents"],
  [waveform, "ophyd_devices.sim.sim_waveform", "SimWaveform"],
  [asyncGauss, "ophyd_devices.sim.sim_async_gauss", "SimAsyncGauss2D"],
  [zero("delay", "update_frequency", "sim_init"), "ophyd_devices.sim.sim_flyer", "SimFlyer", "SynFlyer"],
  [readOnlySignal, "ophyd_devices.sim.sim_signals", "ReadOnlySignal", "SynSignalRO"],
  [setableSignal, "ophyd_devices.sim.sim_signals", "SetableSignal"],
  [hexapod, "ophyd_devices.sim.sim", "SynDeviceOPAAS"],
  [dynamicComponents, "ophyd_devices.sim.sim", "SynDynamicComponents"],
  [signalDelay, "ophyd_devices.sim.sim_test_devices", "SimDeviceWithSignalDelay"],
  [zero(), "ophyd_devices.sim.sim_test_devices", "SimDeviceWithStatusStageUnstage"],
  [slitProxy, "ophyd_devices.sim.sim_frameworks.slit_proxy", "SlitProxy"],
  [replayProxy, "ophyd_devices.sim.sim_frameworks.h5_image_replay_proxy", "H5ImageReplayProxy"],
  [stageProxy, "ophyd_devices.sim.sim_frameworks.stage_camera_proxy", "StageCameraProxy"],
  [computedSignal, "ophyd_devices.utils.dynamic_pseudo", "ComputedSignal"],
  [instantPositioner("init_pos"), "ophyd_devices.devices.softpositioner", "SoftPositioner"],
  [instantPositioner("init_pos"), "ophyd.positioner", "SoftPositioner"],
  [instantPositioner("value"), "ophyd.sim", "SynAxis"],
  [zero("exposure_time"), "ophyd.sim", "SynSignal"],
  [periodicSignal, "ophyd.sim", "SynPeriodicSignal"],
];

/** By dotted name and by bare name. The modules are never imported. */
export const BEC_CLASSES: ReadonlyMap<string, Lowering> = new Map(
  CLASSES.flatMap(([lowering, module, ...names]) => {
    const prefixes = ["", ...module.split(".").map((_, depth, steps) => `${steps.slice(0, depth + 1).join(".")}.`)];
    return prefixes.flatMap((prefix) => names.map((name) => [prefix + name, lowering] as const));
  }),
);
