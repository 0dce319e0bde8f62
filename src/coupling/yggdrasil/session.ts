/** Serves the requests of one process. Each of its threads has a connection, on which it asks one thing at a time. */

import type { ModelParams } from "../../devices/mod.ts";
import {
  conversionBetween,
  convert,
  type Datatype,
  describeFailure,
  RunError,
  streamSchemas,
  suggest,
} from "../../spec/mod.ts";
import {
  bytesOf,
  DTYPES,
  fieldsOf,
  inUnits,
  isText,
  jsonText,
  type Message,
  parseFormat,
  writeFormatted,
} from "../../storage/mod.ts";
import type { Task } from "./activity.ts";
import type { Inlet, Outlet } from "./endpoint.ts";
import { type Framed, framed, messageIn } from "./framing.ts";
import { FunctionCalls } from "./function_calls.ts";
import { sizeOf, type Stamped } from "./queue.ts";
import { dtypeFor, isPlain, type Shape, shaped, unwrapped } from "./shape.ts";
import { unitProduct } from "./unit_product.ts";

/**
 * A request is a list that starts with one of these.
 * - OPEN, role, name, format to send, format to receive, whether as columns, units of time, and perhaps the fields'
 *   names and units, and the datatypes to send and to receive, as JSON → its number, and its layout
 * - OPEN, "function", the names of the parameters, and of the results → the same
 * - SEND, number, value, stamp, whether to answer → whether anybody still reads
 * - RECEIVE, number, the most messages, time-out in seconds, whether as text → stamp, message, stamp…; null at the end
 * - END, number
 * - CONVERT, units, other units, value → the value in those; NaN if they measure different things
 * - MULTIPLY, units, other units, 1 or -1 → the units of the product or quotient, and those to put its right side in
 */
const [OPEN, SEND, RECEIVE, END, CONVERT, MULTIPLY] = Array(6).keys();
/** In a layout, which tells C what its arguments are: a dtype's number, and these, and WIDTH for each of text's bytes. */
const [ARRAY, GENERIC, SHAPED, WIDTH] = [32, 64, 128, 256];
const MOST_BYTES_AHEAD = 1 << 18;

interface Opened {
  readonly name: string;
  readonly inlet?: Inlet;
  readonly outlet?: Outlet;
  readonly calls?: FunctionCalls;
  /** Undefined where messages pass as they are. */
  readonly receives?: Shape;
  readonly sends?: Shape;
  readonly timeUnits?: string;
}

function layoutOf({ format_str, datatype }: Shape = {}): number[] {
  if (format_str) {
    return parseFormat(format_str).fields.map(({ dtype, width }) =>
      DTYPES.indexOf(dtype) + (dtype === "bytes" ? width * WIDTH : 0)
    );
  }
  const codeOf = (type: Datatype): number => {
    const dtype = dtypeFor(type) ?? (type.units || type.type?.endsWith("darray") ? "float64" : undefined);
    return dtype
      ? DTYPES.indexOf(dtype) + (type.type === "1darray" ? ARRAY : type.type === "ndarray" ? ARRAY + SHAPED : 0)
      : GENERIC;
  };
  if (!datatype) return [];
  return Array.isArray(datatype.items) ? datatype.items.map(codeOf) : [codeOf(datatype)];
}

function datatypeIn(json: string): Datatype {
  const { data, error } = streamSchemas().datatype.safeParse(JSON.parse(json));
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new Error(`it opened a channel with the datatype ${json}: ${[...path, message].join(" ")}`);
}

function asText(message: Message): Uint8Array {
  const value = unwrapped(message.value);
  if (isText(value)) return bytesOf(value);
  return bytesOf(message.format ? writeFormatted(fieldsOf(message).fields, message.format) : jsonText(message.value));
}

export class Session {
  readonly inlets = new Map<string, Inlet>();
  readonly outlets = new Map<string, Outlet>();
  readonly #opened: Opened[] = [];
  /** The highest that it has been given. */
  #stamp = 0;

  constructor(readonly model: string, readonly params: ModelParams, readonly task: Task) {}

  get isInFunction(): boolean {
    return this.#opened.some(({ calls }) => calls?.isUnanswered);
  }

