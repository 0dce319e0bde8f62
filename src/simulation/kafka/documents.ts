import { setTimeout as delay } from "node:timers/promises";
import { Packr } from "npm:msgpackr@2.1.4/pack";
import type { Scan } from "../../acquisition/mod.ts";
import { printable, RunError } from "../../spec/mod.ts";
import { linesOf } from "../../storage/mod.ts";
import type { Simulation } from "../simulation.ts";
import { hasCode, KafkaClient, reasonOf } from "./client.ts";
import type { LinkOptions } from "./link.ts";

/** Wall milliseconds: between two looks at a scan's file, and for which an absent broker is awaited at the start and end. */
const [LOOK, FIRST_PATIENCE, LAST_PATIENCE] = [100, 5000, 60_000];
/** Of JSON in one batch. A topic takes 1 MiB by default. */
const BATCH_BYTES = 256 << 10;

const packer = new Packr({ useRecords: false, variableMapSize: true });

/**
 * Publishes each scan's documents as bluesky-kafka does: msgpack of `[name, document]`, in order. It follows the scan's
 * own file, so the run never waits for the broker, and an outage of any length costs no memory.
 */
export class DocumentPublisher {
  readonly #topic: string;
  readonly #options: Omit<LinkOptions, "run">;
  readonly #scans: Scan[] = [];
  #client?: KafkaClient;
  /** What the topic held before the next batch. */
  #end = 0n;
  #deadline = Infinity;
  #publishing?: Promise<void>;
  #failure?: Error;

  constructor(topic: string, options: Omit<LinkOptions, "run">) {
    this.#topic = topic;
    this.#options = options;
  }

  /** Throws a RunError if the topic cannot be had. */
  async open({ scanListeners }: Simulation): Promise<void> {
    this.#deadline = performance.now() + FIRST_PATIENCE;
    await this.#persist(async (client) => void (this.#end = await this.#endOfTopic(client)));
    this.#deadline = Infinity;
    scanListeners.add((scan) => this.#scans.push(scan));
    this.#publishing = this.#publish().catch((thrown) => void (this.#failure = thrown));
  }

  /** Publishes the rest. Throws a RunError if it cannot. */
  async close(): Promise<void> {
    this.#deadline = performance.now() + LAST_PATIENCE;
    await this.#publishing;
    await this.#client?.close();
    if (this.#failure) throw this.#failure;
  }

  async #publish(): Promise<void> {
    let [position, key] = [0, ""];
    while (this.#deadline === Infinity || this.#scans.length > 0) {
      const [scan] = this.#scans;
      const isWhole = scan?.outcome !== undefined || this.#deadline < Infinity;
      const [batch, from]: [Uint8Array[], number] = [[], position];
      for (const { text, end } of scan?.files ? linesOf(scan.files.documents, from) : []) {
        if (batch.length > 0 && end - from > BATCH_BYTES) break;
        const pair = JSON.parse(text);
        if (pair[0] === "start") key = pair[1].uid;
        batch.push(packer.pack(pair));
        position = end;
      }
      if (batch.length > 0) {
        if (!await this.#send(batch, key)) position = 0;
      } else if (!isWhole) await delay(LOOK);
      else {
        this.#scans.shift();
        position = 0;
      }
    }
  }

  /**
   * A batch whose fate is unknown is looked for in the topic before it is sent again, so that none is doubled. False,
   * with nothing sent, if the broker has come back without the earlier ones.
   */
  async #send(batch: readonly Uint8Array[], key: string): Promise<boolean> {
    const topic = this.#topic;
    let [tried, isKept] = [false, true];
    await this.#persist(async (client) => {
      if (tried) {
        const end = await this.#endOfTopic(client);
        isKept = end >= this.#end;
        const offsets = new Map([[topic, this.#end]]);
        let found = false;
        await client.read(offsets, (value) => found ||= value.equals(batch[0]), () => offsets.get(topic)! < end);
        this.#end = end;
        if (found || !isKept) return;
      }
      tried = true;
      this.#end = await client.send(topic, batch, key) + BigInt(batch.length);
    });
    return isKept;
  }

  /** Makes the topic if it is missing. */
  async #endOfTopic(client: KafkaClient): Promise<bigint> {
    await client.createTopics([this.#topic]);
    return (await client.ends([this.#topic])).get(this.#topic)!;
  }

  async #persist(work: (client: KafkaClient) => Promise<void>): Promise<void> {
    const { brokers, log } = this.#options;
    for (let failures = 0;; await delay(2 * LOOK)) {
      try {
        await work(this.#client ??= new KafkaClient(brokers));
        if (failures > 0 && this.#publishing) log(`Kafka at ${brokers} takes documents again`);
        if (this.#deadline < Infinity) this.#deadline = performance.now() + LAST_PATIENCE;
        return;
      } catch (cause) {
        await this.#client?.close();
        this.#client = undefined;
        const message = `cannot publish documents to ${this.#topic} on Kafka at ${brokers}: ${reasonOf(cause)}`;
        if (performance.now() > this.#deadline || hasCode(cause, "MESSAGE_TOO_LARGE")) {
          throw new RunError(message, { cause });
        }
        if (failures++ === 0 && this.#publishing) log(printable(`warning: ${message}; the run goes on`));
      }
    }
  }
}
