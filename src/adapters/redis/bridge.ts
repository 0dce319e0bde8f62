import type { Scan } from "../../acquisition/mod.ts";
import type { Listener, Simulation } from "../../simulation/mod.ts";
import { describeFailure, NS_PER_SECOND, printable } from "../../spec/mod.ts";
import type { Log } from "../transport.ts";
import type { Pipeline, RedisConnector } from "./connector.ts";
import { DeviceMirror } from "./device_mirror.ts";
import { Events, PROGRESS, progressOf } from "./events.ts";
import type { StreamEntry } from "./operations.ts";
import { applyEntry, WRITES } from "./writes.ts";

/** Wall milliseconds: between two rounds of values, between two of previews and progress, and after a refusal. */
const [ROUND, SLOW_ROUND, AFTER_REFUSAL] = [5, 100, 1000];
/** After a round it rests this many times as long as that took to make, so the run keeps most of its thread. */
const REST = 3;
/** Wall milliseconds between two looks at whether the server still has the keys, while nothing is sent. */
const LOOK = 1000;
const DEVICES_AT_ONCE = 500;

/** The server has answered with an error, so it may have taken a part. */
const isRefusal = (thrown: unknown): boolean => Object(Object(thrown).cause).name === "ReplyError";

/**
 * Keeps BEC's keys up to date with a simulation. One round is on its way at a time, and carries the values of that
 * moment, so a slow or absent server neither holds the run back nor makes anything pile up.
 */
export class Bridge implements Listener {
  readonly protocol = "redis";
  readonly address: string;
  readonly #simulation: Simulation;
  readonly #connector: RedisConnector;
  readonly #log: Log;
  readonly #mirrors: readonly DeviceMirror[];
  readonly #changed = new Set<DeviceMirror>();
  readonly #events: Events;
  readonly #stops: (() => void)[] = [];
  /** Unix seconds at virtual time 0. */
  readonly #epoch: number;
  /** What has been warned of, and has not gone well since. */
  readonly #failing = new Set<DeviceMirror | "server">();
  #progress = "";
  #up = true;
  #closing = false;
  #slowRoundAt = 0;
  #lookAt = 0;
  /** A key that the server has been given. Its loss tells of a flush, of which no client is told otherwise. */
  #witness?: string;
  /** Set until the round that it starts has ended. */
  #timer?: ReturnType<typeof setTimeout>;
  #round?: Promise<void>;

