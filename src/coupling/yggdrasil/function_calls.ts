/** Turns a model's channels into calls of its function, so that the loop around it is the same in every language. */

import type { ModelParams } from "../../devices/mod.ts";
import type { Channel } from "../../spec/mod.ts";
import { type Datum, describeDatum, dtypeOf, fieldsOf, type Message, NdArray } from "../../storage/mod.ts";
import type { Task } from "./activity.ts";
import { variablesOf } from "./companions.ts";
import type { Inlet, Outlet } from "./endpoint.ts";
import { type Framed, framed } from "./framing.ts";
import type { Stamped } from "./queue.ts";
import { conformed, isPlain, shaped, unwrapped } from "./shape.ts";

type Named = readonly [name: string, message: Message];

/** One message from each input. It makes one call, or one for each item of the arrays that are iterated over. */
interface Round {
  readonly stamp: number;
  readonly calls: number;
  readonly isIterated: boolean;
  readonly results: Message[][];
}

const itemsOf = (datum: Datum): Datum[] => datum instanceof NdArray ? datum.items() : fieldsOf({ value: datum }).fields;

export class FunctionCalls {
  readonly #inlets: readonly (readonly [string, Inlet])[];
  readonly #outlets: readonly (readonly [string, Outlet])[];
  readonly #iterated: readonly string[];
  readonly #mayIdle: boolean;
  /** The names in the function's signature. Only C and C++ name their results. */
  readonly #parameters: readonly string[];
  readonly #results: readonly string[];
  /** Messages for the next round, and those of channels outside the loop, by input. */
  readonly #held: (Stamped | undefined)[] = [];
  readonly #rounds: Round[] = [];
  readonly #last = new Map<Outlet, Stamped>();
  #count = 0;
  #ready: Framed[] | null = [];
  #handed = 0;

