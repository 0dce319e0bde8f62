import type { DeviceType } from "../kernel/mod.ts";
import { amplifier } from "./amplifier.ts";
import { camera } from "./camera.ts";
import { circularBuffer } from "./circular_buffer.ts";
import { delay } from "./delay.ts";
import { jsonLines } from "./external/json_lines.ts";
import { muscle } from "./external/muscle.ts";
import { connection, fileInput, fileOutput, timesync, yggdrasil } from "./external/streams.ts";
import { formula } from "./formula.ts";
import { gasCell } from "./gas_cell.ts";
import { group } from "./group.ts";
import { INSTRUMENTS } from "./instruments/mod.ts";
import { lookup } from "./lookup.ts";
import { monitor } from "./monitor.ts";
import { motor } from "./motor.ts";
import { pattern } from "./pattern.ts";
import { pulser } from "./pulser.ts";
import { record } from "./records/record.ts";
import { replay } from "./proxies/replay.ts";
import { slitView } from "./proxies/slit_view.ts";
import { stageView } from "./proxies/stage_view.ts";
import { ramp } from "./ramp.ts";
import { random } from "./random.ts";
import { sample } from "./sample.ts";
import { scaler } from "./scaler.ts";
import { shutter } from "./shutter.ts";
import { sink } from "./sink.ts";
import { slits } from "./slits.ts";
import { source } from "./source.ts";
import { spotMap } from "./spot_map.ts";
import { waveform } from "./waveform.ts";

export type { SeriesEvent } from "./instruments/eiger/eiger.ts";

export { curveModels } from "./detection/curve_models.ts";
export type { JsonLinesParams } from "./external/json_lines.ts";
export type { MuscleParams } from "./external/muscle.ts";
export type {
  ConnectionParams,
  FileInputParams,
  FileOutputParams,
  ModelParams,
  TimesyncParams,
} from "./external/streams.ts";
export type { LinkMessage, LinkNews } from "./records/messages.ts";
export { proxyInputs } from "./detection/view.ts";

/** Every built-in device, by type. */
export const BUILT_IN_DEVICES: ReadonlyMap<string, DeviceType> = new Map([
  amplifier,
  camera,
  circularBuffer,
  connection,
  delay,
  fileInput,
  fileOutput,
  formula,
  gasCell,
  group,
  jsonLines,
  lookup,
  monitor,
  motor,
  muscle,
  pattern,
  pulser,
  ramp,
  random,
  record,
  replay,
  sample,
  scaler,
  shutter,
  sink,
  slits,
  slitView,
  source,
  spotMap,
  stageView,
  timesync,
  waveform,
  yggdrasil,
  ...INSTRUMENTS,
].map((device) => [device.type, device]));
