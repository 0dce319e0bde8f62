import { type DeviceType, Kernel, type Workings } from "../../kernel/mod.ts";
import { describeFailure, type Spec } from "../../spec/mod.ts";
import { type Answer, decode, encode, type Member, type Request, type Update } from "./messages.ts";

/** One process's share of a system. Its components read each other's outputs here, with no message between them. */
export class Share {
  updates = 0;
  readonly #workings: Workings;
  /** By rank, as the scheduler has them. */
  readonly #states: (string | undefined)[] = [];

  constructor(spec: Spec, types: ReadonlyMap<string, DeviceType>) {
    this.#workings = new Kernel(spec, types).workings;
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

  *#steps({ time, members, values, forced, start }: Request): Generator<unknown, Answer> {
    const { components, ports, agenda, turn } = this.#workings;
    const answer = new Map<number, Update | { failure: string }>();
    const reached = new Set<number>();
    let failing = members[0].rank;
    turn.time = time;
    try {
      for (const [rank, restored] of start?.restored ?? []) {
        const component = components[rank];
        component.restore(restored);
        agenda.set(rank, restored.wakeUp);
        turn.rank = rank;
        yield component.type.reopen?.(turn);
      }
      for (const [port, value] of values) ports.restore(port, value, true);
      for (const [port, value] of forced) ports.force(port, value);
      for (const member of members) {
        if (member.due || reached.has(member.rank)) {
          answer.set(failing = member.rank, yield* this.#update(member, reached));
        }
      }
    } catch (thrown) {
      answer.set(failing, { failure: describeFailure(thrown) });
    }
    return answer;
  }

  *#update({ rank, elapsed, due }: Member, reached: Set<number>): Generator<unknown, Update> {
    const { components, firstPort, ports, agenda, turn } = this.#workings;
    const component = components[turn.rank = rank];
    turn.elapsed = elapsed;
    if (due) {
      if (due.state !== undefined) turn.allStates[rank] = decode(this.#states[rank] = due.state);
      if (due.params) turn.params = { ...component.spec.params, ...due.params };
      turn.random.restore(rank, due.draws);
      agenda.set(rank, due.wakeUp);
    }
    const own = Array.from({ length: firstPort[rank + 1] - firstPort[rank] }, (_, slot) => firstPort[rank] + slot);
    const before = own.map((port) => ports.written(port));
    yield component.type.update(turn);
    const outputs = own.flatMap((port, slot): [number, unknown?][] => {
      if (ports.commit(port)) {
        for (const reader of ports.readers.subarray(ports.firstReader[port], ports.firstReader[port + 1])) {
          reached.add(reader);
        }
      }
      const value = ports.written(port);
      // Checked here, where the failure has a name.
      if (typeof value === "object" && value !== before[slot] || typeof value === "function") encode(value);
      return ports.wasSent(port) ? [Object.is(value, before[slot]) ? [port] : [port, value]] : [];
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
}
