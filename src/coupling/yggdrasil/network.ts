/** Joins the components that pass streams: each input becomes a sink, and each output feeds the sinks that it is wired to. */

import { setImmediate } from "node:timers/promises";
import type {
  ConnectionParams,
  FileInputParams,
  FileOutputParams,
  ModelParams,
  TimesyncParams,
} from "../../devices/mod.ts";
import {
  type Channel,
  type ComponentSpec,
  describeFailure,
  type PortAddress,
  RunError,
  type Spec,
  STREAM_TYPES,
  type StreamStep,
} from "../../spec/mod.ts";
import { describeDatum, fieldsOf, NdArray, readJson } from "../../storage/mod.ts";
import { type Activity, Task } from "./activity.ts";
import { clientEnds, inletOf, outletOf, serverEnds } from "./endpoint.ts";
import { FileRecorder, readLots } from "./files.ts";
import { cycle, gather } from "./merge.ts";
import type { PythonFunctions } from "./python_functions.ts";
import { counted, dealt, Queue, type Sink, spread, type Stamped } from "./queue.ts";
import { Service } from "./rpc.ts";
import { Session } from "./session.ts";
import { partOf } from "./statement.ts";
import { throughSteps } from "./steps.ts";
import { Timesync } from "./timesync.ts";

export interface NetworkContext {
  readonly spec: Spec;
  readonly activity: Activity;
  readonly python: PythonFunctions;
  readonly log: (text: string) => void;
  readonly fail: (thrown: unknown) => void;
}

/** One process of a model, before it is started. `leave` closes its channels. */
export interface Seat {
  readonly session: Session;
  readonly copy: number;
  leave(): void;
  stopReading(): void;
}

export const addressOf = ({ component, port }: PortAddress): string => `${component}\n${port}`;

const servicesOf = ({ client_of = [], timesync = [] }: ModelParams): string[] => [...client_of, ...timesync];

/** Stands for a sink that is made later, since streams may run in circles. */
function deferred(make: () => Sink): Sink {
  let made: Sink | undefined;
  const sink = (): Sink => made ??= make();
  return {
    put: (message, task) => sink().put(message, task),
    end: () => sink().end(),
    get isClosed(): boolean {
      return sink().isClosed;
    },
  };
}

export class Network {
  readonly seats: Seat[] = [];
  readonly recorders = new Map<string, FileRecorder>();
  /** By address. */
  readonly inputs = new Map<string, Sink>();
  /** By address, for outputs that devices read, or that nothing does. */
  readonly toDevices = new Map<string, Queue>();
  /** The run is over, so files are read no further. */
  isStopped = false;
  readonly #context: NetworkContext;
  readonly #services = new Map<string, Service>();
  readonly #loops: (() => void)[] = [];

  constructor(context: NetworkContext) {
    this.#context = context;
  }

  /** Whether the component passes streams. A file that is played in time is an ordinary device to its readers. */
  has(name: string): boolean {
    const { type, params } = this.#context.spec.components.get(name)!;
    return STREAM_TYPES.includes(type) && params.period === undefined && params.time_column === undefined;
  }

