// Between a record's VAL and the raw value that its hardware would have.
import { INVALID, NS_PER_SECOND, STATES } from "../../spec/mod.ts";
import { get, numberIn, type RecordDevice, set } from "./fields.ts";
import { raise, type Step } from "./link_steps.ts";

const stateValues = (record: RecordDevice): number[] => STATES.map((state) => numberIn(record, `${state}VL`));
const hasStates = (record: RecordDevice): boolean =>
  STATES.some((state) => get(record, `${state}VL`) || get(record, `${state}ST`));

/** RVAL without the bits that a raw link leaves out. */
export function masked(record: RecordDevice): number {
  const raw = numberIn(record, "RVAL");
  const [mask, bits, shift] = ["MASK", "NOBT", "SHFT"].map((field) => numberIn(record, field));
  const kept = record.params.record_type.startsWith("mbb") ? (bits ? mask || 2 ** bits - 1 : -1) << shift : mask;
  return kept ? (raw & kept) >>> 0 : raw;
}

export function clampToDriveLimits(record: RecordDevice): void {
  const [low, high] = [numberIn(record, "DRVL"), numberIn(record, "DRVH")];
  if (high > low) set(record, "VAL", Math.min(Math.max(numberIn(record, "VAL"), low), high));
}

/** The slope and offset of the two conversions between RVAL and VAL, taken together. */
export function scaleOf(record: RecordDevice): [slope: number, offset: number] {
  const [slope, offset] = get(record, "LINR") ? [numberIn(record, "ESLO"), numberIn(record, "EOFF")] : [1, 0];
  const adjust = numberIn(record, "ASLO") || 1;
  return [adjust * slope, (numberIn(record, "ROFF") * adjust + numberIn(record, "AOFF")) * slope + offset];
}

export const convertAo: Step = (record) => {
  const { fields } = record.state;
  clampToDriveLimits(record);
  const [value, last, most] = ["VAL", "OVAL", "OROC"].map((field) => numberIn(record, field));
  const [slope, offset] = scaleOf(record);
  fields.PVAL = value;
  fields.OVAL = most > 0 ? Math.min(Math.max(value, last - most), last + most) : value;
  fields.RVAL = Math.round((fields.OVAL - offset) / slope) | 0;
};

export const convertBo: Step = (record) => {
  const { state, time } = record;
  state.fields.VAL = Number(get(record, "VAL") !== 0);
  state.fields.RVAL = state.fields.VAL * (numberIn(record, "MASK") || 1);
  const high = Math.round(numberIn(record, "HIGH") * NS_PER_SECOND);
  if (state.fields.VAL === 1 && high > 0) state.releaseAt = time + high;
};

export function stateOfRaw(record: RecordDevice, raw: number): number {
  const shifted = raw >>> numberIn(record, "SHFT");
  return hasStates(record) ? stateValues(record).indexOf(shifted) : shifted;
}

export const convertMbbo: Step = (record, activation) => {
  const value = numberIn(record, "VAL");
  const raw = hasStates(record) ? stateValues(record)[value] : value;
  if (raw === undefined) raise(activation, "SOFT", INVALID);
  else set(record, "RVAL", raw * 2 ** numberIn(record, "SHFT"));
};
