import { DevalueError, parse, stringify } from "npm:devalue@6.0.4";
import { RunError } from "../../spec/mod.ts";
import type { ComponentSnapshot } from "../snapshot.ts";
import type { Tables } from "../tables.ts";

// Both ends have compiled the same system, so components go by rank and ports by number.

/** A process that runs some of the components. */
export interface Remote {
  readonly ranks: readonly number[];
  ask(request: Request): void;
  /** Waits for the answer to what it was last asked. Undefined if a new process has taken its place instead. */
  answer(): Answer | undefined;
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

/** One update. An output without a value was sent again as it was. */
export type Update = Carried & { readonly outputs: readonly (readonly [port: number, value?: unknown])[] };

/** For a process that joins after the run's start: a component, and its update in this tick if that has been made. */
export interface Handover {
  readonly rank: number;
  readonly snapshot: ComponentSnapshot;
  readonly made?: Update;
}

/** As much of a tick as one process can do without another. */
export interface Request {
  readonly time: number;
  readonly members: readonly Member[];
  /** Outputs of other processes that have changed. */
  readonly values: readonly (readonly [port: number, value: unknown])[];
  /** Its own that a fault now holds at a value, or has let go. */
  readonly forced: readonly (readonly [port: number, value: unknown])[];
  /** In the first. */
  readonly start?: { readonly seed: number; readonly handovers: readonly Handover[] };
}

export type Outcome = Update | { readonly failure: string };

/** By rank. */
export type Answer = ReadonlyMap<number, Outcome>;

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

export function takeCarried({ turn, agenda }: Tables, rank: number, { state, draws, wakeUp }: Carried): void {
  if (state !== undefined) turn.allStates[rank] = decode(state);
  turn.random.restore(rank, draws);
  agenda.set(rank, wakeUp);
}

/** Leaves the tables as the device's own `update` would have. */
export function takeUpdate(tables: Tables, rank: number, update: Update): void {
  takeCarried(tables, rank, update);
  for (const [port, value = tables.ports.written(port)] of update.outputs) tables.ports.write(port, value);
}