  constructor(simulation: Simulation, connector: RedisConnector, log: Log) {
    const { kernel, scanListeners, activeScan } = this.#simulation = simulation;
    const events = this.#events = new Events(kernel, () => this.#soon());
    this.address = connector.address;
    this.#connector = connector;
    this.#log = (line) => log(printable(line));
    this.#epoch = Date.now() / 1000 - kernel.time / NS_PER_SECOND;
    this.#mirrors = Array.from(kernel.components.keys(), (name) => new DeviceMirror(simulation, name));
    for (const mirror of this.#mirrors) {
      const updated = (): void => {
        mirror.previewDue = true;
        this.#changed.add(mirror);
        this.#soon();
      };
      this.#stops.push(mirror.follow(updated, (signal, severity) => events.noteAlarm(signal, severity)));
    }
    const noteScan = (scan: Scan): void => events.noteScan(scan);
    scanListeners.add(noteScan);
    if (activeScan) noteScan(activeScan);
    const slowTimer = setInterval(() => this.#soon(), SLOW_ROUND);
    this.#stops.push(() => scanListeners.delete(noteScan), () => clearInterval(slowTimer));
    connector.onConnection = (up) => this.#noteConnection(up);
  }

  get clients(): number {
    return Number(this.#up);
  }

  /** Starts to take writes, and sends the first values. Throws a RunError if the server refuses either. */
  async open(): Promise<void> {
    const write = (entry: StreamEntry): void => {
      if (this.#closing) return;
      applyEntry(this.#simulation.signals, entry, (outcome) => {
        this.#events.noteWrite(outcome);
        if (outcome.failure) this.#simulation.warn({ message: `a write through Redis failed: ${outcome.failure}` });
      });
    };
    await this.#connector.follow(WRITES, write, { raw: true });
    this.#events.say("info", `beamtwin serves ${this.#mirrors.length} devices, and takes writes from ${WRITES}`);
    this.#resend();
    await this.#sendAll();
  }

  /** Sends the last values first. */
  async close(): Promise<void> {
    this.#closing = true;
    clearTimeout(this.#timer);
    for (const stop of this.#stops) stop();
    await this.#round;
    if (this.#up) {
      await this.#sendAll().catch((thrown) =>
        this.#log(`warning: ${describeFailure(thrown)}; the last values are not there`)
      );
    }
    await this.#connector.close();
  }

  async #sendAll(): Promise<void> {
    do await this.#send(); while (this.#changed.size > 0);
  }

  #soon(delay = ROUND): void {
    if (this.#timer !== undefined || !this.#up || this.#closing) return;
    this.#timer = setTimeout(() => this.#round = this.#runRound(), delay);
  }

  async #runRound(): Promise<void> {
    const began = performance.now();
    const sending = this.#send();
    let rest = Math.max(ROUND, REST * (performance.now() - began));
    await sending.catch((thrown) => {
      if (isRefusal(thrown)) this.#warn("server", thrown);
      this.#resend();
      rest = AFTER_REFUSAL;
    });
    this.#timer = undefined;
    if (this.#changed.size + this.#events.size > 0) this.#soon(rest);
  }

  async #send(): Promise<void> {
    const pipeline = this.#connector.pipeline();
    const timestamp = this.#epoch + this.#simulation.kernel.time / NS_PER_SECOND;
    // First, since the round may set that very key.
    const witness = this.#changed.size > 0 || performance.now() >= this.#lookAt ? this.#witness : undefined;
    if (witness !== undefined) {
      pipeline.get(witness);
      this.#lookAt = performance.now() + LOOK;
    }
    for (const mirror of this.#changed.values().take(DEVICES_AT_ONCE).toArray()) {
      this.#changed.delete(mirror);
      this.#guard(mirror, () => {
        mirror.sendValues(pipeline, timestamp);
        this.#witness ??= mirror.statusKey;
      });
    }
    const began = performance.now();
    const isSlowRound = began >= this.#slowRoundAt || this.#closing;
    if (isSlowRound) {
      for (const mirror of this.#mirrors) {
        if (mirror.previewDue) this.#guard(mirror, () => mirror.sendPreviews(pipeline, timestamp));
      }
      this.#slowRoundAt = began + Math.max(SLOW_ROUND, 2 * REST * (performance.now() - began));
    }
    // After the values, so that whoever hears of a move's end finds its last position.
    const putBack = this.#events.send(pipeline);
    if (isSlowRound) this.#sendProgress(pipeline);
    try {
      const results = await pipeline.execute();
      if (results.length > (witness === undefined ? 0 : 1)) this.#failing.delete("server");
      if (witness !== undefined && results[0] === undefined) this.#catchUp("has lost its keys, and gets them again");
    } catch (thrown) {
      if (!isRefusal(thrown)) putBack();
      throw thrown;
    }
  }

  #sendProgress(pipeline: Pipeline): void {
    const { activeScan } = this.#simulation;
    if (!activeScan) return;
    const [progress, earlier] = [progressOf(activeScan), this.#progress];
    this.#progress = JSON.stringify(progress);
    if (this.#progress !== earlier) pipeline.setAndPublish(PROGRESS, progress);
  }

  #resend(): void {
    this.#progress = "";
    this.#witness = undefined;
    for (const mirror of this.#mirrors) {
      mirror.forget();
      this.#changed.add(mirror);
    }
  }

  #noteConnection(up: boolean): void {
    this.#up = up;
    if (up) this.#catchUp("is back");
    else this.#log(`warning: Redis at ${this.address} has gone away; the run goes on`);
  }

  #catchUp(news: string): void {
    this.#log(`Redis at ${this.address} ${news}`);
    const last = this.#simulation.scans.at(-1);
    if (last?.outcome) this.#events.noteEnd(last);
    this.#resend();
    this.#soon();
  }

  /** A device that cannot be read does not keep the others from being sent. */
  #guard(mirror: DeviceMirror, send: () => void): void {
    try {
      send();
    } catch (thrown) {
      this.#warn(mirror, `${mirror.name} cannot be sent to Redis: ${describeFailure(thrown)}`);
    }
  }

  #warn(source: DeviceMirror | "server", cause: unknown): void {
    if (!this.#failing.has(source)) this.#log(`warning: ${describeFailure(cause)}; the run goes on`);
    this.#failing.add(source);
  }
}
