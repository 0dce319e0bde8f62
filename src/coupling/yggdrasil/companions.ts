/** A C array's size is in further parameters, which are known by their names. In a message it travels with the array. */

import type { Channel } from "../../spec/mod.ts";

export const COMPANIONS = ["length", "ndim", "shape"] as const;
export type Companion = typeof COMPANIONS[number];

export function companionNames(array: string, what: Companion, lengthMap: Channel["length_map"] = {}): string[] {
  return [`${what}_${array}`, `${array}_${what}`, ...what === "length" ? [`${array}_len`, lengthMap[array]] : []];
}

/** A channel's variables, without those that only tell another's size. */
export function variablesOf({ vars, length_map }: Channel): Channel["vars"] {
  const sizes = vars?.flatMap(({ name }) => COMPANIONS.flatMap((what) => companionNames(name, what, length_map)));
  return vars?.filter(({ name }) => !sizes!.includes(name));
}
