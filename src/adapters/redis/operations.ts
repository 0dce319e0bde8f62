import { Buffer } from "node:buffer";
import { type BecMessage, decode, encode } from "./codec.ts";

export type Command = [name: string, ...args: (string | number | Buffer)[]];

/** Commands that go together, and what their replies mean. */
export interface Operation<Result> {
  readonly commands: Command[];
  /** From the first command's reply. */
  result(reply: never): Result;
}

export interface StreamEntry {
  readonly id: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

export interface Keeping {
  /** Seconds after which the key is deleted. */
  readonly expire?: number;
  /** The most items to keep. A stream may keep a few more. */
  readonly maxSize?: number;
}

export interface Alarm {
  readonly severity: typeof SEVERITIES[number];
  readonly message: string;
  readonly type?: string;
  readonly device?: string;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

export type RawEntry = [id: Buffer, fields: Buffer[]];
export type LogLevel = "trace" | "debug" | "info" | "success" | "warning" | "error" | "critical";

const SEVERITIES = ["warning", "minor", "major"] as const;
const LOG_LINES_KEPT = 10_000;

/** Bytes go as they are. */
function packed(value: unknown): Buffer {
  const { buffer, byteOffset, length } = value instanceof Uint8Array ? value : encode(value);
  return Buffer.from(buffer, byteOffset, length);
}

export function entryOf([id, flat]: RawEntry, read: (bytes: Buffer) => unknown = decode): StreamEntry {
  const pairs = flat.flatMap((name, at) => at % 2 === 0 ? [[String(name), read(flat[at + 1])]] : []);
  return { id: String(id), fields: Object.fromEntries(pairs) };
}

const entries = (reply: RawEntry[]): StreamEntry[] => reply.map((entry) => entryOf(entry));
const asking = <Result>(result: (reply: never) => Result, ...commands: Command[]) => ({ commands, result });
const telling = (...commands: Command[]): Operation<void> => ({ commands, result: () => {} });
const expiry = (key: string, seconds?: number): Command[] =>
  seconds === undefined ? [] : [["pexpire", key, Math.ceil(1000 * seconds)]];
const counting = (count?: number): (string | number)[] => count === undefined ? [] : ["COUNT", count];

/** What a connector does at once, and a pipeline later. A value is a BEC message, any plain data, or bytes. */
export class Operations {
  /** Gives the number of subscribers that got it. */
  publish(channel: string, value: unknown): Operation<number> {
    return asking(Number, ["publish", channel, packed(value)]);
  }

  set(key: string, value: unknown, { expire }: Pick<Keeping, "expire"> = {}): Operation<void> {
    return telling(["set", key, packed(value), ...expire === undefined ? [] : ["PX", Math.ceil(1000 * expire)]]);
  }

  /** The key is also the channel. */
  setAndPublish(key: string, value: unknown, options?: Pick<Keeping, "expire">): Operation<void> {
    const bytes = packed(value);
    return telling(...this.set(key, bytes, options).commands, ...this.publish(key, bytes).commands);
  }

  /** Undefined for a missing key. */
  get(key: string): Operation<unknown> {
    return asking((reply: Buffer | null) => reply ? decode(reply) : undefined, ["get", key]);
  }

  /** False for a missing key. */
  expire(key: string, seconds: number): Operation<boolean> {
    return asking(Boolean, ...expiry(key, seconds));
  }

  keys(pattern: string): Operation<string[]> {
    return asking((reply: Buffer[]) => reply.map(String).sort(), ["keys", pattern]);
  }

  /** Gives the number of keys that there were. */
  delete(key: string, ...others: string[]): Operation<number> {
    return asking(Number, ["del", key, ...others]);
  }

  lpush(key: string, value: unknown, { maxSize, expire }: Keeping = {}): Operation<void> {
    const trim: Command[] = maxSize ? [["ltrim", key, 0, maxSize - 1]] : [];
    return telling(["lpush", key, packed(value)], ...trim, ...expiry(key, expire));
  }

  rpush(key: string, value: unknown, { maxSize, expire }: Keeping = {}): Operation<void> {
    const trim: Command[] = maxSize ? [["ltrim", key, -maxSize, -1]] : [];
    return telling(["rpush", key, packed(value)], ...trim, ...expiry(key, expire));
  }

  lset(key: string, index: number, value: unknown): Operation<void> {
    return telling(["lset", key, index, packed(value)]);
  }

  /** Both ends are included, and -1 is the last. */
  lrange(key: string, start: number, end: number): Operation<unknown[]> {
    return asking((reply: Buffer[]) => reply.map(decode), ["lrange", key, start, end]);
  }

  /** Gives the entry's id. BEC's own streams have the one field `data`. */
  xadd(key: string, fields: Readonly<Record<string, unknown>>, { maxSize, expire }: Keeping = {}): Operation<string> {
    const flat = Object.entries(fields).flatMap(([name, value]) => [name, packed(value)]);
    return asking(
      String,
      ["xadd", key, ...maxSize ? ["MAXLEN", "~", maxSize] : [], "*", ...flat],
      ...expiry(key, expire),
    );
  }

  /** Between two ids, both included. */
  xrange(key: string, from = "-", to = "+", count?: number): Operation<StreamEntry[]> {
    return asking(entries, ["xrange", key, from, to, ...counting(count)]);
  }

  /** The entries after an id. */
  xread(key: string, after = "0-0", count?: number): Operation<StreamEntry[]> {
    const found = (reply: [Buffer, RawEntry[]][] | null): StreamEntry[] => entries(reply?.[0][1] ?? []);
    return asking(found, ["xread", ...counting(count), "STREAMS", key, after]);
  }

  /** A stream's newest entries, oldest first. */
  getLast(key: string, count = 1): Operation<StreamEntry[]> {
    return asking((reply: RawEntry[]) => entries(reply).reverse(), ["xrevrange", key, "+", "-", "COUNT", count]);
  }

  raiseAlarm({ severity, message, type = "Alarm", device, metadata }: Alarm): Operation<void> {
    const alarm: BecMessage = {
      $type: "AlarmMessage",
      metadata,
      severity: SEVERITIES.indexOf(severity),
      info: {
        id: crypto.randomUUID(),
        error_message: message,
        compact_error_message: message,
        exception_type: type,
        device,
      },
    };
    return this.setAndPublish("user/alarms", alarm);
  }

  log(level: LogLevel, message: string | Readonly<Record<string, unknown>>): Operation<string> {
    const data: BecMessage = { $type: "LogMessage", log_type: level, log_msg: message };
    return this.xadd("user/log", { data }, { maxSize: LOG_LINES_KEPT });
  }
}
