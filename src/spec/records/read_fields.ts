import { ExpressionError, parseCalc } from "../expression/mod.ts";
import { suggest } from "../suggest.ts";
import { type FieldValue, type FieldValues, toFieldValue, typeOfField } from "./field_values.ts";
import { fieldsOf, SCAN } from "./record_types.ts";

const MOST_ELEMENTS = 2 ** 24;
const SECONDS: Readonly<Record<string, number>> = { second: 1, minute: 60, hour: 3600 };

/** A field that is wrong, and why. */
export interface FieldFault {
  readonly field: string;
  readonly message: string;
  readonly hint?: string;
}

/** The seconds between scans that a value of SCAN stands for, if it is periodic. Sites add periods of their own. */
export function scanPeriod(scan: string): number | undefined {
  const [, number, unit] = /^(\d*\.?\d+) *(?:(second|minute|hour)s?|Hz|Hertz)$/.exec(scan) ?? [];
  const period = unit ? Number(number) * SECONDS[unit] : 1 / Number(number);
  return period >= 1e-6 && period < Infinity ? period : undefined;
}

/** Throws an Error that says what is wrong with the text of a CALC or an OCAL. */
export function checkCalc(text: string): void {
  try {
    parseCalc(text);
  } catch (thrown) {
    throw thrown instanceof ExpressionError ? new Error(`${thrown.message} (character ${thrown.offset + 1})`) : thrown;
  }
}

/** The fields that a file gives a record, as the record holds them. Those that are wrong are reported and left out. */
export function readFields(
  type: string,
  given: Readonly<Record<string, unknown>>,
  report: (fault: FieldFault) => void = () => {},
): Record<string, FieldValue> {
  const table = fieldsOf(type);
  const values: Record<string, FieldValue> = {};
  const read = (field: string): FieldValue => values[field] ?? table.get(field)!.initial;
  // The type of VAL depends on the others.
  for (const field of Object.keys(given).sort((a, b) => Number(a === "VAL") - Number(b === "VAL"))) {
    const written = given[field] as FieldValues[string];
    const fieldType = typeOfField(type, field, read);
    if (!fieldType) {
      report({
        field,
        message: `a record of type ${type} has no field ${field}`,
        hint: suggest(field, table.keys(), "Fields"),
      });
    } else if (field === "SCAN" && !SCAN.choices!.includes(written as string) && scanPeriod(String(written))) {
      values.SCAN = written;
    } else if (field === "VAL" && type === "waveform") values.VAL = written;
    else {
      const value = typeof written === "object" ? undefined : toFieldValue(fieldType, written);
      const { choices = [] } = fieldType;
      if (value === undefined) {
        const named = choices.some(Boolean);
        const hint = named ? suggest(String(written), choices, "Choices") : undefined;
        report({
          field,
          message: `${field} cannot be "${written}": it takes ${named ? "a choice" : "a number"}`,
          hint,
        });
      } else if (field === "NELM" && !(Number(value) >= 0 && Number(value) <= MOST_ELEMENTS)) {
        report({ field, message: `NELM must be from 1 to ${MOST_ELEMENTS}, which is the limit` });
      } else {
        try {
          if ((field === "CALC" || field === "OCAL") && value !== "") checkCalc(String(written));
          values[field] = value;
        } catch (thrown) {
          report({ field, message: `${field} is not valid: ${(thrown as Error).message}` });
        }
      }
    }
  }
  return values;
}
