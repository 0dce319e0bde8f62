import { Buffer } from "node:buffer";
import { Admin, Consumer, findErrorBy, Producer } from "npm:@platformatic/kafka@2.15.0";
import { describeFailure } from "../../spec/mod.ts";

/** Wall milliseconds for which a fetch waits for a record, and a request for its answer. */
const [LONG_POLL, TIMEOUT] = [500, 10_000];
const FETCH_BYTES = 4 << 20;

/** The library's errors are trees, whose last leaf says what happened. */
export function reasonOf(thrown: unknown): string {
  const { errors, cause } = Object(thrown);
  const inner = errors?.at(-1) ?? cause;
  return inner ? reasonOf(inner) : describeFailure(thrown);
}

export const hasCode = (thrown: unknown, code: string): boolean => !!findErrorBy(thrown as Error, "apiId", code);

/**
 * One attempt at using a Kafka cluster: it retries nothing, and after a failure its owner makes a new one. It uses the
 * first partition of each topic, which keeps the order, and no consumer group, so it leaves no state behind.
 */
export class KafkaClient {
  readonly #admin: Admin;
  readonly #producer: Producer;
  readonly #consumer: Consumer;

  constructor(brokers: readonly string[]) {
    const options = {
      clientId: "beamtwin",
      bootstrapBrokers: [...brokers],
      retries: 0,
      timeout: TIMEOUT,
      requestTimeout: TIMEOUT,
      metadataMaxAge: 3_600_000,
    };
    this.#admin = new Admin(options);
    this.#producer = new Producer(options);
    this.#consumer = new Consumer({ ...options, groupId: "unused" });
  }

  /** Makes those that are missing. They may take a moment to become usable. */
  async createTopics(names: readonly string[], settings: Readonly<Record<string, number>> = {}): Promise<void> {
    const existing = new Set(await this.#admin.listTopics());
    const topics = [...new Set(names)].filter((name) => !existing.has(name));
    const configs = Object.entries(settings).map(([name, value]) => ({ name, value: String(value) }));
    if (topics.length > 0) await this.#admin.createTopics({ topics, partitions: 1, replicas: -1, configs });
  }

  /** All the values arrive, or none. Gives the offset of the first. */
  async send(topic: string, values: readonly Uint8Array[], key?: string): Promise<bigint> {
    const messages = values.map(({ buffer, byteOffset, length }) => ({
      topic,
      partition: 0,
      key: key === undefined ? undefined : Buffer.from(key),
      value: Buffer.from(buffer, byteOffset, length),
    }));
    return (await this.#producer.send({ messages, acks: -1 })).offsets![0].offset;
  }

  /** The offset that each topic's next record will have. */
  async ends(topics: readonly string[]): Promise<Map<string, bigint>> {
    const offsets = await this.#consumer.listOffsets({ topics: [...topics] });
    return new Map(topics.map((topic) => [topic, offsets.get(topic)![0]]));
  }

  /** Hands over the records from these offsets on, and moves them along, while `wanted` says so. Throws on a failure. */
  async read(offsets: Map<string, bigint>, take: (value: Buffer) => void, wanted = (): boolean => true): Promise<void> {
    const { topics } = await this.#consumer.metadata({ topics: [...offsets.keys()] });
    const byLeader = Map.groupBy(offsets.keys(), (name) => topics.get(name)!.partitions[0].leader);
    await Promise.all(Array.from(byLeader, async ([node, names]) => {
      const nameOf = new Map(names.map((name) => [topics.get(name)!.id, name]));
      const from = { partition: 0, currentLeaderEpoch: -1, lastFetchedEpoch: -1, partitionMaxBytes: FETCH_BYTES };
      while (wanted()) {
        const { responses } = await this.#consumer.fetch({
          node,
          topics: Array.from(nameOf, ([topicId, name]) => ({
            topicId,
            partitions: [{ ...from, fetchOffset: offsets.get(name)! }],
          })),
          minBytes: 1,
          maxBytes: FETCH_BYTES,
          maxWaitTime: LONG_POLL,
          isolationLevel: 0,
        });
        for (const { topicId, partitions: [{ records: batches }] } of responses) {
          const name = nameOf.get(topicId) ?? topicId;
          for (const { firstOffset, lastOffsetDelta, records } of batches ?? []) {
            const fresh = records.filter(({ offsetDelta }) => firstOffset + BigInt(offsetDelta) >= offsets.get(name)!);
            offsets.set(name, firstOffset + BigInt(lastOffsetDelta + 1));
            for (const { value } of fresh) if (value) take(value);
          }
        }
      }
    }));
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#admin.close(), this.#producer.close(), this.#consumer.close(true)]);
  }
}
