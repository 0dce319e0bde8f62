import {
  alarmOfValue,
  type CalcStatement,
  evaluate,
  type FieldValue,
  INVALID,
  LINK_DIGITS,
  NS_PER_SECOND,
  parseCalc,
  recordAlarm,
  VARIABLES,
  worseAlarm,
} from "../../spec/mod.ts";
import { clampToDriveLimits, convertAo, convertBo, convertMbbo, masked, scaleOf, stateOfRaw } from "./conversions.ts";
import { type Activation, get, isRaw, linkIn, numberIn, type RecordDevice, set } from "./fields.ts";
import { delay, forward, raise, read, type Step, when, write } from "./link_steps.ts";

const MOST_CALCS_KEPT = 10_000;
const calcs = new Map<string, CalcStatement[]>();

function calculate(record: RecordDevice, field: string, into: string): void {
  const text = get(record, field) as string || "0";
  if (calcs.size > MOST_CALCS_KEPT) calcs.clear();
  if (!calcs.has(text)) calcs.set(text, parseCalc(text));
  const variable = (name: string): number =>
    name === "RNDM" ? record.random.uniform() : numberIn(record, name === "VAL" ? into : name);
  let result = 0;
  for (const statement of calcs.get(text)!) {
    const value = evaluate(statement.value, variable) as number;
    if (statement.into) set(record, statement.into, value);
    else result = value;
  }
  set(record, into, result);
}

const held = (field: string) => (record: RecordDevice): FieldValue => get(record, field);
const isSimulated = (record: RecordDevice): boolean => get(record, "SIMM") !== 0;
const simulatesRaw = (record: RecordDevice): boolean => get(record, "SIMM") === 2;
const hasModel = ({ inputs }: RecordDevice): boolean => inputs.value !== undefined;

