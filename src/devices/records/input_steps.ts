// The steps by which a record comes to its value: from a link, a model or its simulation mode.
import { alarmOfValue, INVALID, worseAlarm } from "../../spec/mod.ts";
import { masked } from "./conversions.ts";
import { get, isRaw, numberIn, type RecordDevice, set } from "./fields.ts";
import { raise, read, type Step, when } from "./link_steps.ts";

/** The choices of SIMM. */
const Simulation = { no: 0, yes: 1, raw: 2 };

export const isSimulated = (record: RecordDevice): boolean => get(record, "SIMM") !== Simulation.no;
export const simulatesRaw = (record: RecordDevice): boolean => get(record, "SIMM") === Simulation.raw;
export const hasModel = ({ inputs }: RecordDevice): boolean => inputs.value !== undefined;

/** A wire from a model takes the place of the input link. */
export const readModel = when(hasModel, (record, activation) => {
  const value = record.inputs.value;
  const plain = typeof value === "boolean"
    ? Number(value)
    : ArrayBuffer.isView(value)
    ? Array.from(value as Float64Array)
    : value;
  const usable = typeof plain === "number" || typeof plain === "string" || Array.isArray(plain);
  if (!usable || !set(record, "VAL", plain)) raise(activation, "READ", INVALID);
});

/** Simulation mode takes SIOL in place of INP or OUT. */
export const readSimulationMode: Step[] = [
  ...read("SIML", "SIMM"),
  ...when(isSimulated, (record, activation) => raise(activation, "SIMM", numberIn(record, "SIMS"))),
];

/** `fromRaw` gives the value that RVAL stands for, in a record that has one. SIOL is read into `simulated`. */
export function input(fromRaw?: (record: RecordDevice, raw: number) => number, simulated = "SVAL"): Step[] {
  const takesRaw = (record: RecordDevice): boolean => !!fromRaw && isRaw(record);
  const isLinked = (record: RecordDevice): boolean => !hasModel(record) && !isSimulated(record);
  const convert = (record: RecordDevice, raw: number): void => {
    set(record, "RVAL", raw);
    set(record, "VAL", fromRaw!(record, numberIn(record, "RVAL")));
  };
  return [
    ...readSimulationMode,
    ...when((record) => isLinked(record) && !takesRaw(record), ...read("INP", "VAL")),
    ...when(
      (record) => isLinked(record) && takesRaw(record),
      ...read("INP", "RVAL"),
      (record) => convert(record, masked(record)),
    ),
    ...when((record) => !isSimulated(record), ...readModel),
    ...when(isSimulated, ...read("SIOL", simulated), (record) => {
      if (fromRaw && simulatesRaw(record)) convert(record, Math.floor(numberIn(record, simulated)));
      else set(record, "VAL", get(record, simulated));
    }),
  ];
}

/** An ai's first reading is taken as it is, and so is a model's, which may never be followed by another. */
export const noteForSmoothing: Step = (record, activation) => {
  const smooths = get(record, "SMOO") && "TIME" in record.state.fields && !hasModel(record);
  if (smooths) activation.before = numberIn(record, "VAL");
};

export const smooth: Step = (record, { before }) => {
  if (!Number.isFinite(before) || get(record, "SIMM") === Simulation.yes) return;
  const weight = numberIn(record, "SMOO");
  set(record, "VAL", numberIn(record, "VAL") * (1 - weight) + before! * weight);
};

export const checkAlarms: Step = (record, activation) => {
  const before = { status: numberIn(record, "STAT"), severity: numberIn(record, "SEVR") };
  const alarm = alarmOfValue(record.params.record_type, get(record, "VAL"), (field) => get(record, field), before);
  activation.alarm = worseAlarm(activation.alarm, alarm);
};
