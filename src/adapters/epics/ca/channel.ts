import type { Gate } from "../../gate.ts";
import type { Monitor, Pv, Reading } from "../pv.ts";
import type { Wanted } from "./dbr.ts";

const NONE = [] as const;

/** One client's connection to one PV. */
export class Channel {
  readonly pv: Pv;
  /** The client's number for it. */
  readonly cid: number;
  /** That of the PV's device. */
  readonly gate: Gate;
  subscriptions: readonly Subscription[] = NONE;
  /** For each put that has not completed, a way to stop waiting for it. */
  puts: Set<() => void> | undefined;

  constructor(pv: Pv, cid: number, gate: Gate) {
    this.pv = pv;
    this.cid = cid;
    this.gate = gate;
    pv.hold(true);
  }

  /** What a put has begun goes on. */
  close(): void {
    for (const subscription of this.subscriptions) subscription.cancel();
    for (const forget of this.puts ?? NONE) forget();
    this.pv.hold(false);
  }
}

/** Where the events of one client's subscriptions go. */
export interface EventSink {
  /** Subscriptions whose readings wait. */
  readonly backlog: Set<Subscription>;
  takesEvents(channel: Channel): boolean;
  sendReading(channel: Channel, wanted: Wanted, reading: Reading): void;
}

export class Subscription implements Monitor {
  readonly channel: Channel;
  readonly wanted: Wanted;
  readonly mask: number;
  readonly #sink: EventSink;
  #held: readonly Reading[] = NONE;

  constructor(channel: Channel, wanted: Wanted, mask: number, sink: EventSink) {
    this.channel = channel;
    this.wanted = wanted;
    this.mask = mask;
    this.#sink = sink;
    channel.pv.monitor(this);
  }

  post(reading: Reading): void {
    const sink = this.#sink;
    if (this.#held.length === 0 && sink.takesEvents(this.channel)) {
      return sink.sendReading(this.channel, this.wanted, reading);
    }
    this.#held = this.channel.pv.field.pulses ? [...this.#held.slice(-1), reading] : [reading];
    sink.backlog.add(this);
  }

  /** Sends what has waited. */
  release(): void {
    this.#sink.backlog.delete(this);
    for (const reading of this.#held) this.#sink.sendReading(this.channel, this.wanted, reading);
    this.#held = NONE;
  }

  cancel(): void {
    this.channel.pv.forget(this);
    this.#sink.backlog.delete(this);
  }
}
