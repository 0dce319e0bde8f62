import {
  alarmOfValue,
  type CalcStatement,
  evaluate,
  INVALID,
  LINK_DIGITS,
  NS_PER_SECOND,
  parseCalc,
  recordAlarm,
  STATES,
  VARIABLES,
  worseAlarm,
} from "../../spec/mod.ts";
import { get, linkIn, numberIn, type RecordDevice, set } from "./fields.ts";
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

const isRaw = (record: RecordDevice): boolean => get(record, "DTYP") === "Raw Soft Channel";
const hasModel = ({ inputs }: RecordDevice): boolean => inputs.value !== undefined;
const stateValues = (record: RecordDevice): number[] => STATES.map((state) => numberIn(record, `${state}VL`));
const hasStates = (record: RecordDevice): boolean =>
  STATES.some((state) => get(record, `${state}VL`) || get(record, `${state}ST`));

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

/** `fromRaw` gives the value that RVAL stands for, in a record that has one. */
function input(fromRaw?: (record: RecordDevice, raw: number) => number): Step[] {
  const takesRaw = (record: RecordDevice): boolean => !!fromRaw && isRaw(record);
  return [
    ...when((record) => !hasModel(record) && !takesRaw(record), ...read("INP", "VAL")),
    ...when(
      (record) => !hasModel(record) && takesRaw(record),
      ...read("INP", "RVAL"),
      (record) => void set(record, "VAL", fromRaw!(record, numberIn(record, "RVAL"))),
    ),
    ...readModel,
    checkAlarms,
  ];
}

const checkAlarms: Step = (record, activation) => {
  const before = { status: numberIn(record, "STAT"), severity: numberIn(record, "SEVR") };
  const alarm = alarmOfValue(record.params.record_type, get(record, "VAL"), (field) => get(record, field), before);
  activation.alarm = worseAlarm(activation.alarm, alarm);
};

function clampToDriveLimits(record: RecordDevice): void {
  const [low, high] = [numberIn(record, "DRVL"), numberIn(record, "DRVH")];
  if (high > low) set(record, "VAL", Math.min(Math.max(numberIn(record, "VAL"), low), high));
}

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

/** Writes a field to OUT, unless the record is invalid and IVOA says otherwise. */
function drive(from: string): Step {
  const writeOut = write("OUT", from);
  return (record, activation) => {
    const action = activation.alarm.severity < INVALID ? 0 : numberIn(record, "IVOA");
    if (action === 2) set(record, from, get(record, "IVOV"));
    if (action !== 1 && activation.writes !== false) writeOut(record, activation);
  };
}

/** `convert` brings the value into range, and sets RVAL. */
function output(from: string, ...convert: Step[]): Step[] {
  const closedLoop = (record: RecordDevice): boolean => get(record, "OMSL") === 1 && !hasModel(record);
  return [
    ...when(closedLoop, ...read("DOL", "VAL")),
    ...readModel,
    ...convert,
    checkAlarms,
    ...when(isRaw, drive("RVAL")),
    ...when((record) => !isRaw(record), drive(from)),
  ];
}

/** The slope and offset of the two conversions between RVAL and VAL, taken together. */
function scaleOf(record: RecordDevice): [slope: number, offset: number] {
  const [slope, offset] = get(record, "LINR") ? [numberIn(record, "ESLO"), numberIn(record, "EOFF")] : [1, 0];
  const adjust = numberIn(record, "ASLO") || 1;
  return [adjust * slope, (numberIn(record, "ROFF") * adjust + numberIn(record, "AOFF")) * slope + offset];
}

const convertAo: Step = (record) => {
  const { fields } = record.state;
  if (get(record, "OIF") === 1 && get(record, "OMSL") === 1) {
    set(record, "VAL", numberIn(record, "VAL") + numberIn(record, "PVAL"));
  }
  clampToDriveLimits(record);
  const [value, last, most] = ["VAL", "OVAL", "OROC"].map((field) => numberIn(record, field));
  const [slope, offset] = scaleOf(record);
  fields.PVAL = value;
  fields.OVAL = most > 0 ? Math.min(Math.max(value, last - most), last + most) : value;
  fields.RVAL = Math.round((fields.OVAL - offset) / slope) | 0;
};

const convertBo: Step = (record) => {
  const { state, time } = record;
  state.fields.RVAL = state.fields.VAL = Number(get(record, "VAL") !== 0);
  const high = Math.round(numberIn(record, "HIGH") * NS_PER_SECOND);
  if (state.fields.VAL === 1 && high > 0) state.releaseAt = time + high;
};

const convertMbbo: Step = (record, activation) => {
  const value = numberIn(record, "VAL");
  const raw = hasStates(record) ? stateValues(record)[value] : value;
  if (raw === undefined) raise(activation, "SOFT", INVALID);
  else set(record, "RVAL", raw * 2 ** numberIn(record, "SHFT"));
};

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
  const decideOutput: Step = (record, activation) => void (activation.writes = wantsOutput(record));
  return {
    ai: [
      ...when(
        (record) => get(record, "DTYP") === "Soft Timestamp",
        (record) => void set(record, "VAL", record.time / NS_PER_SECOND),
      ),
      ...input((record, raw) => raw * scaleOf(record)[0] + scaleOf(record)[1]),
    ],
    bi: input((_, raw) => Number(raw !== 0)),
    mbbi: input((record, raw) => {
      const shifted = raw >>> numberIn(record, "SHFT");
      return hasStates(record) ? stateValues(record).indexOf(shifted) : shifted;
    }),
    longin: input(),
    stringin: input(),
    waveform: input(),
    ao: output("OVAL", convertAo),
    bo: output("VAL", convertBo),
    mbbo: output("VAL", convertMbbo),
    longout: output("VAL", clampToDriveLimits, decideOutput),
    stringout: output("VAL"),
    calc,
    calcout: [
      ...calc,
      decideOutput,
      ...when(
        (_, { writes }) => writes,
        delay("ODLY"),
        (record) =>
          get(record, "DOPT") ? calculate(record, "OCAL", "OVAL") : void set(record, "OVAL", get(record, "VAL")),
        drive("OVAL"),
      ),
    ],
    seq: [
      ...read("SELL", "SELN"),
      ...LINK_DIGITS.flatMap((n, index) =>
        when(picks(index), delay(`DLY${n}`), ...read(`DOL${n}`, `DO${n}`), write(`LNK${n}`, `DO${n}`))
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