  constructor(
    params: ModelParams,
    inlets: readonly (readonly [string, Inlet])[],
    outlets: readonly (readonly [string, Outlet])[],
    [parameters, results]: readonly (readonly string[])[],
  ) {
    [this.#inlets, this.#outlets, this.#parameters, this.#results] = [inlets, outlets, parameters, results];
    this.#iterated = params.iter_function_over ?? [];
    this.#mayIdle = params.instances > 1 || params.server !== undefined;
  }

  get isClosed(): boolean {
    return this.#outlets.length > 0 && this.#outlets.every(([, { isClosed }]) => isClosed);
  }

  /** A call has been handed out whose results somebody still wants. */
  get isUnanswered(): boolean {
    return this.#rounds.length > 0 && !this.isClosed;
  }

  /** The arguments of the next calls, or null after the last. */
  async next(task: Task, thread: object, most: number): Promise<Framed[] | null> {
    if (this.#handed === this.#ready?.length) [this.#ready, this.#handed] = [await this.#gather(task, thread, most), 0];
    const calls = this.#ready?.slice(this.#handed, this.#handed + most) ?? null;
    this.#handed += calls?.length ?? 0;
    return calls;
  }

  /** Waits for one round, and adds those whose messages are there already. */
  async #gather(task: Task, thread: object, most: number): Promise<Framed[] | null> {
    const isLooped = this.#inlets.some(([, { options }]) => !options.outside_loop);
    const calls: Framed[] = [];
    while (calls.length < most && (isLooped || this.#count === 0) && !this.isClosed) {
      for (const [at, [name, inlet]] of this.#inlets.entries()) {
        const message = this.#held[at] ?? inlet.ahead?.() ??
          (calls.length > 0 ? undefined : await inlet.take(task, thread));
        if (message === undefined) return calls;
        if (message === null && this.#count === 0 && !this.#mayIdle) {
          throw new Error(`no message came on its input "${name}"`);
        }
        if (message === null) return await this.#finish(task, thread);
        this.#held[at] = message;
      }
      for (const call of this.#begin()) calls.push(call);
      if (this.#rounds[0].calls === 0) await this.#send(task, thread);
    }
    return calls.length > 0 ? calls : await this.#finish(task, thread);
  }

  /** Takes what one call gave. */
  async answer(results: Message[], task: Task, thread: object): Promise<void> {
    this.#rounds[0].results.push(results);
    while (this.#rounds.length > 0 && this.#rounds[0].results.length === this.#rounds[0].calls) {
      await this.#send(task, thread);
    }
  }

  #begin(): Framed[][] {
    const stamp = Math.max(0, ...this.#held.map((message) => message!.stamp));
    const given = this.#inlets.flatMap(([name, { options }], at) => {
      const message = this.#held[at]!;
      if (!options.outside_loop) this.#held[at] = undefined;
      return this.#variables(name, options, isPlain(options) ? message : shaped(message, options));
    });
    const byName = new Map(given);
    const isNamed = given.length === byName.size &&
      this.#parameters.slice(0, given.length).every((name) => byName.has(name));
    const names = isNamed && this.#parameters.length >= given.length
      ? this.#parameters.slice(0, given.length)
      : undefined;
    const args = names?.map((name): Named => [name, byName.get(name)!]) ?? given;
    const lists = args.map(([name, { value }], at) =>
      this.#iterated.includes(name) || this.#iterated.includes(this.#parameters[at]) ? itemsOf(value) : undefined
    );
    const lengths = new Set(lists.flatMap((items) => items?.length ?? []));
    if (lengths.size > 1) throw new Error(`the arrays of iter_function_over have ${[...lengths].join(" and ")} items`);
    const [calls = 1] = lengths;
    this.#count++;
    this.#rounds.push({ stamp, calls, isIterated: lengths.size > 0, results: [] });
    return Array.from(
      { length: calls },
      (_, call) => args.map(([, message], at) => lists[at] ? lists[at][call] : framed(message)),
    );
  }

  /** A message is one argument, unless its channel lists variables, or is the only one for several parameters. */
  #variables(channel: string, options: Channel, message: Message): Named[] {
    const vars = variablesOf(options);
    const { value } = message;
    const isSpread = !vars && this.#inlets.length === 1 && this.#parameters.length > 1 &&
      (value instanceof Map
        ? value.keys().every((key) => this.#parameters.includes(key))
        : Array.isArray(value) && value.length > 1);
    const { fields, names } = fieldsOf(message);
    if (isSpread) {
      return fields.map((field, at) => [(value instanceof Map ? names! : this.#parameters)[at], { value: field }]);
    }
    const typed = (value: Datum, at: number): Datum =>
      vars?.[at].datatype ? conformed(value, vars[at].datatype) : value;
    if (!vars || vars.length === 1) {
      return [[vars?.[0].name ?? channel, message.form ? message : { value: typed(unwrapped(value), 0) }]];
    }
    const places = vars.map(({ name }, at) =>
      vars.every(({ name }) => names?.includes(name)) ? names!.indexOf(name) : at
    );
    if (places.some((place) => place >= fields.length)) {
      throw new Error(`its input "${channel}" has ${vars.length} variables, but ${describeDatum(value)} came`);
    }
    return vars.map(({ name }, at) => [name, { value: typed(fields[places[at]], at) }]);
  }

  async #send(task: Task, thread: object): Promise<void> {
    const { stamp, results: each, isIterated } = this.#rounds.shift()!;
    const collected = (values: Datum[]): Message => ({
      value: values.every((value) => dtypeOf(value) && !(value instanceof NdArray)) ? NdArray.of(values) : values,
    });
    const variables = this.#outlets.map(([name, { options }]) =>
      variablesOf(options) ?? [{ name, datatype: undefined }]
    );
    const wanted = variables.flat().map(({ name }) => name);
    let results = !isIterated
      ? each[0]
      : (each[0] ?? wanted).map((_, at) => collected(each.map((one) => one[at].value)));
    // R gives several results as one vector.
    const only = results.length === 1 ? results[0].value : null;
    if (wanted.length > 1 && (Array.isArray(only) || only instanceof NdArray && only.shape[0] === wanted.length)) {
      results = itemsOf(only).map((value) => ({ value }));
    }
    const isWhole = this.#outlets.length === 1 && !this.#outlets[0][1].options.vars;
    if (!isWhole && wanted.every((name) => this.#results.includes(name))) {
      results = wanted.map((name) => results[this.#results.indexOf(name)]);
    }
    if (!isWhole && wanted.length > 0 && results.length !== wanted.length) {
      throw new Error(`its function gave ${results.length} results for the ${wanted.length} variables of its outputs`);
    }
    let taken = 0;
    for (const [at, [, outlet]] of this.#outlets.entries()) {
      const parts = isWhole ? results : variables[at].map(({ datatype }) => {
        const result = results[taken++];
        return datatype ? { ...result, value: conformed(result.value, datatype) } : result;
      });
      const message = { ...parts.length === 1 ? parts[0] : { value: parts.map(({ value }) => value) }, stamp };
      const sent = isPlain(outlet.options) ? message : shaped(message, outlet.options);
      if (outlet.options.outside_loop) this.#last.set(outlet, sent);
      else await outlet.put(sent, task, thread);
    }
  }

  async #finish(task: Task, thread: object): Promise<null> {
    for (const [outlet, message] of this.#last) await outlet.put(message, task, thread);
    this.#last.clear();
    return null;
  }
}
