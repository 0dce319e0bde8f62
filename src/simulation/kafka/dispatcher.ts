import type { Kernel, Workings } from "../../kernel/mod.ts";
import { type Answer, decode, encode, type Member, type Request, type Restored, type Update } from "./messages.ts";

/** A process that runs some of the components. */
export interface Remote {
  readonly ranks: readonly number[];
  ask(request: Request): void;
  /** Waits for the answer to what it was last asked. */
  answer(): Answer;
}

interface Owner {
  readonly remote: Remote;
  started: boolean;
  busy: boolean;
  /** By port, what it has been told. */
  readonly told: Map<number, unknown>;
}

/**
 * Stands in for every device's update in the scheduler's kernel, which so keeps the order, the trace, the signals and
 * the checkpoints of a run in one process. It asks each process for all that it can do by itself, and all of them at
 * once; the kernel then comes by for the updates in their turn. It blocks, so that no write falls inside a tick.
 */
export class Dispatcher {
  readonly #kernel: Kernel;
  readonly #seed: number;
  readonly #workings: Workings;
  // By rank.
  readonly #owners: Owner[] = [];
  readonly #inputs: { port: number; source: number }[][];
  readonly #readers: number[][];
  /** As its process has them. */
  readonly #states: (string | undefined)[] = [];
  readonly #params: unknown[];
  /** Made, and not yet taken by the kernel. */
  readonly #updates = new Map<number, Update | { readonly failure: string }>();
  #resumed?: boolean;

  constructor(kernel: Kernel, seed: number, remotes: readonly Remote[]) {
    const { components, firstPort, ports } = this.#workings = kernel.workings;
    this.#kernel = kernel;
    this.#seed = seed;
    for (const remote of remotes) {
      const owner = { remote, started: false, busy: false, told: new Map() };
      for (const rank of remote.ranks) this.#owners[rank] = owner;
    }
    this.#params = components.map(() => undefined);
    this.#inputs = components.map(() => []);
    this.#readers = components.map(({ rank: source }) => {
      const readers = [];
      for (let port = firstPort[source]; port < firstPort[source + 1]; port++) {
        for (const reader of ports.readers.subarray(ports.firstReader[port], ports.firstReader[port + 1])) {
          this.#inputs[reader].push({ port, source });
          if (reader > source) readers.push(reader);
        }
      }
      return readers;
    });
    kernel.delegate(() => this.#update());
  }

  #update(): void {
    const { turn, ports, agenda } = this.#workings;
    const { rank } = turn;
    this.#resumed ??= this.#kernel.updates > 0;
    for (const owner = this.#owners[rank]; !this.#updates.has(rank); owner.busy = false) {
      if (!owner.busy) this.#plan(rank).forEach((ranks, owner) => this.#ask(owner, ranks));
      owner.remote.answer().forEach((update, rank) => this.#updates.set(rank, update));
    }
    const update = this.#updates.get(rank)!;
    this.#updates.delete(rank);
    if ("failure" in update) throw update.failure;
    if (update.state !== undefined) turn.allStates[rank] = decode(this.#states[rank] = update.state);
    turn.random.restore(rank, update.draws);
    agenda.set(rank, update.wakeUp);
    for (const [port, value = ports.written(port)] of update.outputs) ports.write(port, value);
  }

  /** For each idle process, its components that this tick may reach, and that wait for nothing outside it. */
  #plan(first: number): Map<Owner, number[]> {
    const owners = this.#owners;
    const [reached, waiting] = [new Set([first]), new Set<number>()];
    const plans = new Map<Owner, number[]>();
    for (let rank = first; rank < owners.length; rank++) {
      if (!reached.has(rank) && !this.#workings.due.has(rank)) continue;
      const owner = owners[rank];
      const isFree = !owner.busy && !waiting.has(rank) && !this.#updates.has(rank);
      if (isFree) (plans.get(owner) ?? plans.set(owner, []).get(owner)!).push(rank);
      for (const reader of this.#readers[rank]) {
        reached.add(reader);
        if (!isFree || owners[reader] !== owner) waiting.add(reader);
      }
      // Over a wire that closes a loop, it must still find the value from before this tick.
      for (const { source } of isFree ? [] : this.#inputs[rank]) if (owners[source] === owner) waiting.add(source);
    }
    return plans;
  }

  #ask(owner: Owner, ranks: readonly number[]): void {
    const { turn, ports } = this.#workings;
    const [values, forced]: [number, unknown][][] = [[], []];
    for (const { port, source } of ranks.flatMap((rank) => this.#inputs[rank])) {
      const isOwn = this.#owners[source] === owner;
      const value = (isOwn ? ports.isForced(port) : ports.hasDelivered(port)) ? ports.value(port) : undefined;
      if (Object.is(value, owner.told.get(port))) continue;
      owner.told.set(port, value);
      (isOwn ? forced : values).push([port, value]);
    }
    const start = owner.started ? undefined : { seed: this.#seed, restored: this.#restored(owner) };
    owner.remote.ask({ time: turn.time, members: ranks.map((rank) => this.#member(rank)), values, forced, start });
    owner.started = owner.busy = true;
  }

  /** A write makes its component due, so only those can have changed here. */
  #member(rank: number): Member {
    const { components, turn, due, agenda, updatedAt } = this.#workings;
    const elapsed = rank === turn.rank ? turn.elapsed : turn.time - updatedAt[rank];
    if (rank !== turn.rank && !due.has(rank)) return { rank, elapsed };
    const component = components[rank];
    const { params, draws } = component.snapshot();
    const [state, earlier] = [encode(component.state), [this.#states[rank], this.#params[rank]]];
    [this.#states[rank], this.#params[rank]] = [state, component.params];
    const carried = {
      state: state === earlier[0] ? undefined : state,
      params: component.params === earlier[1] ? undefined : params,
    };
    return { rank, elapsed, due: { ...carried, draws, wakeUp: agenda.dueOf(rank) } };
  }

  #restored({ remote }: Owner): Map<number, Restored> {
    const { components, agenda } = this.#workings;
    const ranks = this.#resumed ? remote.ranks : [];
    return new Map(ranks.map((rank) => [rank, { ...components[rank].snapshot(), wakeUp: agenda.dueOf(rank) }]));
  }
}
