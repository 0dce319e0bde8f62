import type { StandIn } from "../kernel.ts";
import type { Tables } from "../tables.ts";
import { Lookahead, type Plan } from "./lookahead.ts";
import { encode, type Handover, type Member, type Outcome, type Remote, takeUpdate } from "./messages.ts";

/** A remote, and what its process has been told so far. */
class Owner {
  started = false;
  busy = false;
  /** By port. */
  readonly values = new Map<number, unknown>();
  /** By rank. */
  readonly states = new Map<number, string>();
  readonly params = new Map<number, unknown>();

  constructor(readonly remote: Remote, readonly joinsLate: boolean) {}
}

/**
 * Stands in for every device's update in the scheduler's kernel, which so keeps the order, the trace, the signals and
 * the checkpoints of a run in one process. It asks each process for all that it can do by itself, and all of them at
 * once; the kernel then comes by for the updates in their turn. It blocks, so that no write falls inside a tick.
 */
export class Dispatcher {
  readonly #tables: Tables;
  readonly #seed: number;
  /** By rank. */
  readonly #owners: Owner[] = [];
  readonly #lookahead: Lookahead<Owner>;
  /** By rank, the updates that the kernel has not taken yet. */
  readonly #made = new Map<number, Outcome>();

  /** For `Kernel.delegate`. */
  static over(remotes: readonly Remote[], seed: number): StandIn {
    return (tables, resumed) => {
      const dispatcher = new Dispatcher(tables, seed);
      for (const remote of remotes) dispatcher.#seat(new Owner(remote, resumed));
      return () => dispatcher.#update();
    };
  }

  private constructor(tables: Tables, seed: number) {
    this.#tables = tables;
    this.#seed = seed;
    this.#lookahead = new Lookahead(tables, this.#owners);
  }

  #seat(owner: Owner): void {
    for (const rank of owner.remote.ranks) this.#owners[rank] = owner;
  }

  #update(): void {
    const { rank } = this.#tables.turn;
    while (!this.#made.has(rank)) {
      const plan = this.#lookahead.plan(this.#made);
      for (const owner of plan.ranks.keys()) this.#ask(owner, plan);
      const owner = this.#owners[rank];
      const answer = owner.remote.answer();
      owner.busy = false;
      if (answer) answer.forEach((outcome, rank) => this.#made.set(rank, outcome));
      else this.#seat(new Owner(owner.remote, true));
    }
    const outcome = this.#made.get(rank)!;
    this.#made.delete(rank);
    if ("failure" in outcome) throw outcome.failure;
    if (outcome.state !== undefined) this.#owners[rank].states.set(rank, outcome.state);
    takeUpdate(this.#tables, rank, outcome);
  }

  #ask(owner: Owner, { ranks: planned, due, news }: Plan<Owner>): void {
    const { turn, ports } = this.#tables;
    const ranks = planned.get(owner)!;
    const [values, forced]: [number, unknown][][] = [[], []];
    for (const { port, source } of ranks.flatMap((rank) => this.#lookahead.inputs[rank])) {
      const isOwn = this.#owners[source] === owner;
      let value = (isOwn ? ports.isForced(port) : ports.hasDelivered(port)) ? ports.value(port) : undefined;
      if (!isOwn && news.has(port)) value = news.get(port);
      if (Object.is(value, owner.values.get(port))) continue;
      owner.values.set(port, value);
      (isOwn ? forced : values).push([port, value]);
    }
    const members = ranks.map((rank) => this.#member(rank, due.has(rank)));
    const start = owner.started ? undefined : { seed: this.#seed, handovers: this.#handovers(owner) };
    owner.remote.ask({ time: turn.time, members, values, forced, start });
    owner.started = owner.busy = true;
  }

  /** A write makes its component due, so only those can have changed here. */
  #member(rank: number, isDue: boolean): Member {
    const { components, turn, agenda, updatedAt } = this.#tables;
    const elapsed = rank === turn.rank ? turn.elapsed : turn.time - updatedAt[rank];
    if (!isDue) return { rank, elapsed };
    const [component, told] = [components[rank], this.#owners[rank]];
    const { params, draws } = component.snapshot();
    const state = encode(component.state);
    const due = {
      state: state === told.states.get(rank) ? undefined : state,
      params: component.params === told.params.get(rank) ? undefined : params,
      draws,
      wakeUp: agenda.dueOf(rank),
    };
    told.states.set(rank, state);
    told.params.set(rank, component.params);
    return { rank, elapsed, due };
  }

  #handovers({ remote, joinsLate }: Owner): Handover[] {
    return (joinsLate ? remote.ranks : []).map((rank) => {
      const made = this.#made.get(rank);
      return { rank, snapshot: this.#tables.snapshot(rank), made: made && "outputs" in made ? made : undefined };
    });
  }
}
