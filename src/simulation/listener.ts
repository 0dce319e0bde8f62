/** A way for a listener to misbehave. A delay is virtual nanoseconds. */
export type ListenerFault = { kind: "late"; delay: number } | { kind: "silent" } | { kind: "disconnect" };

/** A socket through which the outside reaches a simulation. */
export interface Listener {
  /** Such as "http", "tcp" or "zmq". */
  readonly protocol: string;
  /** As a client would give it: a URL, or HOST:PORT. */
  readonly address: string;
  /** The component that it serves, if only one. */
  readonly device?: string;
  /** How many are connected now. */
  readonly clients: number;
  /**
   * Every device's listener has it. Late, it acts at once and answers after the delay; silent, it keeps its clients and
   * ignores them; disconnected, its port and clients are closed. Each call replaces the last, and undefined mends it.
   */
  impair?(fault: ListenerFault | undefined): void;
  /** The same for the part of one device, in a listener that serves many. */
  impairDevice?(device: string, fault: ListenerFault | undefined): void;
  close(): Promise<void>;
}
