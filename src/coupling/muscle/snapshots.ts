import { type Endpoint, endpointsOf, instancesOf, type Model } from "../workflow/model.ts";

/** What an instance tells of a snapshot that it has saved. */
export interface Snapshot {
  readonly triggers: readonly string[];
  readonly wallclock_time: number;
  readonly timestamp: number;
  /** By port and slot. */
  readonly port_message_counts: Readonly<Record<string, readonly number[]>>;
  readonly is_final_snapshot: boolean;
  readonly snapshot_filename: string;
}

/** One snapshot of each instance, which fit together. An instance that is missing has not started. */
export type Cut = ReadonlyMap<string, Snapshot>;

export function countsAt(
  snapshot: Snapshot | undefined,
  { port, slot }: Omit<Endpoint, "instance">,
): readonly number[] {
  const counts = snapshot && Object.hasOwn(snapshot.port_message_counts, port)
    ? snapshot.port_message_counts[port]
    : [];
  return slot === undefined ? counts : [counts[slot] ?? 0];
}

/**
 * Finds the newest snapshots that fit together. On each conduit the receiver must have had all that was sent, and may
 * have had one more, which it skips on resuming. Counts only rise, so where two disagree the one that is ahead can be in
 * no cut, and stepping it back arrives at the newest there is.
 */
export class Snapshots {
  /** By instance, from the one in the latest cut on. Undefined stands for its start. */
  readonly #lists = new Map<string, (Snapshot | undefined)[]>();
  readonly #conduits = new Map<string, [Endpoint, Endpoint][]>();
  /** They resume, and have yet to say from what. */
  readonly #resuming: Set<string>;
  #hasNews = false;
  /** The cut that a run resumes from is told once too. */
  #isResumed: boolean;

  constructor(model: Model, resuming: Iterable<string>) {
    this.#resuming = new Set(resuming);
    this.#isResumed = this.#resuming.size > 0;
    for (const name of [...model.members.values()].flatMap(instancesOf)) {
      this.#lists.set(name, [undefined]);
      this.#conduits.set(name, []);
    }
    for (const pair of model.conduits.flatMap((conduit) => endpointsOf(model, conduit))) {
      for (const { instance } of pair) this.#conduits.get(instance)!.push(pair);
    }
  }

  add(instance: string, snapshot: Snapshot): void {
    if (this.#resuming.delete(instance)) this.#lists.set(instance, [snapshot]);
    else this.#lists.get(instance)!.push(snapshot);
    this.#hasNews = true;
  }

  /** A newer cut than the last, if there is one. `allows` can hold a snapshot back for now. */
  advance(allows: (instance: string, snapshot: Snapshot) => boolean): Cut | undefined {
    if (!this.#hasNews || this.#resuming.size > 0) return undefined;
    const chosen = new Map<string, number>();
    this.#hasNews = false;
    for (const [name, list] of this.#lists) {
      const held = list.findIndex((snapshot, index) => index > 0 && !allows(name, snapshot!));
      chosen.set(name, (held < 0 ? list.length : held) - 1);
      this.#hasNews ||= held >= 0;
    }
    const at = (instance: string): Snapshot | undefined => this.#lists.get(instance)![chosen.get(instance)!];
    const unsure = new Set(this.#conduits.values().flatMap((pairs) => pairs));
    for (const pair of unsure) {
      unsure.delete(pair);
      const ahead = aheadOf(pair, at);
      if (ahead === undefined) continue;
      if (chosen.get(ahead) === 0) return undefined;
      chosen.set(ahead, chosen.get(ahead)! - 1);
      for (const other of this.#conduits.get(ahead)!) unsure.add(other);
    }
    if (!this.#isResumed && !chosen.values().some((index) => index > 0)) return undefined;
    this.#isResumed = false;
    for (const [name, list] of this.#lists) list.splice(0, chosen.get(name));
    return new Map([...this.#lists].flatMap(([name, [snapshot]]) => snapshot ? [[name, snapshot]] : []));
  }
}

/** The instance at a conduit that is further on than the other allows, if one is. */
function aheadOf([from, to]: [Endpoint, Endpoint], at: (instance: string) => Snapshot | undefined): string | undefined {
  const [sent, received] = [from, to].map((end) => countsAt(at(end.instance), end));
  // What an instance sends first after its start is not taken for a repeat.
  const slack = at(from.instance) ? 1 : 0;
  if (sent.some((count, slot) => count > (received[slot] ?? 0))) return from.instance;
  return received.some((count, slot) => count > (sent[slot] ?? 0) + slack) ? to.instance : undefined;
}
