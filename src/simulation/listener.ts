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
  close(): Promise<void>;
}
