import { describeFailure, type Spec } from "../../spec/mod.ts";
import type { DeviceType } from "../device.ts";
import { Tables } from "../tables.ts";
import {
  type Answer,
  encode,
  type Handover,
  type Member,
  type Outcome,
  type Request,
  takeCarried,
  takeUpdate,
  type Update,
} from "./messages.ts";

/** One process's share of a system. Its components read each other's outputs here, with no message between them. */
export class Share {
  updates = 0;
  readonly #tables: Tables;
  /** By rank, as the scheduler has them. */
  readonly #states: (string | undefined)[] = [];

  constructor(spec: Spec, types: ReadonlyMap<string, DeviceType>) {
    this.#tables = new Tables(spec, types);
  }

  /** It stops at the first update that fails. As in the kernel, synchronous devices await nothing. */
  answer(request: Request): Answer | Promise<Answer> {
    const steps = this.#steps(request);
    const carryOn = (step: IteratorResult<unknown, Answer>): Answer | Promise<Answer> => {
      while (!step.done && !(step.value instanceof Promise)) step = steps.next();
      if (step.done) return step.value;
      return (step.value as Promise<void>).then(() => carryOn(steps.next()), (thrown) => carryOn(steps.throw(thrown)));
    };
    return carryOn(steps.next());
  }

  /** Yields what each call of a device's code returns. */
  *#steps({ time, members, values, forced, start }: Request): Generator<unknown, Answer> {
    const { ports, turn } = this.#tables;
    const answer = new Map<number, Outcome>();
    const reached = new Set<number>();
    let failing = members[0].rank;
    turn.time = time;
    try {
      for (const handover of start?.handovers ?? []) yield this.#takeOver(handover);
      for (const [port, value] of values) ports.restore(port, value, true);
      for (const [port, value] of forced) ports.force(port, value);
      for (const member of members) {
        if (!member.due && !reached.has(member.rank)) continue;
        failing = member.rank;
        answer.set(member.rank, yield* this.#update(member, reached));
      }
    } catch (thrown) {
      answer.set(failing, { failure: describeFailure(thrown) });
    }
    return answer;
  }

  #takeOver({ rank, snapshot, made }: Handover): unknown {
    const { components, ports, agenda, turn } = this.#tables;
    const component = components[turn.rank = rank];
    component.restore(snapshot);
    // Whole, where a checkpoint's is laid over the first state: a field that the device has deleted stays so.
    turn.allStates[rank] = snapshot.state;
    agenda.set(rank, snapshot.wakeUp);
    if (made) {
      takeUpdate(this.#tables, rank, made);
      for (const port of this.#outputsOf(rank)) ports.commit(port);
    }
    return component.type.reopen?.(turn);
  }

  *#update({ rank, elapsed, due }: Member, reached: Set<number>): Generator<unknown, Update> {
    const { components, ports, agenda, turn } = this.#tables;
    const component = components[turn.rank = rank];
    turn.elapsed = elapsed;
    if (due) {
      takeCarried(this.#tables, rank, due);
      this.#states[rank] = due.state ?? this.#states[rank];
      if (due.params) turn.params = { ...component.spec.params, ...due.params };
    }
    const own = this.#outputsOf(rank);
    const before = own.map((port) => ports.written(port));
    yield component.type.update(turn);
    const outputs = own.flatMap((port, slot): [number, unknown?][] => {
      if (ports.commit(port)) ports.readersOf(port).forEach((reader) => reached.add(reader));
      const value = ports.written(port);
      // Checked here, where the failure has a name.
      if (typeof value === "object" && value !== before[slot] || typeof value === "function") encode(value);
      if (!ports.wasSent(port)) return [];
      return [Object.is(value, before[slot]) ? [port] : [port, value]];
    });
    const [state, earlier] = [encode(component.state), this.#states[rank]];
    this.#states[rank] = state;
    this.updates++;
    return {
      state: state === earlier ? undefined : state,
      draws: turn.random.draws,
      wakeUp: agenda.dueOf(rank),
      outputs,
    };
  }

  #outputsOf(rank: number): number[] {
    const { firstPort } = this.#tables;
    return Array.from({ length: firstPort[rank + 1] - firstPort[rank] }, (_, slot) => firstPort[rank] + slot);
  }
}
