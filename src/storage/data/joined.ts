/** Several messages as the one value of a file that is written in one piece. */

import { type Datum, describeDatum, type Message } from "./datum.ts";
import { namedFields } from "./fields.ts";

/** The messages of a file of named values, as one mapping. */
export function mergedFields(messages: readonly Message[]): Map<string, Datum> {
  return new Map(messages.flatMap((message) => {
    if (message.value instanceof Map || message.names) return [...namedFields(message)];
    throw new Error(`such a file holds named values, but ${describeDatum(message.value)} came`);
  }));
}

/** Lists are joined, and so are mappings with no key in common. Otherwise the messages make a list. */
export function combined(messages: readonly Message[]): Datum {
  const values = messages.map((message) => message.form && message.names ? namedFields(message) : message.value);
  if (values.length === 1) return values[0];
  if (values.every(Array.isArray)) return values.flat();
  const entries = values.flatMap((value) => value instanceof Map ? [...value] : []);
  const isOne = values.every((value) => value instanceof Map) && new Map(entries).size === entries.length;
  return isOne ? new Map(entries) : values;
}
