/** Routes streams: each input is a sink, and each output feeds the sinks that it is wired to. */

import {
  type Channel,
  describeFailure,
  type PortAddress,
  RunError,
  type Spec,
  STREAM_TYPES,
  type StreamStep,
} from "../../spec/mod.ts";
import { readJson } from "../../storage/mod.ts";
import { type Activity, Task } from "./activity.ts";
import type { FileRecorder } from "./files.ts";
import { cycle } from "./merge.ts";
import type { PythonFunctions } from "./python_functions.ts";
import { Queue, type Sink, spread } from "./queue.ts";
import type { Session } from "./session.ts";
import { throughSteps } from "./steps.ts";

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
  readonly #loops: (() => void)[] = [];

  constructor(readonly context: NetworkContext) {}

  /** Whether the component passes streams. A file that is played in time is an ordinary device to its readers. */
  has(name: string): boolean {
    const { type, params } = this.context.spec.components.get(name)!;
    return STREAM_TYPES.includes(type) && params.period === undefined && params.time_column === undefined;
  }

  start(): void {
    for (const recorder of this.recorders.values()) recorder.open();
    for (const start of this.#loops) start();
  }

  /** Runs from the start on, as a task of its own. */
  loop(name: string, run: (task: Task) => Promise<void>, feedsOne = false): void {
    const { activity, fail } = this.context;
    this.#loops.push(() => {
      const task = new Task(activity, name, feedsOne);
      run(task).then(() => task.end(), (cause) => {
        fail(cause instanceof RunError ? cause : new RunError(`${name}: ${describeFailure(cause)}`, { cause }));
      });
    });
  }

  through(steps: readonly StreamStep[] | undefined, sink: Sink, where: string): Sink {
    return throughSteps(steps ?? [], sink, where, this.context.python);
  }

  /** Whatever sends to an input, also by way of connections. */
  suppliersOf(component: string, port?: string, seen = new Set<string>()): string[] {
    const { wires, components } = this.context.spec;
    return wires.filter(({ to }) => to.component === component && to.port === (port ?? to.port)).flatMap(({ from }) => {
      if (components.get(from.component)!.type !== "connection") return [from.component];
      return seen.has(from.component) ? [] : this.suppliersOf(from.component, undefined, seen.add(from.component));
    });
  }

  readersOf(from: PortAddress): PortAddress[] {
    return this.context.spec.wires.filter((wire) => addressOf(wire.from) === addressOf(from)).map(({ to }) => to);
  }

  /** `forDevices` is false for a file, which devices read at their own pace. */
  output(component: string, port: string, forDevices = true): Sink {
    const readers = this.readersOf({ component, port });
    const streams = readers.filter((reader) => this.has(reader.component));
    const own = forDevices && (readers.length === 0 || streams.length < readers.length)
      ? [new Queue(`${component}:${port}`)]
      : [];
    if (own.length > 0) this.toDevices.set(addressOf({ component, port }), own[0]);
    const sinkOf = (reader: PortAddress): Sink => {
      const units = this.context.spec.components.get(reader.component)!.inputUnits?.[reader.port];
      const steps = units ? [{ type: "shape", datatype: { units } } as const] : [];
      return this.through(steps, this.inputs.get(addressOf(reader))!, `${reader.component}:${reader.port}`);
    };
    return deferred(() => spread([...streams.map(sinkOf), ...own]));
  }

  /** Queues whose messages go on as one stream. */
  merged(name: string, queues: Queue[], target: Sink, how = cycle): Queue[] {
    this.loop(name, async (task) => {
      await how(queues, target, task);
      for (const queue of queues) queue.close();
      target.end();
    });
    return queues;
  }

  /** One without a wire gets its default value, and then ends. */
  addInput(component: string, port: string, sink: Sink, { default_json, count }: Channel = {}): void {
    const address = addressOf({ component, port });
    this.inputs.set(address, sink);
    if (this.context.spec.wires.some(({ to }) => addressOf(to) === address)) return;
    this.loop(`${component}:${port}`, async (task) => {
      for (let stamp = 1; default_json !== undefined && stamp <= (count ?? 1) && !sink.isClosed; stamp++) {
        await sink.put({ value: readJson(default_json), stamp }, task);
      }
      sink.end();
    }, true);
  }
}
