import type { Wait } from "./activity.ts";
import type { Network } from "./network.ts";

/**
 * With everything at rest, the waits of those models that nothing a device may yet send can reach. It gives none while a
 * queue is full, since messages are then still under way.
 */
export function waitsBeyondDevices(waits: ReadonlySet<Wait>, network: Network): Wait[] {
  const stuck: { wait: Wait; component: string }[] = [];
  const reachable = new Set<string>();
  for (const wait of waits) {
    if (!wait.reason) continue;
    if (!wait.suppliers) return [];
    const session = network.seats.find(({ session }) => session.task === wait.task)?.session;
    // A thread that we cannot see may be at work.
    if (session?.params.allow_threading) reachable.add(session.model);
    stuck.push({ wait, component: session?.model ?? wait.task.name });
  }
  const isSupplied = ({ suppliers }: Wait): boolean =>
    suppliers!.some((name) => reachable.has(name) || !network.has(name));
  for (let known = -1; known < reachable.size;) {
    known = reachable.size;
    for (const { wait, component } of stuck) if (isSupplied(wait)) reachable.add(component);
  }
  const left = stuck.filter(({ component }) => !reachable.has(component)).map(({ wait }) => wait);
  return left.some(({ task }) => network.seats.some(({ session }) => session.task === task)) ? left : [];
}
