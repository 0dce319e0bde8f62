import { type Member, type Model, operatorAt, withOperators } from "../workflow/model.ts";
import { Timelines } from "../workflow/timelines.ts";

/**
 * Each component has two events, its start and its end, and a conduit orders two events. A call (o_i → f_init) leads from
 * start to start, a hand-over (o_f → f_init) from end to start, and a return (o_f → s) from end to end. Backwards in time
 * start and end change places, and so do call and return, so one search serves both directions.
 */
interface Step {
  /** Twice the component's number, plus 1 for its later event. */
  readonly to: number;
  /** How many leading indices the instances at its two ends have in common. */
  readonly dims: number;
  readonly kind: "own" | "down" | "across" | "up";
}

/** By event, with a bit for each number of common indices by which it was reached. */
type Reached = Map<number, number>;

const ALL_DIMS = 30;

function search(
  steps: readonly Step[][],
  first: readonly Step[],
  follows: (step: Step) => boolean,
): [Reached, Reached] {
  const [reached, byReturn] = [new Map(), new Map()] as Reached[];
  const pending = first.map((step) => [step, step.dims] as const);
  for (let next; (next = pending.pop());) {
    const [step, dims] = next;
    if (!follows(step)) continue;
    const { to } = step;
    if (step.kind === "up") byReturn.set(to, byReturn.get(to)! | 1 << dims);
    if (reached.get(to)! & 1 << dims) continue;
    reached.set(to, reached.get(to)! | 1 << dims);
    for (const further of steps[to]) pending.push([further, Math.min(dims, further.dims)]);
  }
  return [reached, byReturn];
}

function relatives(steps: readonly Step[][], index: number): { after: Reached; inside: Reached; around: Reached } {
  const [fromStart, fromEnd] = [steps[2 * index], steps[2 * index + 1]];
  return {
    after: search(steps, fromEnd, () => true)[0],
    inside: search(steps, fromStart.filter(({ kind }) => kind === "down"), () => true)[0],
    around: search(steps, fromEnd, ({ kind }) => kind !== "down")[1],
  };
}

/** Ports that v0.1 leaves open count as o_f and f_init, as in MUSCLE3, unless that makes a cycle and so must be wrong. */
function withAssumedOperators(model: Model): Model {
  const guess = withOperators(model);
  return new Timelines(guess).faults.some(({ kind }) => kind === "cycle") ? model : guess;
}

/**
 * For a component, those that never run at the same time as it: its predecessors and successors, and its macros and
 * micros. Each comes with the number of leading indices in which two instances must agree for that to hold.
 */
export function sharersIn(given: Model): (member: Member) => Map<string, number> {
  const model = withAssumedOperators(given);
  const members = [...model.members.values()];
  const numbers = new Map(members.map(({ name }, index) => [name, index]));
  const [forward, backward] = [0, 1].map(() =>
    members.flatMap((_, index): Step[][] => [[{ to: 2 * index + 1, dims: ALL_DIMS, kind: "own" }], []])
  );
  for (const { from, to } of model.conduits) {
    const [sender, receiver] = [from, to].map(({ component }) => numbers.get(component)!);
    const dims = Math.min(members[sender].dims.length, members[receiver].dims.length, ALL_DIMS);
    const [sent, received] = [operatorAt(model, from), operatorAt(model, to)];
    if (!sent || !received || sent === "o_i" && received === "s") continue;
    const [tail, head] = [2 * sender + +(sent === "o_f"), 2 * receiver + +(received === "s")];
    const [onward, back] = sent === "o_i" ? ["down", "up"] as const : received === "s" ? ["up", "down"] as const : [];
    forward[tail].push({ to: head, dims, kind: onward ?? "across" });
    backward[head ^ 1].push({ to: tail ^ 1, dims, kind: back ?? "across" });
  }

  const shares = (index: number): boolean => members[index].params.can_share_resources !== false;
  return ({ name }) => {
    const index = numbers.get(name)!;
    const sharers = new Map<string, number>();
    if (!shares(index)) return sharers;
    const [later, earlier] = [relatives(forward, index), relatives(backward, index)];
    const add = (reached: Reached, side: number, also?: Reached): void => {
      for (const [event, bits] of reached) {
        const both = also ? bits & also.get(event)! : bits;
        if ((event & 1) !== side || both === 0 || event >> 1 === index || !shares(event >> 1)) continue;
        const other = members[event >> 1].name;
        sharers.set(other, Math.min(sharers.get(other) ?? ALL_DIMS, Math.log2(both & -both)));
      }
    };
    add(later.after, 0);
    add(earlier.after, 0);
    add(later.inside, 0, earlier.inside);
    add(later.around, 1, earlier.around);
    return sharers;
  };
}
