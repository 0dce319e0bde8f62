import { listNames, type Sourced, sourced, sourcedMap, z } from "../../../spec/mod.ts";
import { type PeerKeys, pythonFloat } from "../peer_keys.ts";
import { period, tcp } from "./core_types.ts";
import { type Lowering, optionalNumber, served, truth, wholeNumber } from "./lowering.ts";

const PACKAGE = "src/tickit_devices";
const MULTIPLEXER = /_INP\d?$|^OUT\d_/;

/** A Zebra's `params`, each at its own place. */
function registersOf(keys: PeerKeys): Sourced | undefined {
  const values = keys.take("params", z.record(z.string(), wholeNumber).nullish())?.value;
  if (!values) return undefined;
  const { parts, at } = keys.raw("params")!;
  const multiplexers = [...parts!.keys()].filter((name) => MULTIPLEXER.test(name));
  if (multiplexers.length > 0) {
    keys.warn("params", `multiplexers have no effect: ${listNames(multiplexers)}`, 'Wire the blocks under "inputs".');
  }
  const rest = [...parts!].filter(([name]) => !multiplexers.includes(name));
  return sourcedMap(rest.map(([name, part]) => [name, { ...part, value: values[name] }]), at);
}

/** tickit-devices' types, by their names inside the package. */
export const DEVICE_TYPES: Readonly<Record<string, Lowering>> = {
  "cryostream.Cryostream": { type: "cryostream", fixed: { ramps_by: "flow" }, listen: tcp("cryostream") },
  "eiger.Eiger": {
    type: "eiger",
    listen: (keys, at) => ({
      http: served(keys, at, "simplon"),
      // Releases with only one stream call its port stream_port.
      zmq_legacy: served(keys, at, "eiger-legacy", [
        "stream_host",
        keys.raw("stream_port") ? "stream_port" : "stream_legacy_port",
      ]),
      zmq_cbor: served(keys, at, "eiger-cbor", ["stream_host", "stream_cbor_port"]),
    }),
  },
  "femto.Current": {
    type: "random",
    params: (keys) => ({ period: keys.take("callback_period", period) }),
    fixed: { min: 100, max: 200 },
  },
  "femto.Femto": {
    type: "femto",
    params: (keys) => ({
      gain: keys.take("initial_gain", optionalNumber),
      initial_current: keys.take("initial_current", optionalNumber),
    }),
    epics: {
      ioc: "FEMTO",
      database: `${PACKAGE}/femto/record.db`,
      records: { GAIN: ["ao", "gain"], GAIN_RBV: ["ai", "gain"], CURRENT: ["ai", "current"] },
    },
  },
  "pneumatic.Pneumatic": {
    type: "pneumatic",
    params: (keys) => ({
      speed: keys.take("initial_speed", optionalNumber),
      inserted: keys.take("initial_state", truth.optional()),
    }),
    epics: {
      ioc: "PNEUMATIC",
      database: `${PACKAGE}/pneumatic/db_files/filter1.db`,
      records: { FILTER: ["bo", "target"], FILTER_RBV: ["bi", "output"] },
    },
  },
  "synchrotron.synchrotron_current.SynchrotronCurrent": {
    type: "synchrotron-current",
    params: (keys) => ({
      current: keys.take("initial_current", pythonFloat.nullish().transform((current) => current || 300)),
      period: keys.take("callback_period", period),
    }),
    listen: tcp("synchrotron-current"),
    epics: {
      ioc: "SR-DI-DCCT-01",
      database: `${PACKAGE}/synchrotron/db_files/DCCT.db`,
      records: { SIGNAL: ["ai", "current"] },
    },
  },
  "synchrotron.synchrotron_machine.SynchrotronMachineStatus": {
    type: "synchrotron-status",
    params: (keys) => ({
      mode: keys.take("initial_mode", wholeNumber.optional()),
      user_countdown: keys.take("initial_countdown", optionalNumber),
      beam_energy: keys.take("initial_energy", optionalNumber),
    }),
    listen: tcp("synchrotron-status"),
    epics: {
      ioc: "CS-CS-MSTAT-01",
      database: `${PACKAGE}/synchrotron/db_files/MSTAT.db`,
      records: { MODE: ["mbbi", "mode"], USERCOUNTDN: ["ai", "user_countdown"], BEAMENERGY: ["ai", "beam_energy"] },
    },
  },
  "synchrotron.synchrotron_topup.SynchrotronTopUp": {
    type: "synchrotron-top-up",
    params: (keys) => ({
      countdown: keys.take("initial_countdown", optionalNumber),
      end_countdown: keys.take("initial_end_countdown", optionalNumber),
      period: keys.take("callback_period", period),
    }),
    listen: tcp("synchrotron-top-up"),
    epics: {
      ioc: "SR-CS-FILL-01",
      database: `${PACKAGE}/synchrotron/db_files/FILL.db`,
      records: { COUNTDOWN: ["ai", "countdown"], ENDCOUNTDN: ["ai", "end_countdown"] },
    },
  },
  "zebra.Zebra": {
    type: "zebra",
    holds: true,
    params: (keys) => ({ registers: registersOf(keys) }),
    listen: tcp("zebra"),
  },
  "zebra.and_or_block.AndOrBlockConfig": {
    type: "logic-gate",
    params(keys, name) {
      const [, operation] = /^(AND|OR)[1-4]$/.exec(name.value as string) ?? [];
      if (!operation) keys.error("name", `a Zebra has no block ${name.value}`, "Name it AND1 to AND4, or OR1 to OR4.");
      return { operation: sourced(operation?.toLowerCase(), name.at) };
    },
    portNames: { in1: "INP1", in2: "INP2", in3: "INP3", in4: "INP4", output: "OUT" },
  },
};
