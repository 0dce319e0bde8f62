import type { Gate } from "../../gate.ts";
import type { Pv } from "../pv.ts";

/** What the protocol needs of the simulation that it serves. */
export interface Host {
  /** Virtual time 0, in whole seconds and nanoseconds since 1990. */
  readonly epoch: readonly [seconds: number, ns: number];
  /** Undefined also while its device is disconnected or silent. `client` is the same for one client's channels. */
  find(name: string, client?: object): Pv | undefined;
  gateOf(pv: Pv): Gate;
  /** Brings the virtual time up to date. */
  catchUp(): void;
  /** Calls back when the writes so far have had all the effects that take no time. */
  whenSettled(callback: () => void): void;
  /** Some clients hide a refused put from their users. */
  refused(pv: Pv, reason: string): void;
  debug?(line: string): void;
}
