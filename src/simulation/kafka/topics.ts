/** Where every process of every run says that it is alive. */
export const CONTROL_TOPIC = "beamtwin-control";

/** Of one message. A broker takes requests of 100 MiB by default. */
export const MOST_BYTES = 64 << 20;

/** No run reads an old message, so they need not be kept long. */
export const TOPIC_SETTINGS = {
  "max.message.bytes": MOST_BYTES + 4096,
  "retention.ms": 600_000,
  "segment.ms": 600_000,
};

/** Names may come to share a topic, which does no harm: each message says whom it is for. */
export function topicOf(component: string, side: "in" | "out"): string {
  return `beamtwin-${component.replace(/[^\w-]/g, "_").slice(0, 200)}-${side}`;
}
