import type { Component, Remote } from "../../kernel/mod.ts";
import { formatDuration, printable, RunError } from "../../spec/mod.ts";
import type { Simulation } from "../simulation.ts";
import { checkSplittable } from "./check_splittable.ts";
import { Link, type LinkOptions, REMINDER } from "./link.ts";
import { decode, Dispatcher, encode, type Offer, type ToProcess, type ToScheduler } from "./messages.ts";
import type { PeerEvent } from "./post.ts";
import { namesOf, type Seat, Seats } from "./seats.ts";
import { topicOf } from "./topics.ts";

/** A request that so many processes in a row do not survive is not made again. */
const MOST_LOSSES = 3;

export interface SchedulerOptions extends LinkOptions {
  /** Wall nanoseconds for which a lost process may be replaced. With 0, its loss fails the run. */
  readonly replaceWithin: number;
  /** Starts a replacement, where that is not left to the user. */
  readonly replace?: () => void;
  readonly plugins: Offer["plugins"];
}

/** The process of a split run that has the clock, the signals, the listeners and the files. */
export class Scheduler {
  readonly #simulation: Simulation;
  readonly #options: SchedulerOptions;
  readonly #seats: Seats;
  readonly #link: Link;
  #running = false;

  static async start(simulation: Simulation, options: SchedulerOptions): Promise<Scheduler> {
    checkSplittable(simulation.spec, simulation.types);
    const names = [...simulation.kernel.components.keys()];
    const topics = (side: "in" | "out"): string[] => names.map((name) => topicOf(name, side));
    return new Scheduler(
      simulation,
      await Link.start(options, { reads: topics("out"), writes: topics("in") }),
      options,
    );
  }

  private constructor(simulation: Simulation, link: Link, options: SchedulerOptions) {
    this.#simulation = simulation;
    this.#options = { ...options, log: (line) => options.log(printable(line)) };
    this.#seats = new Seats(simulation);
    this.#link = link;
    link.onPeer = (event) => this.#take(event);
    link.onLook = () => this.#checkDeadlines();
  }

  /** Why the run cannot go on, if another process or the broker is the cause. */
  get failure(): Error | undefined {
    return this.#link.failure;
  }

  get interrupted(): boolean {
    return this.#link.interruptedAt !== undefined;
  }

  /** Those that start its processes again. */
  get commands(): string[] {
    return Array.from(this.#seats.all, ({ offer }) => offer.command);
  }

  /** Waits until the broker has been reached. */
  connect(): Promise<void> {
    return this.#link.until(() => this.#link.isReady);
  }

  /** Waits until every component has a process, and has the simulation's updates made there from then on. */
  async gather(): Promise<void> {
    const { kernel, spec } = this.#simulation;
    const [link, seats] = [this.#link, this.#seats];
    const remind = (): void => this.#options.log(`Waiting for the processes of ${namesOf(seats.missing)}`);
    link.order({ open: true });
    remind();
    const reminder = setInterval(remind, REMINDER);
    await link.until(() => seats.missing.length === 0).finally(() => clearInterval(reminder));
    link.order({ open: false });
    this.#running = true;
    // A run that sleeps would otherwise learn of it only with its next tick.
    link.onFailure = (failure) => {
      const failing = Promise.reject(failure);
      failing.catch(() => {});
      kernel.hold(failing);
    };
    const byRank = [...kernel.components.values()];
    kernel.delegate(Dispatcher.over(Array.from(seats.all, (seat) => this.#remote(seat, byRank)), spec.seed));
  }

  /** Ends the other processes, with the reason if the run has failed. */
  async close(failure?: string): Promise<void> {
    for (const { peer, components } of this.#seats.all) {
      if (peer) this.#send(peer, components[0].name, { end: failure ?? null });
    }
    await this.#link.close();
  }

  #remote(seat: Seat, byRank: readonly Component[]): Remote {
    return {
      ranks: seat.components.map(({ rank }) => rank),
      ask: (request) => {
        seat.answer = null;
        if (seat.peer && !seat.replaced) this.#send(seat.peer, byRank[request.members[0].rank].name, { request });
      },
      answer: () => {
        this.#link.block(() => seat.answer !== null || seat.replaced === true);
        if (!seat.answer) seat.replaced = false;
        return seat.answer ?? undefined;
      },
    };
  }

  #take(event: PeerEvent): void {
    if ("lost" in event) return this.#lose(this.#seats.of(event.lost));
    if (!("from" in event)) return;
    const message = decode<ToScheduler>(event.body);
    if ("offer" in message) this.#consider(event.from, message.offer);
    else Object.assign(this.#seats.of(event.from)!, { answer: message.answer, losses: 0 });
  }

  #consider(peer: string, offer: Offer): void {
    const { log } = this.#options;
    const seat = this.#seats.take(peer, offer);
    if (typeof seat === "string") {
      log(`warning: the process at ${offer.place} is turned away: ${seat}`);
      return this.#send(peer, offer.components.keys().next().value!, { refusal: seat });
    }
    log(`The process at ${offer.place} runs ${namesOf(seat.components)}`);
    if (offer.plugins !== this.#options.plugins) {
      log(`warning: the plug-ins of the process at ${offer.place} are not the scheduler's, so the results may differ`);
    }
    if (this.#running) this.#link.order({ open: this.#seats.all.values().some(({ peer }) => !peer) });
  }

  #lose(seat: Seat | undefined): void {
    if (!seat) return;
    const { log, replaceWithin, replace } = this.#options;
    seat.peer = undefined;
    if (!this.#running) {
      this.#seats.remove(seat);
      return log(`warning: ${lossOf(seat)}`);
    }
    if (replaceWithin === 0 || this.interrupted) throw new RunError(lossOf(seat));
    if (seat.answer === null && ++seat.losses === MOST_LOSSES) {
      throw new RunError(`${lossOf(seat)}, as have ${MOST_LOSSES - 1} before it at the same update`);
    }
    seat.deadline = performance.now() + replaceWithin / 1e6;
    this.#link.order({ open: true });
    const next = `the run waits ${formatDuration(replaceWithin)} for another: ${seat.offer.command}`;
    log(`warning: ${lossOf(seat)}; ${replace ? "another is started" : next}`);
    replace?.();
  }

  #checkDeadlines(): void {
    for (const seat of this.#seats.all) {
      if (performance.now() < (seat.deadline ?? Infinity)) continue;
      const waited = formatDuration(this.#options.replaceWithin);
      throw new RunError(`${lossOf(seat)}, and none has replaced it within ${waited}`);
    }
  }

  #send(to: string, component: string, message: ToProcess): void {
    this.#link.order({ to, topic: topicOf(component, "in"), body: encode(message) });
  }
}

function lossOf({ components, offer }: Seat): string {
  return `lost ${namesOf(components, Infinity)}: the process at ${offer.place} has gone`;
}
