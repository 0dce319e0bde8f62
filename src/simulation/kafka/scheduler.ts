import { Programs } from "../../coupling/mod.ts";
import type { Component, DeviceType } from "../../kernel/mod.ts";
import { InputError, listNames, printable, RunError, type Spec } from "../../spec/mod.ts";
import type { Simulation } from "../simulation.ts";
import { Dispatcher, type Remote } from "./dispatcher.ts";
import { Link, type LinkOptions } from "./link.ts";
import {
  type Answer,
  componentDigest,
  decode,
  encode,
  type Offer,
  systemDigest,
  type ToProcess,
  type ToScheduler,
} from "./messages.ts";
import type { PeerEvent } from "./post.ts";
import { topicOf } from "./topics.ts";

/** Each has two topics, and a broker keeps files open for each topic. */
const MOST_COMPONENTS = 1000;
/** Wall milliseconds after which it tells which components are still missing. */
const REMINDER = 10_000;

interface Process {
  readonly place: string;
  readonly components: readonly Component[];
  answer?: Answer;
}

const namesOf = (components: readonly Component[], most?: number): string =>
  listNames(components.map(({ name }) => name), most);

export function checkSplittable(spec: Spec, types: ReadonlyMap<string, DeviceType>): void {
  const { size } = spec.components;
  if (size > MOST_COMPONENTS) {
    throw new InputError(`a run over Kafka has at most ${MOST_COMPONENTS} components, and this has ${size}`);
  }
  if (Programs.of(spec, types, "")) {
    const hint = "They are processes of their own already. Use run, which spreads them over the nodes of a Slurm job.";
    throw new InputError("a system with external programs cannot be split over Kafka", hint);
  }
}

/** The process of a split run that has the clock, the signals, the listeners and the files. */
export class Scheduler {
  readonly #options: LinkOptions;
  readonly #processes = new Map<string, Process>();
  #link?: Link;
  #running = false;

  constructor(options: LinkOptions) {
    this.#options = { ...options, log: (line) => options.log(printable(line)) };
  }

  /** Why the run cannot go on, if another process or the broker is the cause. */
  get failure(): Error | undefined {
    return this.#link?.failure;
  }

  get interrupted(): boolean {
    return this.#link?.interruptedAt !== undefined;
  }

  /** Waits until every component has a process, and has the simulation's updates made there from then on. */
  async gather(simulation: Simulation): Promise<void> {
    const { kernel, spec } = simulation;
    const all = [...kernel.components.values()];
    checkSplittable(spec, simulation.types);
    const topics = (side: "in" | "out"): string[] => all.map(({ name }) => topicOf(name, side));
    const link = this.#link = await Link.start(this.#options, { reads: topics("out"), writes: topics("in") });
    const missing = (): Component[] => all.filter((component) => !this.#processOf(component.name));
    const remind = (): void => this.#options.log(`Waiting for the processes of ${namesOf(missing())}`);
    link.onPeer = (event) => this.#take(event, simulation);
    await link.until(() => link.isReady);
    link.order({ open: true });
    remind();
    const reminder = setInterval(remind, REMINDER);
    await link.until(() => missing().length === 0).finally(() => clearInterval(reminder));
    link.order({ open: false });
    this.#running = true;
    // A run that sleeps would otherwise learn of it only with its next tick.
    link.onFailure = (failure) => {
      const failing = Promise.reject(failure);
      failing.catch(() => {});
      kernel.hold(failing);
    };
    new Dispatcher(kernel, spec.seed, Array.from(this.#processes, ([id, process]) => this.#remote(id, process, all)));
  }

  /** Ends the other processes, with the reason if the run has failed. */
  async close(failure?: string): Promise<void> {
    for (const [id, { components }] of this.#processes) this.#send(id, components[0].name, { end: failure ?? null });
    await this.#link?.close();
  }

  #remote(id: string, process: Process, all: readonly Component[]): Remote {
    return {
      ranks: process.components.map(({ rank }) => rank),
      ask: (request) => {
        process.answer = undefined;
        this.#send(id, all[request.members[0].rank].name, { request });
      },
      answer: () => {
        this.#link!.block(() => process.answer !== undefined);
        return process.answer!;
      },
    };
  }

  #take(event: PeerEvent, simulation: Simulation): void {
    if ("lost" in event) return this.#lose(event.lost, simulation);
    if (!("from" in event)) return;
    const message = decode<ToScheduler>(event.body);
    if ("answer" in message) this.#processes.get(event.from)!.answer = message.answer;
    else this.#consider(event.from, message.offer, simulation);
  }

  #consider(id: string, { place, system, components: offered }: Offer, { kernel, spec }: Simulation): void {
    const names = [...offered.keys()];
    const { firstPort } = kernel.workings;
    const differs = (name: string): boolean => {
      const component = kernel.components.get(name)!;
      return componentDigest(component, firstPort[component.rank]) !== offered.get(name);
    };
    const refuse = (refusal: string): void => {
      this.#options.log(`warning: the process at ${place} is turned away: ${refusal}`);
      this.#send(id, names[0], { refusal });
    };
    if (system !== systemDigest(spec)) {
      return refuse("its devices, its wires or its release of beamtwin are not the scheduler's");
    }
    if (names.some(differs)) {
      return refuse(`its parameters of ${listNames(names.filter(differs))} are not the scheduler's`);
    }
    const taken = names.find((name) => this.#processOf(name));
    if (taken !== undefined) return refuse(`${taken} runs in the process at ${this.#processOf(taken)!.place} already`);
    const components = names.map((name) => kernel.components.get(name)!);
    this.#processes.set(id, { place, components });
    this.#options.log(`The process at ${place} runs ${namesOf(components)}`);
  }

  #lose(id: string, { spec, out }: Simulation): void {
    const process = this.#processes.get(id);
    if (!process) return;
    this.#processes.delete(id);
    const message = `lost ${namesOf(process.components, Infinity)}: the process at ${process.place} has gone`;
    const { simulationTime, wallclockTime } = spec.checkpoints;
    const hint = simulationTime.length + wallclockTime.length > 0
      ? `. To carry on, start all again with --resume ${out} for the scheduler.`
      : "";
    if (this.#running) throw new RunError(message + hint);
    this.#options.log(`warning: ${message}`);
  }

  #processOf(name: string): Process | undefined {
    return this.#processes.values().find(({ components }) => components.some((component) => component.name === name));
  }

  #send(to: string, component: string, message: ToProcess): void {
    this.#link!.order({ to, topic: topicOf(component, "in"), body: encode(message) });
  }
}
