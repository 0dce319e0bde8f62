import { type CalcStatement, evaluate, parseCalc } from "../../spec/mod.ts";
import { get, numberIn, type RecordDevice, set } from "./fields.ts";

const MOST_CALCS_KEPT = 10_000;
const calcs = new Map<string, CalcStatement[]>();

/** Runs the expression in `field`, with its assignments, and sets `into` to the result. */
export function calculate(record: RecordDevice, field: string, into: string): void {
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
