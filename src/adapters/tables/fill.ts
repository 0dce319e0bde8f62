import { Buffer } from "node:buffer";
import { type Field, parseTemplate, type Template } from "../../config/mod.ts";
import { carriesFrames, type Frame } from "../../signals/mod.ts";
import { isMapping } from "../../spec/mod.ts";
import type { DeviceSignals } from "./device_signals.ts";
import { decimalIn, readNumber, writeNumber } from "./number_formats.ts";
import { pythonRepr } from "./python_text.ts";

/** What a request brought: groups of a pattern, segments of a path, a body. */
export type Arguments = ReadonlyMap<string, unknown>;

export const NO_ARGUMENTS: Arguments = new Map();

/** `{NAME[KEY]}` named an entry that is not there. */
export class MissingEntry extends Error {}

const NOT_ASCII = /[\x80-\uffff]/;

/** Text as UTF-8, with one character for each byte; and back. */
export const toBytes = (text: string): string => NOT_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
export const fromBytes = (bytes: string): string =>
  NOT_ASCII.test(bytes) ? Buffer.from(bytes, "latin1").toString() : bytes;

/** Fills the templates of one table from a request's arguments and the device's signals. */
export class Filler {
  readonly signals: DeviceSignals;
  readonly #templates = new Map<string, Template>();

  constructor(signals: DeviceSignals) {
    this.signals = signals;
  }

  text(template: string, args: Arguments): string {
    return this.#parse(template).map((piece) => typeof piece === "string" ? piece : this.#print(piece, args)).join("");
  }

  /** With one character for each byte. In a binary template, so is the text around the fields. */
  bytes(template: string, args: Arguments, binary = false): string {
    let bytes = "";
    for (const piece of this.#parse(template)) {
      const text = typeof piece === "string" ? piece : this.#print(piece, args);
      const raw = typeof piece === "string" ? binary : piece.format?.kind === "bytes" || binary && args.has(piece.name);
      bytes += raw ? text : toBytes(text);
    }
    return bytes;
  }

  /** Fills every text in a value. One that is a single field keeps that field's own type. */
  value(given: unknown, args: Arguments): unknown {
    if (Array.isArray(given)) return given.map((item) => this.value(item, args));
    if (isMapping(given)) {
      return Object.fromEntries(
        Object.entries(given).map(([key, item]) => [this.text(key, args), this.value(item, args)]),
      );
    }
    if (typeof given !== "string") return given;
    const field = this.#soleField(given);
    if (!field) return this.text(given, args);
    const value = this.#lookUp(field, args);
    if (!field.format) return value;
    if (!args.has(field.name) || field.format.kind === "text" && field.format.letter === "s") {
      return this.#print(field, args);
    }
    return readNumber(String(value), field.format);
  }

  /** Whether a value is just `{NAME}` of an argument that came as text, which a signal may take in another type. */
  isBareText(given: unknown, args: Arguments): boolean {
    const field = this.#soleField(given);
    return field !== undefined && !field.format && field.name !== "body" && args.has(field.name);
  }

  /** The frame, if a value is just `{NAME}` of a signal that carries frames. Anywhere else a frame is its outline. */
  frame(given: unknown): Frame | undefined {
    const field = this.#soleField(given);
    if (!field || field.format || field.key !== undefined) return undefined;
    const signal = this.signals.get(field.name);
    return carriesFrames(signal.description) ? signal.read() as Frame | undefined : undefined;
  }

  #soleField(given: unknown): Field | undefined {
    const [field, ...rest] = typeof given === "string" ? this.#parse(given) : [];
    return typeof field === "object" && rest.length === 0 ? field : undefined;
  }

  #parse(text: string): Template {
    let template = this.#templates.get(text);
    if (!template) this.#templates.set(text, template = parseTemplate(text));
    return template;
  }

  #lookUp({ name, key }: Field, args: Arguments): unknown {
    const value = args.has(name) ? args.get(name) : this.signals.read(name);
    if (key === undefined) return value;
    // A number is a group's only where the request has such a group.
    const entry = key !== "0" && args.has(key) ? String(args.get(key)) : key;
    if (typeof value === "object" && value !== null && Object.hasOwn(value, entry)) return Reflect.get(value, entry);
    throw new MissingEntry(`${name} has no "${entry.slice(0, 60)}"`);
  }

  #print(field: Field, args: Arguments): string {
    const { name, format } = field;
    const value = this.#lookUp(field, args);
    if (!format || format.kind === "text" && format.letter === "s") {
      const integer = typeof value === "number" && field.key === undefined && !args.has(name)
        ? Number.isInteger(value) && this.signals.isInteger(this.signals.get(name))
        : true;
      const text = typeof value === "string" ? value : pythonRepr(value, integer);
      return format ? text.slice(0, format.precision).padEnd(format.width) : text;
    }
    const number = typeof value === "string" ? decimalIn(value) : typeof value === "boolean" ? Number(value) : value;
    if (typeof number !== "number") throw new Error(`${name} is not a number`);
    return writeNumber(number, format);
  }
}