  async build(components: readonly ComponentSpec[]): Promise<void> {
    for (const { name, type, params } of components) {
      if (type !== "timesync" && !params.server) continue;
      const clients = components.filter((other) => servicesOf(other.params as ModelParams).includes(name));
      this.#services.set(name, new Service(name, clients.map(({ name }) => name), type === "timesync"));
    }
    for (const { name, type, params } of components) {
      if (type === "yggdrasil") this.#addModel(name, params as ModelParams);
      if (type === "connection") this.#addConnection(name, params as ConnectionParams);
      if (type === "file-input" && this.has(name)) this.#addReader(name, params as FileInputParams);
      if (type === "file-output") await this.#addRecorder(name, params as FileOutputParams);
    }
    for (const { name, type, params } of components) {
      if (type !== "timesync") continue;
      const members = this.seats.filter(({ session }) => session.params.timesync?.includes(name));
      const models = new Map(members.map(({ session }) => [session.task.name, session.model]));
      const server = new Timesync(params as TimesyncParams, models, this.#context.python);
      if (models.size > 0) this.#loop(name, (task) => server.serve(this.#services.get(name)!.requests, task));
    }
  }

  start(): void {
    for (const recorder of this.recorders.values()) recorder.open();
    for (const start of this.#loops) start();
  }

  #loop(name: string, run: (task: Task) => Promise<void>, feedsOne = false): void {
    const { activity, fail } = this.#context;
    this.#loops.push(() => {
      const task = new Task(activity, name, feedsOne);
      run(task).then(() => task.end(), (cause) => {
        fail(cause instanceof RunError ? cause : new RunError(`${name}: ${describeFailure(cause)}`, { cause }));
      });
    });
  }

  #through(steps: readonly StreamStep[] | undefined, sink: Sink, where: string): Sink {
    return throughSteps(steps ?? [], sink, where, this.#context.python);
  }

  /** A channel's steps, and the count of what passes it if that is asked for. */
  #channel({ steps, print_status }: Channel, sink: Sink, where: string): Sink {
    const stepped = this.#through(steps, sink, where);
    return print_status
      ? counted(stepped, (count) => this.#context.log(`${where} has ended; messages: ${count}`))
      : stepped;
  }

  /** Whatever sends to an input, also by way of connections. */
  #suppliersOf(component: string, port?: string, seen = new Set<string>()): string[] {
    const { wires, components } = this.#context.spec;
    return wires.filter(({ to }) => to.component === component && to.port === (port ?? to.port)).flatMap(({ from }) => {
      if (components.get(from.component)!.type !== "connection") return [from.component];
      return seen.has(from.component) ? [] : this.#suppliersOf(from.component, undefined, seen.add(from.component));
    });
  }

  #readersOf(from: PortAddress): PortAddress[] {
    return this.#context.spec.wires.filter((wire) => addressOf(wire.from) === addressOf(from)).map(({ to }) => to);
  }

  /** `forDevices` is false for a file, which devices read at their own pace. */
  #output(component: string, port: string, forDevices = true): Sink {
    const readers = this.#readersOf({ component, port });
    const streams = readers.filter((reader) => this.has(reader.component));
    const own = forDevices && (readers.length === 0 || streams.length < readers.length)
      ? [new Queue(`${component}:${port}`)]
      : [];
    if (own.length > 0) this.toDevices.set(addressOf({ component, port }), own[0]);
    const sinkOf = (reader: PortAddress): Sink => {
      const units = this.#context.spec.components.get(reader.component)!.inputUnits?.[reader.port];
      const steps = units ? [{ type: "shape", datatype: { units } } as const] : [];
      return this.#through(steps, this.inputs.get(addressOf(reader))!, `${reader.component}:${reader.port}`);
    };
    return deferred(() => spread([...streams.map(sinkOf), ...own]));
  }

  /** Queues whose messages go on as one stream. */
  #merged(name: string, queues: Queue[], target: Sink, how = cycle): Queue[] {
    this.#loop(name, async (task) => {
      await how(queues, target, task);
      for (const queue of queues) queue.close();
      target.end();
    });
    return queues;
  }

  #addInput(component: string, port: string, sink: Sink, { default_json, count }: Channel = {}): void {
    const address = addressOf({ component, port });
    this.inputs.set(address, sink);
    if (this.#context.spec.wires.some(({ to }) => addressOf(to) === address)) return;
    this.#loop(`${component}:${port}`, async (task) => {
      for (let stamp = 1; default_json !== undefined && stamp <= (count ?? 1) && !sink.isClosed; stamp++) {
        await sink.put({ value: readJson(default_json), stamp }, task);
      }
      sink.end();
    }, true);
  }

  #addModel(model: string, params: ModelParams): void {
    const { instances, server } = params;
    const sessions = Array.from({ length: instances }, (_, copy) => {
      return new Session(model, params, new Task(this.#context.activity, instances > 1 ? `${model}[${copy}]` : model));
    });
    const readers = new Map<Queue, Set<Session>>();
    for (const [port, options] of Object.entries(params.receives)) {
      const suppliers = this.#suppliersOf(model, port);
      const shared = options.dont_copy && !params.function ? new Queue(`${model}:${port}`, suppliers) : undefined;
      const queues = sessions.map(({ task }) => shared ?? new Queue(`${task.name}:${port}`, suppliers));
      sessions.forEach((session, copy) => {
        session.inlets.set(
          port,
          inletOf(queues[copy], options, shared !== undefined || params.allow_threading === true),
        );
        readers.set(queues[copy], (readers.get(queues[copy]) ?? new Set()).add(session));
      });
      // Copies of a function take turns, so that the messages of several inputs stay together.
      const isDealt = instances > 1 && params.function && (options.dont_copy ?? !options.outside_loop);
      const sink = shared ?? (isDealt ? dealt(queues) : spread(queues));
      this.#addInput(model, port, this.#channel(options, sink, `${model}:${port}`), options);
    }
    for (const [port, options] of Object.entries(params.sends)) {
      const target = this.#channel(options, this.#output(model, port), `${model}:${port}`);
      const sinks = instances === 1
        ? [target]
        : this.#merged(model, sessions.map(() => new Queue(`${model}:${port}`)), target);
      const isWired = this.#readersOf({ component: model, port }).length > 0;
      sessions.forEach((session, copy) => session.outlets.set(port, outletOf(sinks[copy], options, isWired)));
    }
    sessions.forEach((session, copy) => {
      const { inlets, outlets, task } = session;
      if (server) {
        const through = ({ steps }: Channel, sink: Sink): Sink => this.#through(steps, sink, model);
        const [inlet, outlet] = serverEnds(this.#services.get(model)!, server, through);
        inlets.set(server.input, inlet).set(model, inlet);
        outlets.set(server.output, outlet).set(model, outlet);
      }
      for (const name of servicesOf(params)) {
        const [inlet, outlet] = clientEnds(this.#services.get(name)!, task.name);
        inlets.set(`${name}_${model}`, inlet).set(name, inlets.get(name) ?? inlet);
        outlets.set(`${name}_${model}`, outlet).set(name, outlets.get(name) ?? outlet);
      }
      const stopReading = (): void =>
        readers.forEach((left, queue) => left.delete(session) && left.size === 0 && queue.close());
      const leave = (): void => {
        for (const outlet of outlets.values()) outlet.end();
        task.end();
      };
      this.seats.push({ session, copy, stopReading, leave });
    });
  }

  #addConnection(name: string, { sources, input_pattern, steps, output_pattern, targets }: ConnectionParams): void {
    const outputs = targets.map(({ steps }, at) => this.#through(steps, this.#output(name, `out_${at + 1}`), name));
    const scatter = (message: Stamped): Stamped[] => {
      const { value, stamp } = message;
      const parts = value instanceof NdArray ? value.items() : fieldsOf(message).fields;
      if (parts.length === outputs.length) return parts.map((value) => ({ value, stamp }));
      throw new RunError(`${name}: ${describeDatum(value)} cannot be scattered to ${outputs.length} outputs`);
    };
    const all = output_pattern === "cycle"
      ? dealt(outputs)
      : spread(outputs, output_pattern === "scatter" ? scatter : undefined);
    const middle = this.#through(steps, all, name);
    const queues = sources.map((_, at) => new Queue(`${name}:in_${at + 1}`, this.#suppliersOf(name, `in_${at + 1}`)));
    const isDirect = sources.length === 1 && input_pattern === "cycle";
    const sinks = isDirect ? [middle] : this.#merged(name, queues, middle, input_pattern === "cycle" ? cycle : gather);
    sources.forEach(({ steps }, at) => this.#addInput(name, `in_${at + 1}`, this.#through(steps, sinks[at], name)));
  }

  #addReader(name: string, params: FileInputParams): void {
    const streamsFrom = (port: string): PortAddress[] =>
      this.#readersOf({ component: name, port }).filter((to) => this.has(to.component));
    const ports = ["value", ...params.columns].filter((port) => streamsFrom(port).length > 0);
    if (ports.length === 0) return;
    const outputs = ports.map((port) => this.#output(name, port, false));
    const columns = (message: Stamped): Stamped[] =>
      ports.map((port) => port === "value" ? message : { value: partOf(message, [port]), stamp: message.stamp });
    const sink = spread(outputs, params.columns.length > 0 ? columns : undefined);
    const readers = ports.flatMap(streamsFrom).map(({ component }) => this.#context.spec.components.get(component)!);
    const feedsOne = readers.length === 1 &&
      (readers[0].params.instances === 1 || (readers[0].params.targets as unknown[])?.length === 1);
    this.#loop(name, async (task) => {
      let stamp = 0;
      for await (const lot of readLots(params, this.#context.python)) {
        for (const { value, names, format, form } of lot) {
          const waiting = sink.put({ value, names, format, form, stamp: ++stamp }, task);
          if (waiting) await waiting;
        }
        if (this.isStopped) return;
        if (sink.isClosed) break;
        await setImmediate();
      }
      sink.end();
    }, feedsOne);
  }

  async #addRecorder(name: string, params: FileOutputParams): Promise<void> {
    const { spec, python, log } = this.#context;
    const recorder = await FileRecorder.create(params, python, log);
    this.recorders.set(name, recorder);
    const wires = spec.wires.filter(({ to }) => to.component === name);
    let open = wires.length;
    const sink: Sink = {
      put: (message) => recorder.put(message),
      end: () => void (--open === 0 && recorder.close()),
      isClosed: false,
    };
    for (const { to } of wires) this.inputs.set(addressOf(to), sink);
  }
}
