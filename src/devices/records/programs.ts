import { type FieldValue, INVALID, LINK_DIGITS, NS_PER_SECOND, recordAlarm, VARIABLES } from "../../spec/mod.ts";
import { calculate } from "./calculate.ts";
import { clampToDriveLimits, convertAo, convertBo, convertMbbo, scaleOf, stateOfRaw } from "./conversions.ts";
import { get, linkIn, numberIn, type RecordDevice, set } from "./fields.ts";
import { checkAlarms, hasModel, input, noteForSmoothing, readModel, smooth } from "./input_steps.ts";
import { delay, forward, read, type Step, when, write } from "./link_steps.ts";
import { decideOutput, desired, drives, output, takeInvalidValue } from "./output_steps.ts";

const held = (field: string) => (record: RecordDevice): FieldValue => get(record, field);

/** Whether a seq's or fanout's SELM picks its link of that number. */
const picks = (index: number) => (record: RecordDevice): boolean => {
  const [mode, number, offset, shift] = ["SELM", "SELN", "OFFS", "SHFT"].map((field) => numberIn(record, field));
  const mask = shift >= 0 ? number >> shift : number << -shift;
  return linkIn(record, `LNK${LINK_DIGITS[index]}`).kind === "record" &&
    [true, number + offset === index, (mask >> index & 1) === 1][mode];
};

function stepsByType(): Record<string, Step[]> {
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

const amidCommonSteps = (
  own: Step[],
): Step[] => [...read("SDIS", "DISA"), endIfDisabled, ...own, post, forward("FLNK")];

let programs: Map<string, readonly Step[]> | undefined;

/**
 * What processing does, in the order of EPICS base's record support. A checkpoint holds the number of the step at which
 * a record waits, so adding or removing one needs a new format version.
 */
export function programOf(type: string): readonly Step[] {
  programs ??= new Map(Object.entries(stepsByType()).map(([type, own]) => [type, amidCommonSteps(own)]));
  return programs.get(type)!;
}