/** A wire from a model takes the place of the input link. */
const readModel = when(hasModel, (record, activation) => {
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
const readSimulationMode: Step[] = [
  ...read("SIML", "SIMM"),
  ...when(isSimulated, (record, activation) => raise(activation, "SIMM", numberIn(record, "SIMS"))),
];

/** `fromRaw` gives the value that RVAL stands for, in a record that has one. SIOL is read into `simulated`. */
function input(fromRaw?: (record: RecordDevice, raw: number) => number, simulated = "SVAL"): Step[] {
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
const noteForSmoothing: Step = (record, activation) => {
  const smooths = get(record, "SMOO") && "TIME" in record.state.fields && !hasModel(record);
  if (smooths) activation.before = numberIn(record, "VAL");
};

const smooth: Step = (record, { before }) => {
  if (!Number.isFinite(before) || get(record, "SIMM") === 1) return;
  const weight = numberIn(record, "SMOO");
  set(record, "VAL", numberIn(record, "VAL") * (1 - weight) + before! * weight);
};

const checkAlarms: Step = (record, activation) => {
  const before = { status: numberIn(record, "STAT"), severity: numberIn(record, "SEVR") };
  const alarm = alarmOfValue(record.params.record_type, get(record, "VAL"), (field) => get(record, field), before);
  activation.alarm = worseAlarm(activation.alarm, alarm);
};

/** Whether OOPT asks for the output, given the value at the last processing. */
function wantsOutput(record: RecordDevice): boolean {
  const [before, now] = [numberIn(record, "PVAL"), numberIn(record, "VAL")];
  set(record, "PVAL", now);
  const changed = !(Math.abs(now - before) <= numberIn(record, "MDEL"));
  return [
    true,
    changed,
    now === 0,
    now !== 0,
    before !== 0 && now === 0,
    before === 0 && now !== 0,
  ][numberIn(record, "OOPT")];
}

/** The index of IVOA's choice, or 0 while the record is not invalid. */
function invalidAction(record: RecordDevice, { alarm }: Activation): number {
  return alarm.severity < INVALID ? 0 : numberIn(record, "IVOA");
}

/** `into` takes IVOV, if the record is invalid and IVOA says so. */
function takeInvalidValue(into: string, ...convert: Step[]): Step[] {
  return when(
    (record, activation) => invalidAction(record, activation) === 2,
    (record) => void set(record, into, get(record, "IVOV")),
    ...convert,
  );
}

const drives = (record: RecordDevice, activation: Activation): boolean =>
  invalidAction(record, activation) !== 1 && activation.writes !== false;

const decideOutput: Step = (record, activation) => void (activation.writes = wantsOutput(record));
const isClosedLoop = (record: RecordDevice): boolean => get(record, "OMSL") === 1 && !hasModel(record);

/** Finds an output record's VAL. `convert` brings it into range, and sets RVAL. */
function desired(...convert: Step[]): Step[] {
  return [
    ...when(isClosedLoop, ...read("DOL", "VAL"), (record) => {
      if (get(record, "OIF") === 1) set(record, "VAL", numberIn(record, "VAL") + numberIn(record, "PVAL"));
    }),
    ...readModel,
    ...convert,
    checkAlarms,
    ...takeInvalidValue("VAL", ...convert),
  ];
}

function output(from: string): Step[] {
  return [
    ...readSimulationMode,
    ...when(
      (record, activation) => !isSimulated(record) && drives(record, activation),
      write("OUT", (record) => isRaw(record) ? masked(record) : get(record, from)),
    ),
    ...when(
      (record, activation) => isSimulated(record) && drives(record, activation),
      write("SIOL", (record) => get(record, simulatesRaw(record) ? "RVAL" : from)),
    ),
  ];
}

/** Whether a seq's or fanout's SELM picks its link of that number. */
const picks = (index: number) => (record: RecordDevice): boolean => {
  const [mode, number, offset, shift] = ["SELM", "SELN", "OFFS", "SHFT"].map((field) => numberIn(record, field));
  const mask = shift >= 0 ? number >> shift : number << -shift;
  return linkIn(record, `LNK${LINK_DIGITS[index]}`).kind === "record" &&
    [true, number + offset === index, (mask >> index & 1) === 1][mode];
};

function build(): Record<string, Step[]> {
  const calc = [
    ...VARIABLES.flatMap((name) => read(`INP${name}`, name)),
    ...when((record) => !hasModel(record), (record) => calculate(record, "CALC", "VAL")),
    ...readModel,
    checkAlarms,
  ];
  return {
    ai: [
      noteForSmoothing,
      ...when(
        (record) => get(record, "DTYP") === "Soft Timestamp",
        (record) => void set(record, "VAL", record.time / NS_PER_SECOND),
      ),
      ...input((record, raw) => raw * scaleOf(record)[0] + scaleOf(record)[1]),
      smooth,
      checkAlarms,
    ],
    bi: [...input((_, raw) => Number(raw !== 0)), checkAlarms],
    mbbi: [...input(stateOfRaw), checkAlarms],
    longin: [...input(), checkAlarms],
    stringin: input(),
    waveform: input(undefined, "VAL"),
    ao: [...desired(convertAo), ...output("OVAL")],
    bo: [...desired(convertBo), ...output("VAL")],
    mbbo: [...desired(convertMbbo), ...output("VAL")],
    longout: [...desired(clampToDriveLimits), decideOutput, ...output("VAL")],
    stringout: [...desired(), ...output("VAL")],
    calc,
    calcout: [
      ...calc,
      decideOutput,
      ...when(
        (_, { writes }) => writes,
        delay("ODLY"),
        (record) =>
          get(record, "DOPT") ? calculate(record, "OCAL", "OVAL") : void set(record, "OVAL", get(record, "VAL")),
        ...takeInvalidValue("OVAL"),
        ...when(drives, write("OUT", held("OVAL"))),
      ),
    ],
    seq: [
      ...read("SELL", "SELN"),
      ...LINK_DIGITS.flatMap((n, index) =>
        when(picks(index), delay(`DLY${n}`), ...read(`DOL${n}`, `DO${n}`), write(`LNK${n}`, held(`DO${n}`)))
      ),
    ],
    fanout: [...read("SELL", "SELN"), ...LINK_DIGITS.flatMap((n, index) => when(picks(index), forward(`LNK${n}`)))],
  };
}

/** Makes the outcome known: the alarm, the time, and in MLST the value for those who follow it. */
const post: Step = (record, { alarm }) => {
  const { fields } = record.state;
  const [value, last] = [get(record, "VAL"), fields.MLST];
  if (typeof value !== "number" || !(Math.abs(value - Number(last)) <= numberIn(record, "MDEL"))) fields.MLST = value;
  Object.assign(fields, { STAT: alarm.status, SEVR: alarm.severity, TIME: record.time });
};

const endIfDisabled: Step = (record) => {
  if (get(record, "DISA") !== get(record, "DISV")) return;
  // A disabled record says so even at no severity.
  Object.assign(record.state.fields, { STAT: recordAlarm("DISABLE", INVALID).status, SEVR: get(record, "DISS") });
  return "end";
};

let programs: Map<string, readonly Step[]> | undefined;

/** What processing does, in the order of EPICS base's record support. */
export function programOf(type: string): readonly Step[] {
  programs ??= new Map(
    Object.entries(build()).map((
      [type, steps],
    ) => [type, [...read("SDIS", "DISA"), endIfDisabled, ...steps, post, forward("FLNK")]]),
  );
  return programs.get(type)!;
}
