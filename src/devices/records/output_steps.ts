// The steps by which an output record decides what to write, and writes it.
import { INVALID } from "../../spec/mod.ts";
import { masked } from "./conversions.ts";
import { type Activation, get, isRaw, numberIn, type RecordDevice, set } from "./fields.ts";
import { checkAlarms, hasModel, isSimulated, readModel, readSimulationMode, simulatesRaw } from "./input_steps.ts";
import { read, type Step, when, write } from "./link_steps.ts";

/** The choices of IVOA. */
const OnInvalid = { goOn: 0, writeNothing: 1, writeIvov: 2 };
/** A choice of OMSL, and one of OIF. */
const [CLOSED_LOOP, INCREMENTAL] = [1, 1];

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

function invalidAction(record: RecordDevice, { alarm }: Activation): number {
  return alarm.severity < INVALID ? OnInvalid.goOn : numberIn(record, "IVOA");
}

/** `into` takes IVOV, if the record is invalid and IVOA says so. */
export function takeInvalidValue(into: string, ...convert: Step[]): Step[] {
  return when(
    (record, activation) => invalidAction(record, activation) === OnInvalid.writeIvov,
    (record) => void set(record, into, get(record, "IVOV")),
    ...convert,
  );
}

export const drives = (record: RecordDevice, activation: Activation): boolean =>
  invalidAction(record, activation) !== OnInvalid.writeNothing && activation.writes !== false;

export const decideOutput: Step = (record, activation) => void (activation.writes = wantsOutput(record));
const isClosedLoop = (record: RecordDevice): boolean => get(record, "OMSL") === CLOSED_LOOP && !hasModel(record);

/** Finds an output record's VAL. `convert` brings it into range, and sets RVAL. */
export function desired(...convert: Step[]): Step[] {
  return [
    ...when(isClosedLoop, ...read("DOL", "VAL"), (record) => {
      if (get(record, "OIF") === INCREMENTAL) set(record, "VAL", numberIn(record, "VAL") + numberIn(record, "PVAL"));
    }),
    ...readModel,
    ...convert,
    checkAlarms,
    ...takeInvalidValue("VAL", ...convert),
  ];
}

export function output(from: string): Step[] {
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
