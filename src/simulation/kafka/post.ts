/** What a link's thread does apart from Kafka itself: it numbers messages, and tells who is alive. */

/** Of what processes send each other. They must agree on it. */
const PROTOCOL = 1;

/** Wall milliseconds between two beats of a process. */
export const BEAT = 500;
/** A peer is lost once this many of one's own beats have come back through the broker, and none of its. */
const SILENT_BEATS = 10;
/** Further ones after an outage, since each process finds the broker again by itself. */
const GRACE_BEATS = 30;
/** Wall milliseconds after which a message that its peer does not have is sent again. */
const RESEND = 1500;

/** The first line of each record, as JSON. A message's body follows it; a beat has none. */
interface Header {
  readonly beamtwin: number;
  readonly run: string;
  readonly from: string;
  /** By peer, how many of its messages have been taken. */
  readonly taken: Readonly<Record<string, number>>;
  readonly to?: string;
  readonly number?: number;
  readonly open?: boolean;
  readonly leaving?: boolean;
}

export type PeerEvent =
  /** A scheduler that still takes processes. */
  | { readonly open: string }
  | { readonly from: string; readonly body: string }
  | { readonly lost: string };

interface Peer {
  sent: number;
  taken: number;
  silence: number;
  /** Its latest beat has counted this process among its peers. */
  knowsUs?: boolean;
  /** The messages that it does not have yet, oldest first. */
  waiting: { readonly number: number; readonly topic: string; readonly record: string; since: number; at: number }[];
}

/**
 * Turns topics that may lose, double and mix up records into messages that arrive once and in order. Each process has
 * an id of its own, so nothing from another run, earlier or at the same time, is ever taken for this one's.
 */
export class Post {
  /** Whether its beats invite processes to join. */
  open = false;
  readonly #id = crypto.randomUUID();
  readonly #run: string;
  readonly #produce: (topic: string, record: string) => void;
  readonly #tell: (event: PeerEvent) => void;
  readonly #peers = new Map<string, Peer>();
  readonly #lost = new Set<string>();
  #echoedAt: number;

  constructor(
    run: string,
    produce: (topic: string, record: string) => void,
    tell: (event: PeerEvent) => void,
    now: number,
  ) {
    this.#run = run;
    this.#produce = produce;
    this.#tell = tell;
    this.#echoedAt = now;
  }

  /** When one of its own beats last came back. */
  get echoedAt(): number {
    return this.#echoedAt;
  }

  /** When the oldest message that has not arrived was first sent; Infinity if all have. */
  get waitingSince(): number {
    return Math.min(...Array.from(this.#peers.values(), ({ waiting }) => waiting[0]?.since ?? Infinity));
  }

  beat(leaving?: true): string {
    return this.#header({ open: this.open || undefined, leaving });
  }

  send(to: string, topic: string, body: string, now: number): void {
    if (this.#lost.has(to)) return;
    const peer = this.#peerOf(to);
    const number = ++peer.sent;
    const record = `${this.#header({ to, number })}${body}`;
    peer.waiting.push({ number, topic, record, since: now, at: now });
    this.#produce(topic, record);
  }

  /** Takes any record of its topics. */
  receive(record: string, now: number): void {
    const end = record.indexOf("\n");
    const header = parseHeader(record.slice(0, end));
    if (header?.run !== this.#run || this.#lost.has(header.from)) return;
    const { from, to, number, taken, open, leaving } = header;
    if (from === this.#id) return this.#echo(now);
    if (open) this.#tell({ open: from });
    const peer = to === this.#id ? this.#peerOf(from) : this.#peers.get(from);
    if (!peer) return;
    peer.silence = 0;
    peer.waiting = peer.waiting.filter(({ number }) => !(number <= taken[this.#id]));
    // A process that was only suspended finds that it has been given up.
    const forgotten = to === undefined && peer.knowsUs && !(this.#id in taken);
    if (leaving || forgotten) return this.#lose(from);
    if (to === undefined) peer.knowsUs = this.#id in taken;
    if (to === this.#id && number === peer.taken + 1) {
      peer.taken++;
      this.#tell({ from, body: record.slice(end + 1) });
    }
    for (const message of to === undefined ? peer.waiting : []) {
      if (now - message.at < RESEND) continue;
      message.at = now;
      this.#produce(message.topic, message.record);
    }
  }

  #echo(now: number): void {
    const wasAway = now - this.#echoedAt > 3 * BEAT;
    this.#echoedAt = now;
    for (const [id, peer] of this.#peers) {
      if (wasAway) peer.silence = -GRACE_BEATS;
      if (++peer.silence > SILENT_BEATS) this.#lose(id);
    }
  }

  #lose(id: string): void {
    this.#peers.delete(id);
    this.#lost.add(id);
    this.#tell({ lost: id });
  }

  #peerOf(id: string): Peer {
    if (!this.#peers.has(id)) this.#peers.set(id, { sent: 0, taken: 0, silence: 0, waiting: [] });
    return this.#peers.get(id)!;
  }

  #header(rest: Partial<Header>): string {
    const taken = Object.fromEntries(Array.from(this.#peers, ([id, { taken }]) => [id, taken]));
    return `${JSON.stringify({ beamtwin: PROTOCOL, run: this.#run, from: this.#id, taken, ...rest })}\n`;
  }
}

function parseHeader(line: string): Header | undefined {
  try {
    const header = JSON.parse(line);
    return header.beamtwin === PROTOCOL && header.taken ? header : undefined;
  } catch {
    return undefined;
  }
}
