/**
 * Runs the components that pass streams. They take no virtual time: an update lasts until none of them can move without
 * a device, so what the devices get does not depend on how quick the models were.
 */

import type { FileInputParams, FileOutputParams } from "../../devices/mod.ts";
import { type Device, sameValue } from "../../kernel/mod.ts";
import { describeFailure, InputError, NS_PER_SECOND, STREAM_TYPES, type WireSpec } from "../../spec/mod.ts";
import { type Datum, isText, Scalar } from "../../storage/mod.ts";
import { lastLines } from "../launch/mod.ts";
import type { Runner, RunnerContext } from "../programs.ts";
import { Activity, Task } from "./activity.ts";
import { waitsBeyondDevices } from "./deadlock.ts";
import { DevicePorts, Player } from "./device_ports.ts";
import { readLots } from "./files.ts";
import { joinComponents } from "./join/components.ts";
import { Models } from "./models.ts";
import { addressOf, Network } from "./network.ts";
import { PythonFunctions } from "./python_functions.ts";

/** Wall milliseconds between the times that files are flushed and the models' prints shown. */
const LOOK_EVERY = 200;
/** Wall milliseconds for a thread that we cannot see to end what looks like a deadlock. */
const FOR_THREADS = 5000;

export class StreamRun implements Runner {
  readonly #context: RunnerContext;
  readonly #activity = new Activity(() => this.#onIdle());
  readonly #models: Models;
  readonly #python = new PythonFunctions(() => this.#models.launchFunctions());
  readonly #network: Network;
  readonly #ports: DevicePorts;
  readonly #players = new Map<string, Player>();
  /** By component, its wires from devices and what was last taken from them. */
  readonly #feeds: Map<string, { wires: WireSpec[]; last?: unknown[]; count: number }>;
  #feeding: Promise<void> = Promise.resolve();
  /** Updates whose values have not found room yet. */
  #unfed = 0;
  #onRest?: () => void;
  #looker?: ReturnType<typeof setInterval>;
  #deadlockTimer?: ReturnType<typeof setTimeout>;
  #state: "starting" | "running" | "ending" | "closed" = "starting";

