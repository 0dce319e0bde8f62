import { InputError, isMapping, type z } from "../../spec/mod.ts";
import { simplonKeys, typed, valueType } from "../simplon_keys.ts";
import { ended } from "../tables/act.ts";
import type { DeviceSignals } from "../tables/device_signals.ts";
import { type Answer, type Endpoint, json, JSON_TYPE } from "./endpoint.ts";

/** In the order of their sequence ids. */
const COMMANDS = ["initialize", "arm", "disarm", "trigger", "cancel", "abort"];

/** Keys that can be read, and that a detector leaves out of its `keys`. */
const UNLISTED =
  /^(wavelength|detector_translation|flatfield|pixel_mask|frame_period|error|dcu_buffer_free|buffer_fill_level|threshold\/difference\/number.*)$/;

const ALIASES: Readonly<Record<string, string>> = {
  "board_000/th0_temp": "temperature",
  "board_000/th0_humidity": "humidity",
};

const FLATFIELDS = "flatfield threshold/1/flatfield threshold/2/flatfield";

/** The keys that a detector says are affected by a write to any of the first; by default it names that key alone. */
const AFFECTED: readonly [written: string, affected: string][] = [
  ["auto_summation", "auto_summation frame_count_time"],
  [
    "count_time frame_time",
    "bit_depth_image bit_depth_readout count_time countrate_correction_count_cutoff frame_count_time frame_time",
  ],
  ["flatfield", "flatfield threshold/1/flatfield"],
  [
    "incident_energy photon_energy",
    `element incident_energy photon_energy threshold/1/energy threshold/2/energy threshold_energy wavelength ${FLATFIELDS}`,
  ],
  ["pixel_mask", "pixel_mask threshold/1/pixel_mask"],
  ["roi_mode", "count_time frame_time roi_mode"],
  ["threshold_energy threshold/1/energy", `threshold/1/energy threshold_energy ${FLATFIELDS}`],
  ["threshold/2/energy", `threshold/2/energy ${FLATFIELDS}`],
  ["threshold/1/mode", "threshold/1/mode threshold/difference/mode"],
  ["threshold/2/mode", "threshold/2/mode threshold/difference/mode"],
  ["threshold/difference/mode", "difference_mode"],
];

/** The few keys whose type has another name than its like elsewhere. */
const VALUE_TYPES: Readonly<Record<string, string>> = {
  monitor_buffer_fill_level: "int",
  filewriter_nimages_per_file: "int",
  filewriter_image_nr_start: "int",
  filewriter_error: "string[]",
  filewriter_files: "string[]",
};

const NO_KEY: Answer = { status: 404, type: "application/json" };

function valueIn(body: unknown): unknown {
  if (!isMapping(body) || !("value" in body)) throw new InputError('the body must be {"value": …}');
  return body.value;
}

/** DECTRIS's SIMPLON API 1.8.0, from an Eiger's signals. */
export function simplonEndpoints(signals: DeviceSignals): Endpoint[] {
  const keys = simplonKeys(signals);
  const { clock, kernel } = signals.simulation;

  const get = (folder: string, key: string): Answer => {
    if (key === "keys" && !folder.startsWith("filewriter")) {
      const names = [...keys.keys()].filter((path) => path.startsWith(`${folder}/`)).map((path) =>
        path.slice(folder.length + 1)
      );
      const listed = names.filter((name) => !UNLISTED.test(name) || folder === "monitor/status" && name === "error");
      return json(folder === "detector/status" ? [...listed, "time"] : listed);
    }
    clock.catchUp();
    if (`${folder}/${key}` === "detector/status/time") {
      return json({ access_mode: "r", value: new Date(kernel.time / 1e6).toISOString(), value_type: "string" });
    }
    const signal = keys.get(`${folder}/${key}`);
    if (!signal) return NO_KEY;
    const { schema, writable } = signal.description;
    return json({
      access_mode: writable ? "rw" : "r",
      ...schema.type === "enum" && { allowed_values: (schema as z.ZodEnum).options },
      value: typed(signal, signal.read()),
      value_type: VALUE_TYPES[signal.name] ?? valueType(schema),
    });
  };

  const put = async (folder: string, key: string, body: unknown): Promise<Answer> => {
    const signal = keys.get(`${folder}/${key}`);
    if (!signal) return NO_KEY;
    await ended(signals.write(signal.name, valueIn(body)));
    const affected = AFFECTED.find(([written]) => written.split(" ").includes(key))?.[1] ?? key;
    return json(folder === "detector/config" ? affected.split(" ").sort() : []);
  };

  const command = async (name: string, body: unknown): Promise<Answer> => {
    const timed = name === "trigger" && signals.get("trigger_mode").read() === "inte";
    const hasBody = typeof body === "object" ? Object.keys(body ?? {}).length > 0 : Boolean(body);
    if (hasBody && !timed) {
      return { status: 404, type: JSON_TYPE, text: `error during request: path error: unknown path: "${name}"` };
    }
    if (hasBody) signals.write("count_time", valueIn(body));
    await ended(name === "trigger" ? signals.write("trigger", true) : signals.write("command", name));
    return json({ "sequence id": COMMANDS.indexOf(name) + 1 });
  };

  const endpoints = COMMANDS.map((name): Endpoint => ({
    method: "PUT",
    path: `/detector/api/1.8.0/command/${name}`,
    handle: (_, body) => command(name, body),
  }));
  const add = (folder: string, tail: string, keyOf = (parts: string[]): string => parts.join("/")): void => {
    const path = `/${folder.replace("/", "/api/1.8.0/")}/${tail}`;
    const key = (segments: ReadonlyMap<string, string>): string => keyOf([...segments.values()]);
    endpoints.push({ method: "GET", path, handle: (segments) => get(folder, key(segments)) });
    if (folder.endsWith("config")) {
      endpoints.push({
        method: "PUT",
        path,
        handle: (segments, body) => put(folder, key(segments), body),
      });
    }
  };
  for (const module of ["detector", "stream", "monitor", "filewriter"]) {
    for (const kind of ["config", "status"]) add(`${module}/${kind}`, "{key}");
  }
  add("detector/config", "threshold/{number}/{key}", (parts) => `threshold/${parts.join("/")}`);
  add("detector/status", "builder/{key}");
  add("detector/status", "board_000/{key}", ([key]) => ALIASES[`board_000/${key}`] ?? "");
  return endpoints;
}
