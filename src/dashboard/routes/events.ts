import type { Signal } from "../../signals/mod.ts";
import type { Observer, Stream } from "../observer.ts";
import { type Call, Refusal, type Route } from "../route.ts";
import { SAMPLE_PERIOD } from "../sampler.ts";
import { toJson } from "../to_json.ts";
import { signalAt } from "./signals.ts";
import { statusOf } from "./status.ts";

const MOST_STREAMS = 64;
/** Wall milliseconds of silence after which the status is sent again, so that a client can tell quiet from dead. */
const HEARTBEAT = 2000;

const event = (name: string, json?: string): string => json === undefined ? "" : `event: ${name}\ndata: ${json}\n\n`;

/** Gives a function that tells what has changed since its last call, as server-sent events. */
function follow(observer: Observer, only?: ReadonlySet<Signal>): () => string {
  const { sampler } = observer;
  let [version, time, sentStatus, sentAt] = [0, -1, "", 0];
  return () => {
    sampler.refresh();
    // That nothing has changed by a later time is news to a chart.
    const values = sampler.changes("values", version, only) ?? (sampler.time > time ? "{}" : undefined);
    let text = event("ranges", sampler.changes("ranges", version, only)) +
      event("alarms", sampler.changes("alarms", version, only)) +
      event("values", values && `{"time":${sampler.time},"values":${values}}`);
    ({ version, time } = sampler);
    const status = toJson(statusOf(observer));
    if (status !== sentStatus || performance.now() - sentAt > HEARTBEAT) {
      text += event("status", sentStatus = status);
      sentAt = performance.now();
    }
    return text;
  };
}

/** Dead clients would otherwise hold every place, so the one that has gone longest without reading leaves. */
function makeRoom(streams: ReadonlySet<Stream>): void {
  if (streams.size < MOST_STREAMS) return;
  const idlest = [...streams].reduce((a, b) => a.readAt <= b.readAt ? a : b);
  if (performance.now() - idlest.readAt < 2 * HEARTBEAT) throw new Refusal(503, `${MOST_STREAMS} streams are open`);
  idlest.end();
}

/** Nothing is made until the connection can take it, so a client that does not read costs no time and no memory. */
function openStream({ observer, query, request }: Call): Response {
  const headers = { "content-type": "text/event-stream" };
  const asked = query.getAll("signal").map((address) => signalAt(observer, address));
  if (request.method === "HEAD") return new Response(null, { headers });
  makeRoom(observer.streams);
  const news = follow(observer, asked.length > 0 ? new Set(asked) : undefined);
  const encoder = new TextEncoder();
  const stream: Stream = { readAt: performance.now(), end: () => void observer.streams.delete(stream) };
  let cancelled = false;
  observer.streams.add(stream);
  const source: UnderlyingDefaultSource<Uint8Array> = {
    start: (controller) => controller.enqueue(encoder.encode(`retry: 1000\n\n${news()}`)),
    async pull(controller): Promise<void> {
      stream.readAt = performance.now();
      for (let text = ""; text === "";) {
        await new Promise((resolve) => setTimeout(resolve, SAMPLE_PERIOD));
        if (cancelled) return;
        text = news();
        if (text !== "") controller.enqueue(encoder.encode(text));
        if (observer.closed.aborted || !observer.streams.has(stream)) return controller.close();
      }
    },
    cancel(): void {
      cancelled = true;
      stream.end();
    },
  };
  return new Response(new ReadableStream(source, { highWaterMark: 0 }), { headers });
}

export const eventRoutes: readonly Route[] = [{
  method: "GET",
  path: "/api/events",
  name: "streamEvents",
  summary: "Server-sent events named status, values, ranges and alarms: everything at first, then what has changed",
  parameters: { signal: "Sends only this signal; may be repeated." },
  answer: "text/event-stream",
  handle: openStream,
}];
