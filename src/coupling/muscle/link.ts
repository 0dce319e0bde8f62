import { type Device, type Kernel, sameValue } from "../../kernel/mod.ts";
import { NS_PER_SECOND } from "../../spec/mod.ts";
import type { Model } from "../workflow/model.ts";
import type { FeedState } from "./feed.ts";
import { deliver, type Fed, openFeeds, openTaps, type Tap, type TapState } from "./link_ends.ts";
import type { LinkPlan } from "./link_plan.ts";
import type { Message } from "./messages.ts";
import type { Peers } from "./peers.ts";
import { countsAt, type Cut, type Snapshot } from "./snapshots.ts";

/** Plain data in the state of one of the programs, so that checkpoints hold it. */
interface LinkState {
  feeds: Record<string, FeedState>;
  taps: Record<string, TapState>;
  started: boolean;
  /** The inputs of the last call, and when the next is due. */
  last?: unknown[];
  due: number;
  /** Messages to reply to, by tap, once so many more ticks have let their values spread. */
  owed: Record<string, Message>;
  ticks: number;
}

/** Joins one set of connected programs to the devices around it. It all happens in the updates of one, its leader. */
export class Link {
  readonly plan: LinkPlan;
  readonly fed: readonly Fed[];
  readonly taps: readonly Tap[];
  readonly #kernel: Kernel;
  readonly #peers: Peers;
  readonly #state: LinkState;
  readonly #leader: string;

  /** `resumed` has the snapshots that the programs start from. */
  constructor(plan: LinkPlan, model: Model, kernel: Kernel, peers: Peers, resumed: Cut) {
    this.plan = plan;
    this.#kernel = kernel;
    this.#peers = peers;
    this.#leader = (plan.taps[0] ?? plan.feeds[0]).component;
    const fresh: LinkState = { feeds: {}, taps: {}, started: false, due: 0, owed: {}, ticks: 0 };
    const state = this.#state = (kernel.components.get(this.#leader)!.state.link ??= fresh) as LinkState;
    this.fed = plan.feeds.flatMap((one) => openFeeds(one, model, kernel, state.feeds, resumed));
    this.taps = plan.taps.flatMap((one) => openTaps(one, model, state.taps));
  }

  /** Its programs end of their own accord once their inputs close. Others would take that for a crash. */
  get endsCleanly(): boolean {
    const isCalled = !this.plan.programsLead && this.plan.feeds.every(({ startsIt }) => startsIt);
    return isCalled || this.taps.length > 0 && this.taps.every(({ state }) => state.closed);
  }

  async update(name: string, device: Device): Promise<void> {
    const { components } = this.#kernel;
    if (name === this.#leader) {
      await (this.plan.programsLead ? this.#follow(device) : this.#call(device));
      for (const { plan: { component }, state } of this.taps) {
        if (state.isNew && component !== name) this.#kernel.interrupt(components.get(component)!);
      }
    } else if (!this.#state.started || !this.plan.programsLead && !this.plan.period && this.#hasChanged()) {
      this.#kernel.interrupt(components.get(this.#leader)!);
    }
    for (const plan of this.plan.taps.filter(({ component }) => component === name)) {
      const own = this.taps.filter((tap) => tap.plan === plan);
      if (!own.some(({ state }) => state.isNew) || own.some(({ state }) => state.value === undefined)) continue;
      for (const { state } of own) state.isNew = false;
      device.outputs[plan.port] = own[0].instance === name ? own[0].state.value : own.map(({ state }) => state.value);
    }
  }

  /** Whether the devices have had all that a snapshot counts as sent. */
  hasHad(instance: string, snapshot: Snapshot): boolean {
    return this.taps.every((tap) => tap.instance !== instance || (countsAt(snapshot, tap)[0] ?? 0) <= tap.state.count);
  }

  /** No message from before these snapshots will be needed again. */
  adopt(cut: Cut): void {
    for (const { feed, to } of this.fed) feed.forget(countsAt(cut.get(to.instance), to)[0] ?? 0);
  }

  /** Closes the programs' inputs and empties their outputs, without which they do not end. */
  async release(): Promise<void> {
    for (const { feed } of this.fed) feed.close(false);
    for (const tap of this.taps) while (await this.#peers.receive(tap, tap.end, 0));
  }

  #inputs(): unknown[] {
    return this.plan.feeds.map(({ component, port }) => this.#kernel.components.get(component)!.received()[port]);
  }

  #hasChanged(inputs = this.#inputs()): boolean {
    return !this.#state.last?.every((last, index) => Object.is(last, inputs[index]) || sameValue(last, inputs[index]));
  }

  async #send(
    these: readonly Fed[],
    inputs: unknown[],
    message: (one: Fed) => Omit<Message, "number" | "data">,
  ): Promise<void> {
    for (const one of these) {
      const { plan, feed, to, encode } = one;
      const data = encode(inputs[this.plan.feeds.indexOf(plan)]);
      const backlog = feed.send({ ...message(one), data });
      if (plan.when === "once") feed.close(true);
      if (backlog) await this.#peers.waitFor(to, backlog);
    }
  }