  constructor(context: RunnerContext) {
    const { spec, kernel, roster, log = () => {} } = this.#context = context;
    const fail = (thrown: unknown): void => roster.fail(describeFailure(thrown));
    this.#models = new Models(roster, fail);
    const network = this.#network = new Network({ spec, activity: this.#activity, python: this.#python, log, fail });
    this.#ports = new DevicePorts(spec, kernel);
    const fed = spec.wires.filter(({ from, to }) => network.has(to.component) && !network.has(from.component));
    this.#feeds = new Map(
      Array.from(Map.groupBy(fed, ({ to }) => to.component), ([name, wires]) => [name, { wires, count: 0 }]),
    );
  }

  /** Refuses what cannot run, builds the models and starts them. */
  async start(): Promise<void> {
    const { spec } = this.#context;
    const components = [...spec.components.values()].filter(({ type, unavailable }) =>
      STREAM_TYPES.includes(type) && !unavailable
    );
    const refusals = components.flatMap(({ refusals }) => refusals ?? []);
    if (refusals.length > 0) throw new InputError(refusals);
    await joinComponents(this.#network, components);
    await this.#models.prepare(components, (line) => this.#show([line]));
    if (this.#state === "closed") return;
    for (const { name, type, params } of components) {
      const readers = spec.wires.filter(({ from }) => from.component === name).map(({ to }) => to.component);
      const isStream = readers.length > 0 && [name, ...readers].every((one) => this.#network.has(one));
      if (type !== "file-input" || isStream) continue;
      this.#players.set(name, new Player(name, readLots(params as FileInputParams, this.#python), this.#ports));
    }
    this.#network.start();
    for (const seat of this.#network.seats) this.#models.start(seat);
    this.#looker = setInterval(() => this.#look(), LOOK_EVERY);
    this.#state = "running";
  }

  /** The files that it has written. */
  get files(): string[] {
    return this.#network.recorders.values().flatMap(({ paths }) => paths).toArray();
  }

  async update(name: string, device: Device): Promise<void> {
    await this.#players.get(name)?.update(device);
    this.#feed(name, device);
    await this.#rest();
    for (const [address, queue] of this.#network.toDevices) {
      const [component, port] = address.split("\n");
      const message = component === name ? queue.poll() : undefined;
      if (message) device.outputs[port] = this.#ports.sent({ component, port }, message);
      // Each message gets a tick of its own, so that no reader misses one.
      if (queue.length > 0) this.#context.kernel.interrupt(this.#context.kernel.components.get(component)!);
    }
  }

  /** Ends the streams from devices, and waits for all that follows from that. */
  async finish(): Promise<void> {
    if (this.#state !== "running") return;
    this.#state = "ending";
    for (const queue of this.#network.toDevices.values()) queue.close();
    this.#feeding = this.#feeding.then(() => {
      for (const { to } of this.#feeds.values().flatMap(({ wires }) => wires)) {
        this.#network.inputs.get(addressOf(to))!.end();
      }
    });
    await this.#rest();
    await this.#feeding;
    await this.#rest();
    for (const recorder of this.#network.recorders.values()) recorder.close();
    await this.#models.validate();
  }

  close(failure?: Error): void {
    if (this.#state === "closed") return;
    this.#state = "closed";
    this.#network.isStopped = true;
    clearInterval(this.#looker);
    clearTimeout(this.#deadlockTimer);
    this.#show(this.#models.news(true));
    this.#models.close();
    this.#python.close();
    for (const player of this.#players.values()) player.close();
    for (const recorder of this.#network.recorders.values()) {
      try {
        recorder.close();
      } catch (thrown) {
        if (thrown !== failure) this.#show([describeFailure(thrown)]);
      }
    }
  }

  /** Once any of a component's wires from devices has changed, each gives a message, so that a function has all it takes. */
  #feed(name: string, { inputs, params, time }: Device): void {
    const feed = this.#feeds.get(name);
    const values = feed?.wires.map(({ to }) => inputs[to.port]);
    if (!feed || values!.includes(undefined) || feed.last?.every((last, at) => sameValue(last, values![at]))) return;
    feed.last = values;
    this.#unfed++;
    const stamp = ++feed.count;
    const data = feed.wires.map((wire, at) => this.#ports.received(wire, values![at]));
    const sinks = feed.wires.map(({ to }) => this.#network.inputs.get(addressOf(to))!);
    const task = new Task(this.#activity, `a device that feeds ${name}`, true);
    const row = new Map<string, Datum>([["time", new Scalar("float64", time / NS_PER_SECOND, "s")]]);
    feed.wires.forEach(({ to }, at) => row.set(to.port, data[at]));
    this.#feeding = this.#feeding.then(async () => {
      if (!this.#network.recorders.has(name)) {
        for (const [at, sink] of sinks.entries()) await sink.put({ value: data[at], stamp }, task);
      } else {
        const codes = Array.from(row.values(), (item) => isText(item) ? "%s" : "%.15g");
        const format = `${codes.join((params as FileOutputParams).options?.delimiter ?? "\t")}\n`;
        await sinks[0].put({ value: row, format, stamp }, task);
      }
      this.#unfed--;
      task.end();
    }).catch((thrown) => this.#context.roster.fail(describeFailure(thrown)));
  }

  /** Only while it waits for the models do they keep this process alive. */
  async #rest(): Promise<void> {
    this.#activity.check();
    Deno.refTimer(Number(this.#looker));
    await new Promise<void>((resolve) => this.#onRest = resolve);
    Deno.unrefTimer(Number(this.#looker));
  }

  #onIdle(): void {
    if (this.#state === "starting" || this.#state === "closed") return;
    const { waits, tasks, wakes } = this.#activity;
    const relieves = (isMerge: boolean): boolean =>
      waits.values().some(({ reason, relieve }) => !reason === isMerge && relieve?.());
    if (relieves(true)) return;
    const isFed = this.#state === "running" && this.#unfed === 0 &&
      this.#feeds.keys().some((name) => !this.#network.recorders.has(name));
    const stuck = isFed ? waitsBeyondDevices(waits, this.#network) : [];
    if (stuck.length > 0) return this.#reportDeadlock(stuck, "these models wait for each other, and for no device");
    if (tasks.size === 0 || isFed || this.#network.toDevices.values().some(({ length }) => length > 0)) {
      return this.#onRest?.();
    }
    if (relieves(false)) return;
    if (!this.#network.seats.some(({ session }) => session.params.allow_threading)) return this.#reportDeadlock();
    clearTimeout(this.#deadlockTimer);
    this.#deadlockTimer = setTimeout(
      () => this.#activity.wakes === wakes && this.#activity.isIdle && this.#reportDeadlock(),
      FOR_THREADS,
    );
  }

  #reportDeadlock(waits = [...this.#activity.waits], what = "every model that still runs waits for another"): void {
    const { roster } = this.#context;
    const lines = waits.flatMap(({ task, reason }) => {
      const instance = this.#models.instances.get(task.name);
      if (!instance || !reason) return [];
      const printed = ["stdout", "stderr"].flatMap((log) => lastLines(`${roster.folderOf(instance)}/${log}.txt`, 3));
      return [`  ${task.name} ${reason}`, ...printed.map((line) => `    | ${line}`)];
    });
    roster.fail([`deadlock: ${what}`, ...lines].join("\n"));
  }

  #look(): void {
    try {
      this.#show(this.#models.news());
      for (const recorder of this.#network.recorders.values()) recorder.flush();
    } catch (thrown) {
      this.#context.roster.fail(describeFailure(thrown));
    }
  }

  #show(lines: string[]): void {
    for (const line of lines) this.#context.log?.(line);
  }
}
