import { createHash } from "node:crypto";
import { DevalueError, parse, stringify } from "npm:devalue@6.0.4";
import type { Component } from "../../kernel/mod.ts";
import { RunError, type Spec, VERSION } from "../../spec/mod.ts";

// Both ends have compiled the same system, so components go by rank and ports by number.

/** From a process to a scheduler that it would join. */
export interface Offer {
  /** Its host and process id. */
  readonly place: string;
  readonly system: string;
  /** By name, a digest of each of its components. */
  readonly components: ReadonlyMap<string, string>;
}

/** What a component carries from one update to the next. Its state is left out where the other end has it. */
export interface Carried {
  readonly state?: string;
  readonly draws: number;
  readonly wakeUp: number;
}

export interface Member {
  readonly rank: number;
  readonly elapsed: number;
  /** Present if it is due. Otherwise it is updated only if one before it changes its inputs. */
  readonly due?: Carried & { readonly params?: Record<string, unknown> };
}

/** As much of a tick as one process can do without another. */
export interface Request {
  readonly time: number;
  readonly members: readonly Member[];
  /** Outputs of other processes that have changed. */
  readonly values: readonly (readonly [port: number, value: unknown])[];
  /** Its own that a fault now holds at a value, or has let go. */
  readonly forced: readonly (readonly [port: number, value: unknown])[];
  /** In the first. A run from a checkpoint also gives all that each component holds. */
  readonly start?: { readonly seed: number; readonly restored: ReadonlyMap<number, Restored> };
}

export type Restored = ReturnType<Component["snapshot"]> & { readonly wakeUp: number };

/** One update. An output without a value was sent again as it was. */
export type Update = Carried & { readonly outputs: readonly (readonly [port: number, value?: unknown])[] };

export type Answer = ReadonlyMap<number, Update | { readonly failure: string }>;

export type ToProcess = { readonly request: Request } | { readonly refusal: string } | { readonly end: string | null };
export type ToScheduler = { readonly offer: Offer } | { readonly answer: Answer };

/** In the encoding of checkpoints, which keeps what JSON loses: NaN, -0, typed arrays. */
export function encode(value: unknown): string {
  try {
    return stringify(value);
  } catch (thrown) {
    if (!(thrown instanceof DevalueError)) throw thrown;
    throw new RunError("to go between processes, a device's state and outputs must be plain data");
  }
}

export const decode: <Value>(text: string) => Value = parse;

const digest = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value, (key, it) => key === "at" && it?.file ? undefined : it)).digest(
    "base64url",
  )
    .slice(0, 16);

/** Of all that decides ranks and port numbers. */
export function systemDigest({ components, wires }: Spec): string {
  const outline = Array.from(components.values(), ({ name, type, unavailable }) => [name, type, !unavailable]);
  return digest([VERSION, outline, wires]);
}

export function componentDigest({ spec: { params, portNames } }: Component, firstPort: number): string {
  return digest([params, portNames, firstPort]);
}
