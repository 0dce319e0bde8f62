import type { Command } from "npm:commander@15.1.0";

/** One verb of the command line. */
export interface Verb {
  readonly name: string;
  readonly description: string;
  /** What follows `beamtwin NAME` in the help's example. */
  readonly example: string;
  /** Adds the arguments and flags. */
  declare(command: Command): void;
  /** May give an exit code other than 0. */
  run(args: string[], flags: never): Promise<number | void> | number | void;
}
