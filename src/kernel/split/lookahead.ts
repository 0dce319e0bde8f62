import type { Tables } from "../tables.ts";
import type { Outcome } from "./messages.ts";

/** The process that runs a component, as far as the lookahead cares. */
interface Process {
  readonly busy: boolean;
}

/** The rest of the tick, as far as it can be made now. */
export interface Plan<Owner> {
  /** For each idle process, its components that the tick may reach and that wait for nothing outside it, in order. */
  readonly ranks: ReadonlyMap<Owner, readonly number[]>;
  /** The components that it is sure to reach. */
  readonly due: ReadonlySet<number>;
  /** By port, the new values that it is sure to deliver. */
  readonly news: ReadonlyMap<number, unknown>;
}

/**
 * Looks ahead of the kernel through the tick under way. It follows the updates that have been made and that the kernel
 * has yet to come by for, so a tick costs a round trip for each step from process to process, whatever the ranks' order.
 */
export class Lookahead<Owner extends Process> {
  /** By rank. */
  readonly inputs: { readonly port: number; readonly source: number }[][];
  readonly #readers: number[][];
  readonly #tables: Tables;
  readonly #owners: readonly Owner[];

  /** `owners` is by rank. */
  constructor(tables: Tables, owners: readonly Owner[]) {
    const { components, firstPort, ports } = this.#tables = tables;
    this.#owners = owners;
    this.inputs = components.map(() => []);
    this.#readers = components.map(() => []);
    for (const { rank: source } of components) {
      for (let port = firstPort[source]; port < firstPort[source + 1]; port++) {
        for (const reader of ports.readersOf(port)) {
          this.inputs[reader].push({ port, source });
          this.#readers[source].push(reader);
        }
      }
    }
  }

  plan(made: ReadonlyMap<number, Outcome>): Plan<Owner> {
    const { ports, turn: { rank: first }, due: dueInKernel } = this.#tables;
    const owners = this.#owners;
    const [ranks, news] = [new Map<Owner, number[]>(), new Map<number, unknown>()];
    const [due, mayBeDue, waiting] = [new Set([first]), new Set<number>(), new Set<number>()];
    for (let rank = first; rank < owners.length; rank++) {
      if (dueInKernel.has(rank)) due.add(rank);
      const [owner, readers, outcome] = [owners[rank], this.#readers[rank], made.get(rank)];
      if (outcome && "failure" in outcome) break;
      // Over a wire that closes a loop, a reader must still find the value from before this tick.
      if (outcome && !readers.some((reader) => reader >= first && reader < rank)) {
        for (const [port, value = ports.written(port)] of outcome.outputs) {
          if (!ports.isNews(port, value)) continue;
          news.set(port, value);
          for (const reader of ports.readersOf(port)) due.add(reader);
        }
        continue;
      }
      if (!outcome && !due.has(rank) && !mayBeDue.has(rank)) continue;
      const isFree = !outcome && !owner.busy && !waiting.has(rank);
      if (isFree) (ranks.get(owner) ?? ranks.set(owner, []).get(owner)!).push(rank);
      for (const reader of readers) {
        mayBeDue.add(reader);
        if (!isFree || owners[reader] !== owner) waiting.add(reader);
      }
      // For the same reason, its own process may not run ahead of it to the far end of such a wire.
      for (const { source } of isFree ? [] : this.inputs[rank]) if (owners[source] === owner) waiting.add(source);
    }
    return { ranks, due, news };
  }
}
