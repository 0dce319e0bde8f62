import type { Device } from "../../kernel/mod.ts";
import {
  checkCalc,
  type FieldLink,
  fieldsOf,
  type FieldValue,
  type FieldValues,
  parseLink,
  type RecordAlarm,
  type RecordLink,
  toFieldValue,
  typeOfField,
} from "../../spec/mod.ts";
import type { LinkMessage, LinkNews } from "./messages.ts";

/** One processing of a record, under way. */
export interface Activation {
  readonly id: number;
  readonly chain: string;
  readonly caller?: { readonly name: string; readonly id: number };
  /** A put waits for it. */
  put?: boolean;
  /** The next of its record type's steps. */
  step: number;
  alarm: RecordAlarm;
  /** It waits for a linked record to return. */
  calling?: boolean;
  /** Linked records that have not finished. */
  owed: number;
  /** It has met a delay, which ends at this time. From then on the record counts as busy. */
  until?: number;
  /** It begins when the record is no longer busy. */
  queued?: boolean;
  /** Whether the output is to be written. */
  writes?: boolean;
  /** VAL before the input was read, if it is to be smoothed. */
  before?: number;
}

export interface State {
  /** Those that are not at their initial values. TIME is the virtual time of the last processing. */
  fields: Record<string, FieldValue>;
  activations: Activation[];
  lastId: number;
  outbox: LinkMessage[];
  serial: number;
  /** By linked record, the last news that was heard, and for those that are not wired, their fields. */
  heard: Record<string, number>;
  remote: Record<string, LinkNews>;
  /** The fields that hold CP links, and for each of these and for the model, what it last gave. */
  following: string[];
  seen: Record<string, unknown>;
  updates: number;
  scanAt: number;
  /** When a bo's HIGH ends. */
  releaseAt: number | null;
  /** When it next processes for a CP link that has changed, and how often it has done so at `changedAt`. */
  followAt: number | null;
  changedAt: number;
  changes: number;
}

export interface Params {
  readonly record_type: string;
  readonly name?: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

export type RecordDevice = Device<Params, State, Record<string, unknown>, { value: unknown; links: unknown }>;

type Holder = Pick<RecordDevice, "params" | "state">;

const links = new Map<string, FieldLink>();

function readFrom(type: string | undefined, fields: FieldValues, field: string): FieldValue {
  return fields[field] ?? (type ? fieldsOf(type).get(field)?.initial : undefined) ?? 0;
}

export function get({ params, state }: Holder, field: string): FieldValue {
  return readFrom(params.record_type, state.fields, field);
}

export function numberIn(record: Holder, field: string): number {
  return get(record, field) as number;
}

/** Whether its link carries RVAL in place of VAL. */
export function isRaw(record: Holder): boolean {
  return get(record, "DTYP") === "Raw Soft Channel";
}

/** Whether the record has the field and the field can take the value. */
export function set(record: Holder, field: string, value: FieldValue): boolean {
  const { params: { record_type }, state: { fields } } = record;
  const isList = record_type === "waveform" && field === "VAL";
  const type = typeOfField(record_type, field, (other) => get(record, other));
  if (!type) return false;
  const given = isList && type.base === "CHAR" && typeof value === "string"
    ? [...new TextEncoder().encode(value), 0]
    : typeof value === "object"
    ? value
    : [value];
  const items = given.slice(0, isList ? numberIn(record, "NELM") || 1 : 1).map((item) => toFieldValue(type, item));
  if (items.includes(undefined) || !isList && items.length === 0) return false;
  fields[field] = isList ? items as number[] : items[0]!;
  if (isList) fields.NORD = items.length;
  return true;
}

/** Sets a field for a client or another record's link. Throws if that may not be done. */
export function take(record: Holder, field: string, value: FieldValue): void {
  const definition = fieldsOf(record.params.record_type).get(field);
  if (!definition || definition.readOnly) throw new Error(`it has no field ${field} that can be written`);
  if (field === "CALC" || field === "OCAL") checkCalc(String(value));
  if (!set(record, field, value)) throw new Error(`${field} cannot be ${JSON.stringify(value)}`);
}

export function linkIn({ state }: Holder, field: string): FieldLink {
  const text = (state.fields[field] ?? "") as string;
  if (!links.has(text)) links.set(text, parseLink(text));
  return links.get(text)!;
}

/** What is known of the far end of a link. Undefined while it is not connected. */
export function peerOf(
  { params, state, inputs }: RecordDevice,
  link: RecordLink,
): Omit<LinkNews, "serial" | "messages"> | undefined {
  const wired = inputs[`@${link.record}`] as LinkNews | undefined;
  if (wired && wired.name === params.name) return { ...wired, fields: state.fields };
  return wired ?? state.remote[`${link.record}.${link.field}`];
}

/** A field at the far end of a link. With `asText`, a choice is its name. */
export function peerValue(
  { type, fields }: Pick<LinkNews, "type" | "fields">,
  field: string,
  asText = false,
): FieldValue {
  const value = readFrom(type, fields, field);
  if (!asText || typeof value !== "number") return value;
  if (!type) return fields[`${field}$`] ?? value;
  const { base, choices } = typeOfField(type, field, (other) => readFrom(type, fields, other)) ?? {};
  const digits = Math.max(0, Math.min(17, readFrom(type, fields, "PREC") as number));
  return choices?.[value] ?? (base === "DOUBLE" ? value.toFixed(digits) : value);
}
