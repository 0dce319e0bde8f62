import type { Gate } from "./gate.ts";
import type { DeviceSignals } from "./tables/device_signals.ts";

/** Takes lines for the user. With `debug`, the user wants to see every update and request. */
export type Log = ((line: string) => void) & { debug?: (line: string) => void };

/** What a protocol needs to serve one device. */
export interface Service {
  readonly signals: DeviceSignals;
  readonly gate: Gate;
  /** Each line is said to be the device's. */
  readonly log: Log;
}

/** An open port with its clients. */
export interface OpenPort {
  readonly port: number;
  readonly clients: number;
  /** Frees the port, and drops every client. */
  close(): Promise<void>;
}

/** Opens a port, at first and again after a disconnect. Throws if it cannot. */
export type Bind = (host: string, port: number) => Promise<OpenPort>;
