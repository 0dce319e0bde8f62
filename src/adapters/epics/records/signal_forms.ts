import { sizeOfShape } from "../../../numeric/mod.ts";
import { isCommand, isFrame, isIntegerSchema, type Signal, type SignalDescription } from "../../../signals/mod.ts";
import { type FieldValues, STATES, unwrap, z } from "../../../spec/mod.ts";
import type { Field, Value } from "../pv.ts";
import { arrayTypeOf, PixelCache } from "./pixels.ts";

/** The room for a list that has no fixed length. */
const LIST_ELEMENTS = 4096;
export const TEXT_BYTES = 16 * 1024;

/** How a signal's values look in a record. */
export interface Form {
  /** The record types for reading and for writing. */
  readonly types: readonly [input: string, output: string];
  readonly fields?: FieldValues;
  readonly field?: Pick<Field, "base" | "count" | "isText">;
  out(value: unknown): Value;
  in(value: Value): unknown;
}

const WAVEFORM = ["waveform", "waveform"] as const;
const same = (value: Value): unknown => value;
const toNumber = (value: unknown): number => Number(value ?? 0);

function choiceForm(choices: readonly unknown[]): Form | undefined {
  if (choices.length > STATES.length || choices.some((choice) => String(choice).length > 25)) return undefined;
  return {
    types: ["mbbi", "mbbo"],
    fields: Object.fromEntries(choices.map((choice, index) => [`${STATES[index]}ST`, String(choice)])),
    out: (value) => choices.indexOf(value) & 0xffff,
    in: (index) => choices[index as number] ?? index,
  };
}

const TEXT: Form = { types: ["stringin", "stringout"], out: (value) => String(value ?? ""), in: same };

const AS_JSON: Form = {
  types: WAVEFORM,
  field: { base: "CHAR", count: TEXT_BYTES, isText: true },
  out: (value) => JSON.stringify(value ?? null),
  in: (text) => JSON.parse(text as string),
};

/** By its schema, or where that allows anything, by its present value. */
export function formOf(signal: Signal, description: SignalDescription): Form {
  const schema = unwrap(description.schema);
  let value: unknown;
  try {
    value = signal.read();
  } catch {
    // It is taken for a number.
  }
  const kind = ["number", "boolean", "string"].includes(schema.type) ? schema.type : typeof (value ?? 0);
  if (kind === "boolean" || isCommand(description)) {
    return { types: ["bi", "bo"], fields: { ZNAM: "False", ONAM: "True" }, out: (on) => Number(!!on), in: Boolean };
  }
  if (schema instanceof z.ZodEnum) return choiceForm(schema.options) ?? TEXT;
  if (kind === "string") return TEXT;
  if (isFrame(value)) {
    const pixels = new PixelCache();
    const count = sizeOfShape(value.shape);
    const out = (frame: unknown): Value => isFrame(frame) ? pixels.of(frame) : [];
    return { types: WAVEFORM, field: { base: arrayTypeOf(value.dtype), count }, out, in: same };
  }
  const isNumbers = (item: z.ZodType): boolean => unwrap(item).type === "number";
  const length = schema instanceof z.ZodTuple && schema.def.items.every((item) => isNumbers(item as z.ZodType))
    ? schema.def.items.length
    : undefined;
  const listed = schema instanceof z.ZodArray
    ? isNumbers(schema.element as z.ZodType)
    : ArrayBuffer.isView(value) || Array.isArray(value) && value.every((item) => typeof item === "number");
  if (length !== undefined || listed) {
    const count = length ?? Math.max(LIST_ELEMENTS, (value as number[] | undefined)?.length ?? 0);
    return {
      types: WAVEFORM,
      field: { base: "DOUBLE", count },
      out: (list) => Array.from(list as number[] ?? []),
      in: same,
    };
  }
  if (kind !== "number" || ["object", "record", "array", "tuple"].includes(schema.type)) return AS_JSON;
  return { types: isIntegerSchema(schema) ? ["longin", "longout"] : ["ai", "ao"], out: toNumber, in: same };
}

/** The form in which a record of the type that a file names shows the signal. */
export function formAs(type: string, own: Form): Form {
  const isText = (type: string): boolean => type.startsWith("string");
  if (isText(type) === isText(own.types[0]) || own.field) return own;
  return isText(type) ? { ...TEXT, in: (text) => own.in(Number(text)) } : { ...own, out: toNumber, in: String };
}
