import type { WireSpec } from "../spec/mod.ts";
import { RankSet } from "./rank_set.ts";

/** Wires that lead around in a circle with no delay in it, in the direction of flow. */
export type Loop = readonly WireSpec[];

/**
 * Orders components so that each follows all that it reads, and otherwise as given.
 * A loop is cut at the inputs of a component that `delays`; one that has no such component is reported.
 */
export function updateOrder(
  names: readonly string[],
  wires: readonly WireSpec[],
  delays: (name: string) => boolean,
): { order: string[]; loops: Loop[] } {
  const indexOf = new Map(names.map((name, index) => [name, index]));
  const incoming = Map.groupBy(wires, ({ to }) => to.component);
  const outgoing = Map.groupBy(wires, ({ from }) => from.component);
  const waitingFor = names.map((name) => incoming.get(name)?.length ?? 0);
  const ready = new RankSet(names.length);
  waitingFor.forEach((count, index) => count === 0 && ready.add(index));
  const placed = new Set<string>();
  const loops: Loop[] = [];
  const cuts = names.filter(delays).values();
  const starts = names.values();
  const unplaced = (name: string): boolean => !placed.has(name);

  const loopAbove = (start: string): Loop => {
    const trail = new Map<string, WireSpec>();
    let name = start;
    while (!trail.has(name)) {
      const wire = incoming.get(name)!.find(({ from }) => unplaced(from.component))!;
      trail.set(name, wire);
      name = wire.from.component;
    }
    return [...trail.values()].slice([...trail.keys()].indexOf(name)).reverse();
  };

  let stuck: string | undefined;
  while (placed.size < names.length) {
    let name = ready.size > 0 ? names[ready.takeLowest()] : firstOf(cuts, unplaced);
    if (name === undefined) {
      if (stuck === undefined || placed.has(stuck)) stuck = firstOf(starts, unplaced)!;
      const loop = loopAbove(stuck);
      loops.push(loop);
      name = loop[0].from.component;
    }
    placed.add(name);
    for (const { to } of outgoing.get(name) ?? []) {
      const index = indexOf.get(to.component)!;
      if (--waitingFor[index] === 0 && unplaced(to.component)) ready.add(index);
    }
  }
  return { order: [...placed], loops };
}

/** Advances the iterator to its next match, and leaves it open for the next search. */
function firstOf(names: Iterator<string>, matches: (name: string) => boolean): string | undefined {
  for (let step = names.next(); !step.done; step = names.next()) if (matches(step.value)) return step.value;
  return undefined;
}