  /** Sends what the programs start from. False while some of that has yet to come. */
  async #start(inputs: unknown[], time: number): Promise<boolean> {
    const needed = this.plan.feeds.map(({ when }, index) => typeof when === "object" ? null : inputs[index]);
    if (needed.includes(undefined)) return false;
    this.#state.started = true;
    const once = this.fed.filter(({ plan }) => plan.when === "once");
    await this.#send(once, inputs, () => ({ timestamp: time / NS_PER_SECOND, iteration: [] }));
    return true;
  }

  async #fetch(tap: Tap): Promise<Message | undefined> {
    const message = await this.#peers.waitFor(tap, this.#peers.receive(tap, tap.end, tap.state.count));
    if (message) tap.state.count++;
    else tap.state.closed = true;
    return message;
  }

  /** The taps that can be waited for. Once those in the loop have closed, the inputs do too. */
  #open(): Tap[] {
    const open = this.taps.filter(({ state }) => !state.closed);
    const early = open.filter(({ plan }) => !plan.isLate);
    if (early.length > 0 || this.taps.every(({ plan }) => plan.isLate)) return early;
    for (const { feed } of this.fed) feed.close(true);
    return open;
  }

  /** The devices lead: their values go out when they change or are due, and the clock waits for the answers. */
  async #call({ time, wakeAt }: Device): Promise<void> {
    const [state, { period }, inputs] = [this.#state, this.plan, this.#inputs()];
    if (this.taps.some((tap) => tap.state.closed)) return;
    if (!state.started && !await this.#start(inputs, time)) return;
    if (period ? time < state.due : !this.#hasChanged(inputs)) return;
    state.last = inputs;
    const [timestamp, next] = [time / NS_PER_SECOND, period && (time + period) / NS_PER_SECOND];
    const called = this.fed.filter(({ plan }) => plan.when === "call");
    await this.#send(called, inputs, ({ feed }) => ({ timestamp, next, iteration: [feed.sent] }));
    for (const tap of this.#open()) deliver(tap, await this.#fetch(tap));
    const closed = this.taps.find((tap) => tap.state.closed);
    if (!closed) {
      if (period) wakeAt(state.due = time + period);
      return;
    }
    // It has ended by itself, which may well be a failure that its exit will tell.
    for (const { feed } of this.fed) feed.close(true);
    for (const tap of this.taps) while (!tap.state.closed) deliver(tap, await this.#fetch(tap));
    await this.#peers.ended(closed.instance);
  }

  /** The programs lead: a message takes effect at its timestamp, and is replied to with the devices' values then. */
  async #follow({ time, wakeAt }: Device): Promise<void> {
    const state = this.#state;
    const again = (): void => this.#kernel.interrupt(this.#kernel.components.get(this.#leader)!);
    if (!state.started && !await this.#start(this.#inputs(), time)) return;
    if (--state.ticks > 0) return again();
    const cueOf = ({ plan: { when }, to }: Fed): Message | undefined =>
      typeof when === "object" ? state.owed[`${to.instance}.${when.replyTo}`] : undefined;
    await this.#send(this.fed.filter(cueOf), this.#inputs(), (one) => cueOf(one)!);
    state.owed = {};

    for (let tap; (tap = this.#open().find(({ state }) => !state.held));) tap.state.held = await this.#fetch(tap);
    const dueAt = ({ state: { held } }: Tap): number => held ? Math.round(held.timestamp * NS_PER_SECOND) : Infinity;
    const due = this.taps.filter((tap) => tap.state.held && !(dueAt(tap) > time && dueAt(tap) < Infinity));
    for (const tap of due) {
      state.owed[`${tap.instance}.${tap.port}`] = { ...tap.state.held!, data: undefined };
      deliver(tap, tap.state.held);
    }
    // Another program's outputs are set a tick later than the leader's own.
    state.ticks = due.some(({ plan }) => plan.component !== this.#leader) ? 2 : 1;
    if (due.length > 0) again();
    else wakeAt(this.taps.reduce((next, tap) => Math.min(next, dueAt(tap)), Infinity));
  }
}
