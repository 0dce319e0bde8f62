// Channel Access 4.13, as its protocol specification gives it. Everything is big-endian.

export const MINOR_VERSION = 13;
export const HEADER_BYTES = 16;
const EXTENDED_HEADER_BYTES = 24;

export const Command = {
  VERSION: 0,
  EVENT_ADD: 1,
  EVENT_CANCEL: 2,
  WRITE: 4,
  SEARCH: 6,
  EVENTS_OFF: 8,
  EVENTS_ON: 9,
  READ_SYNC: 10,
  ERROR: 11,
  CLEAR_CHANNEL: 12,
  BEACON: 13,
  NOT_FOUND: 14,
  READ_NOTIFY: 15,
  CREATE_CHANNEL: 18,
  WRITE_NOTIFY: 19,
  CLIENT_NAME: 20,
  HOST_NAME: 21,
  ACCESS_RIGHTS: 22,
  ECHO: 23,
  CREATE_FAILED: 26,
  SERVER_DISCONNECT: 27,
} as const;

/** The ECA_ codes. */
export const Code = {
  NORMAL: 1,
  TOO_LARGE: 72,
  BAD_TYPE: 114,
  INTERNAL: 142,
  GET_FAILED: 152,
  PUT_FAILED: 160,
  BAD_COUNT: 176,
  BAD_MONITOR: 242,
  PUT_IN_PROGRESS: 362,
  NO_WRITE_ACCESS: 376,
} as const;

/** The client has broken the protocol, and loses its connection. */
export class Violation extends Error {
  readonly code: number;

  constructor(message: string, code: number = Code.INTERNAL) {
    super(message);
    this.code = code;
  }
}

/** What `type`, `count` and the two parameters mean depends on the command. */
export interface Header {
  readonly command: number;
  readonly type: number;
  readonly count: number;
  readonly p1: number;
  readonly p2: number;
}

export interface Message extends Header {
  /** Where in its buffer the payload lies. */
  readonly start: number;
  readonly end: number;
}

/** The message whose header begins at `at`, if all of that header lies before `filled`. Its payload may not. */
export function readMessage(view: DataView, at: number, filled: number): Message | undefined {
  if (at + HEADER_BYTES > filled) return undefined;
  const extended = view.getUint16(at + 2) === 0xffff;
  const start = at + (extended ? EXTENDED_HEADER_BYTES : HEADER_BYTES);
  if (start > filled) return undefined;
  return {
    command: view.getUint16(at),
    type: view.getUint16(at + 4),
    count: extended ? view.getUint32(at + 20) : view.getUint16(at + 6),
    p1: view.getUint32(at + 8),
    p2: view.getUint32(at + 12),
    start,
    end: start + (extended ? view.getUint32(at + 16) : view.getUint16(at + 2)),
  };
}

const FIRST_BYTES = 4096;
/** A buffer that grew beyond this is not kept. */
const MOST_KEPT_BYTES = 2 ** 20;

/** Messages, one after another, ready to be sent. */
export class MessageWriter {
  bytes: Uint8Array = new Uint8Array(FIRST_BYTES);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;

  get written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Adds a message with a payload of zeros, and gives where that begins. It may replace `bytes` and `view`. */
  add(command: number, type: number, count: number, p1: number, p2: number, payloadBytes = 0): number {
    const size = payloadBytes + 7 & ~7;
    const extended = size >= 0xffff || count >= 0xffff;
    const headerBytes = extended ? EXTENDED_HEADER_BYTES : HEADER_BYTES;
    const at = this.#extend(headerBytes + size);
    const { view } = this;
    view.setUint16(at, command);
    view.setUint16(at + 2, extended ? 0xffff : size);
    view.setUint16(at + 4, type);
    view.setUint16(at + 6, extended ? 0 : count);
    view.setUint32(at + 8, p1);
    view.setUint32(at + 12, p2);
    if (extended) {
      view.setUint32(at + 16, size);
      view.setUint32(at + 20, count);
    }
    return at + headerBytes;
  }

  append(messages: Uint8Array): void {
    const at = this.#extend(messages.length);
    this.bytes.set(messages, at);
  }

  /** Takes back all from `at` on. */
  cut(at = 0): void {
    if (at === 0 && this.bytes.length > MOST_KEPT_BYTES) this.#use(new Uint8Array(FIRST_BYTES));
    else this.bytes.fill(0, at, this.length);
    this.length = at;
  }

  #extend(more: number): number {
    const at = this.length;
    if (at + more > this.bytes.length) {
      const bytes = new Uint8Array(Math.max(2 * this.bytes.length, at + more + FIRST_BYTES));
      bytes.set(this.written);
      this.#use(bytes);
    }
    this.length += more;
    return at;
  }

  #use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

const encoder = new TextEncoder();
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const latin1 = new TextDecoder("latin1");

/** The text up to the first NUL. Older clients send Latin-1. */
export function readText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return utf8.decode(text);
  } catch {
    return latin1.decode(text);
  }
}

/** Writes as much as leaves room for a NUL in `size` bytes, which must be zeros. */
export function writeText(bytes: Uint8Array, at: number, size: number, text: string): void {
  encoder.encodeInto(text, bytes.subarray(at, at + size - 1));
}

/** Adds an error message, which quotes the header of the request that caused it. */
export function writeError(out: MessageWriter, request: Message, code: number, text: string, cid: number): void {
  const { command, type, count, p1, p2, start, end } = request;
  const size = Math.min(3 * text.length + 1, 512);
  const at = out.add(Command.ERROR, 0, 0, cid, code, HEADER_BYTES + size);
  [command, Math.min(end - start, 0xfff8), type, Math.min(count, 0xffff), p1 >>> 16, p1, p2 >>> 16, p2]
    .forEach((word, index) => out.view.setUint16(at + 2 * index, word));
  writeText(out.bytes, at + HEADER_BYTES, size, text);
}