  /** Gives the reply, or undefined where there is none. A promise comes only where there is a wait. */
  handle(request: Framed, thread: object): Framed | undefined | Promise<Framed | undefined> {
    const [kind, id, ...rest] = request as Framed[];
    const opened = this.#opened[id as number];
    const fail = (cause: unknown): never => {
      const where = opened?.name ? `${this.task.name}:${opened.name}` : this.task.name;
      throw cause instanceof RunError ? cause : new RunError(`${where}: ${describeFailure(cause)}`, { cause });
    };
    try {
      if (kind === OPEN) return this.#open(id as string, rest);
      if (kind === RECEIVE) return this.#receive(opened, rest as [number, number | null, boolean], thread).catch(fail);
      if (kind === END) return void opened.outlet?.end();
      if (kind === CONVERT) {
        const conversion = conversionBetween(id as string, rest[0] as string);
        return conversion ? convert(rest[1] as number, conversion) : NaN;
      }
      if (kind === MULTIPLY) {
        const { units, rightIn } = unitProduct(id as string, rest[0] as string, rest[1] as 1 | -1);
        return [units, rightIn];
      }
      if (kind !== SEND) throw new Error("it sent a request that is not known");
      const reply = (): boolean | undefined => rest[2] ? !(opened.outlet ?? opened.calls)!.isClosed : undefined;
      return this.#send(opened, rest[0], rest[1] as number | null, thread)?.then(reply, fail) ?? reply();
    } catch (cause) {
      return fail(cause);
    }
  }

  #open(role: string, details: Framed[]): Framed {
    if (role === "function") {
      const { receives, sends, server } = this.params;
      const inlets = [...server ? [server.input] : [], ...Object.keys(receives)].map((name) =>
        [name, this.inlets.get(name)!] as const
      );
      const outlets = [...server ? [server.output] : [], ...Object.keys(sends)].map((name) =>
        [name, this.outlets.get(name)!] as const
      );
      return [
        this.#opened.push({ name: "", calls: new FunctionCalls(this.params, inlets, outlets, details as string[][]) }) -
        1,
        [],
      ];
    }
    const [written, sendFormat, receiveFormat, asArray, timeUnits] = details as [
      string,
      string,
      string,
      boolean,
      string,
    ];
    const [names, units] = (details.slice(5, 7) as (string | string[] | null)[]).map((list) =>
      typeof list === "string" ? list.split(",") : list
    );
    const name = written.startsWith(`${this.model}:`) ? written.slice(this.model.length + 1) : written;
    const find = <End>(ends: Map<string, End>, what: string): End => {
      if (ends.has(name)) return ends.get(name)!;
      throw new Error(
        `it opened the ${what} "${name}", which it does not have. ${suggest(name, ends.keys(), `Its ${what}s`)}`,
      );
    };
    const inlet = role === "output" ? undefined : find(this.inlets, role === "input" ? role : "channel");
    const outlet = role === "input" ? undefined : find(this.outlets, role === "output" ? role : "channel");
    const shapeOf = (options: Shape | undefined, format: string, datatype: Framed): Shape | undefined => {
      const shape = {
        ...options,
        ...names && { field_names: names },
        ...units && { field_units: units },
        ...datatype ? { datatype: datatypeIn(datatype as string) } : {},
        format_str: format || options?.format_str,
        as_array: asArray || options?.as_array,
      };
      return options && !isPlain(shape) ? shape : undefined;
    };
    const sends = shapeOf(outlet?.options, sendFormat, details[7]);
    const receives = shapeOf(inlet?.options, receiveFormat, details[8]);
    const id = this.#opened.push({ name, inlet, outlet, receives, sends, timeUnits }) - 1;
    return [id, layoutOf(sends), sends?.as_array === true];
  }

  #send(
    { outlet, calls, sends, timeUnits }: Opened,
    item: Framed,
    stamp: number | null,
    thread: object,
  ): void | Promise<void> {
    if (calls) return calls.answer((item as Framed[]).map(messageIn), this.task, thread);
    if (!outlet) throw new Error("it sent on an input");
    const { value, names, form } = messageIn(item);
    if (timeUnits && Array.isArray(value)) value[0] = inUnits(value[0], timeUnits);
    const message = { value, names, form, stamp: stamp ?? this.#stamp };
    return outlet.put(sends ? shaped(message, sends) : message, this.task, thread);
  }

  async #receive(
    { inlet, calls, receives }: Opened,
    [most, timeout, wantsText]: [number, number | null, boolean],
    thread: object,
  ): Promise<Framed> {
    if (calls) return (await calls.next(this.task, thread, most))?.flatMap((call) => [0, call]) ?? null;
    if (!inlet) throw new Error("it waits for a message on an output");
    let message: Stamped | null | undefined = await inlet.take(
      this.task,
      thread,
      timeout === null ? undefined : 1000 * timeout,
    );
    if (message === null) return null;
    const reply: Framed[] = [];
    for (
      let bytes = 0;
      message;
      message = reply.length < 2 * most && bytes < MOST_BYTES_AHEAD ? inlet.ahead?.() : undefined
    ) {
      this.#stamp = Math.max(this.#stamp, message.stamp);
      bytes += sizeOf(message.value);
      const given = receives ? shaped(message, receives) : message;
      reply.push(message.stamp, wantsText ? asText(given) : framed(given));
    }
    return reply;
  }
}
