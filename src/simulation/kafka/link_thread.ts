/**
 * A link's own thread, which goes on beating while a device computes or the scheduler waits. It starts from this very
 * module, so that a bundle needs no file beside it; import it only dynamically, which makes it a file of its own there.
 */

import { setTimeout as delay } from "node:timers/promises";
import type { KafkaClient } from "./client.ts";
import { BEAT, type PeerEvent, Post } from "./post.ts";
import { CONTROL_TOPIC, MOST_BYTES, TOPIC_SETTINGS } from "./topics.ts";

const NAME = "beamtwin-kafka";
/** Wall milliseconds: between two tries, until an outage is told of, and until the run is given up. */
const [RETRY, NOTICE, PATIENCE] = [250, 3000, 120_000];
/** The same for a broker that has not been reached yet, and for the last messages to arrive. */
const [FIRST_PATIENCE, LAST_PATIENCE] = [5000, 5000];

export interface Setup {
  readonly brokers: readonly string[];
  readonly run: string;
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** Counts the events, for a thread that waits for one. */
  readonly bell: Int32Array;
  readonly events: MessagePort;
}

export type Order =
  | { readonly to: string; readonly topic: string; readonly body: string }
  | { readonly open: boolean }
  | { readonly close: true };

export type LinkEvent =
  | PeerEvent
  | { readonly state: "ready" | "away" | "back" | "interrupted" | "closed" }
  | { readonly failure: string };

interface Scope {
  readonly name: string;
  onmessage: (event: MessageEvent) => void;
  postMessage(message: null): void;
}

export const startThread = (): Worker => new Worker(import.meta.url, { type: "module", name: NAME });

async function serve(scope: Scope, { brokers, run, reads, writes, bell, events }: Setup): Promise<void> {
  const tell = (event: LinkEvent): void => {
    events.postMessage(event);
    Atomics.add(bell, 0, 1);
    // One that is not waiting hears of it through its event loop.
    if (Atomics.notify(bell, 0) === 0) scope.postMessage(null);
  };
  // The main thread cannot hear these while it waits.
  for (const name of Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(name, () => tell({ state: "interrupted" }));
  }
  const { KafkaClient, reasonOf } = await import("./client.ts");
  const [encoder, now] = [new TextEncoder(), (): number => performance.now()];
  let client: KafkaClient | undefined;
  let giveUp: ((thrown: unknown) => void) | undefined;
  let [reason, away] = ["it does not answer", false];

  // What fails here is sent again by the post.
  const produce = async (topic: string, record: string): Promise<void> => {
    const [bytes, failed] = [encoder.encode(record), giveUp];
    if (bytes.length > MOST_BYTES) return tell({ failure: `a message for ${topic} is over ${MOST_BYTES >> 20} MiB` });
    await client?.send(topic, [bytes]).catch(failed);
  };
  const post = new Post(run, produce, tell, now());

  const close = async (): Promise<void> => {
    // Its own beat tells the peers what has arrived here.
    for (const end = now() + LAST_PATIENCE; post.waitingSince < Infinity && now() < end;) await delay(10);
    await Promise.race([produce(CONTROL_TOPIC, post.beat(true)), delay(BEAT)]);
    tell({ state: "closed" });
  };
  scope.onmessage = ({ data: order }: MessageEvent<Order>) => {
    if ("to" in order) post.send(order.to, order.topic, order.body, now());
    else if ("open" in order) post.open = order.open;
    else close();
  };

  let beating: Promise<void> | undefined;
  const beat = (): void => {
    beating ??= produce(CONTROL_TOPIC, post.beat()).finally(() => beating = undefined);
    const silence = now() - post.echoedAt;
    const wasAway = away;
    away = silence > NOTICE;
    if (away !== wasAway) tell({ state: away ? "away" : "back" });
    if (Math.max(silence, now() - post.waitingSince) > PATIENCE) {
      tell({ failure: `nothing has got through Kafka for ${PATIENCE / 1000} s: ${reason}` });
    }
  };

  const topics = [...new Set([CONTROL_TOPIC, ...reads])];
  let [timer, deadline]: [unknown, number] = [undefined, now() + FIRST_PATIENCE];
  for (let reached = false;; await delay(RETRY)) {
    const next = new KafkaClient(brokers);
    try {
      await next.createTopics([...topics, ...writes], TOPIC_SETTINGS);
      // Many new topics take the broker a while.
      if (!reached) [reached, deadline] = [true, now() + PATIENCE];
      const offsets = await next.ends(topics);
      const failure = new Promise((_, reject) => giveUp = reject);
      client = next;
      if (timer === undefined) {
        post.receive(post.beat(), now());
        timer = setInterval(beat, BEAT);
        tell({ state: "ready" });
      }
      await Promise.race([
        failure,
        next.read(offsets, (value) => post.receive(value.toString(), now()), () => client === next),
      ]);
    } catch (thrown) {
      reason = reasonOf(thrown);
      if (timer === undefined && now() > deadline) {
        return tell({ failure: `cannot use Kafka at ${brokers}: ${reason}` });
      }
    }
    client = undefined;
    next.close();
  }
}

const scope = globalThis as unknown as Scope;
if (scope.name === NAME) scope.onmessage = ({ data }) => serve(scope, data);
