import type { Place } from "./problems.ts";

/** What a command or a route does to the device. Texts are templates, in which `{NAME}` is an argument or a signal. */
export interface Action {
  /** Values by signal, written in order. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Has the device updated although nothing is written. */
  readonly interrupt?: boolean;
  /** Answers only when the writes have taken full effect, as at the end of a move. */
  readonly wait?: boolean;
}

/** Something sent to a TCP client: once, or again and again. */
export interface LineReply {
  readonly reply?: string;
  /** Each character of the pattern and of the reply is one byte, and nothing is stripped. */
  readonly binary?: boolean;
  /** Virtual nanoseconds. */
  readonly every?: number;
  readonly times?: number | string;
  /** Leaves out the one that would be sent at once. */
  readonly skip_first?: boolean;
}

export interface LineCommand extends Action, LineReply {
  readonly match: string;
  /** A question about the devices inside a system, in place of a reply. */
  readonly system?: "ids" | "wiring" | "describe" | "interrupt";
}

export interface LineTable {
  /** What is sent for each reply, which `%b` stands for. */
  readonly format: string;
  readonly unknown: string;
  readonly error: string;
  /** Ends every command. Without it, the ends are found from the patterns. */
  readonly terminator?: string;
  readonly on_connect: readonly LineReply[];
  readonly commands: readonly LineCommand[];
}

export interface Route extends Action {
  readonly method: string;
  readonly path: string;
  readonly reply?: unknown;
}

export interface RouteTable {
  readonly routes: readonly Route[];
}

export interface PushTable {
  /** The most messages that wait for a client. */
  readonly queue: number;
  readonly messages: readonly { readonly on: string; readonly parts: readonly unknown[] }[];
}

interface Served<Transport, Table> {
  /** Its key under `listen`. */
  readonly name: string;
  readonly transport: Transport;
  readonly host: string;
  /** 0 for any free one. */
  readonly port: number;
  /** The built-in protocol that the table starts from. */
  readonly protocol?: string;
  readonly table: Table;
  /** The keys that the files gave. */
  readonly given: Readonly<Record<string, unknown>>;
  readonly at?: Place;
}

/** A port on which a device is served, with the table of its protocol. */
export type ListenerSpec = Served<"tcp", LineTable> | Served<"http", RouteTable> | Served<"zmq", PushTable>;

/** Values of a record's fields, as a `.db` file would give them. */
type GivenFields = Readonly<Record<string, number | string>>;

/** A record that stands for one signal. */
export interface SignalRecordSpec {
  readonly type: string;
  readonly signal: string;
  readonly fields?: GivenFields;
  /** With false, a put completes at once and not when the write has taken full effect. */
  readonly wait?: boolean;
}

/** The PV names that a file gives a device. */
export interface EpicsSpec {
  /** Of the device as a whole: a motor's record, a camera's areaDetector, or the record of its main signal. */
  readonly pv?: string;
  readonly aliases?: readonly string[];
  /** Of that record; for a camera, the first values of its PVs. */
  readonly fields?: GivenFields;
  /** Which areaDetector driver a camera is. Without it, it suits the clients of both. */
  readonly driver?: "sim" | "aravis";
  /** Other names for `cam1:`, `HDF1:`, `image1:` and `CB1:`. */
  readonly suffixes?: Readonly<Partial<Record<"cam" | "hdf" | "image" | "buffer", string>>>;
  /** What comes before the names of `records`. */
  readonly prefix?: string;
  /** The same with a colon after it, as tickit has it. */
  readonly ioc_name?: string;
  /** An absolute path. Its records supply fields such as EGU, with the macro `device` set to `ioc_name`. */
  readonly db_file?: string;
  readonly records: Readonly<Record<string, SignalRecordSpec>>;
}

export function recordPrefix({ prefix, ioc_name }: Partial<EpicsSpec>): string {
  return prefix ?? (ioc_name === undefined ? "" : `${ioc_name}:`);
}

/** Whether only this machine can reach the host. */
export function isLoopback(host: string): boolean {
  return /^(127(\.\d+){3}|::1|localhost)$/.test(host);
}

/** `HOST:PORT`, with an IPv6 address in brackets. */
export function hostAndPort(host: string, port: number): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}
