import type { Task } from "./activity.ts";
import type { Queue, Sink, Stamped } from "./queue.ts";

/** Wall milliseconds after which messages no longer wait for a source that is at work but says nothing. */
const PATIENCE = 5000;

/**
 * Passes on several streams as one, in the order of the rows that caused them, and otherwise in turn. So the result does
 * not depend on which model was quicker. A silent source is waited for until nothing else can move.
 */
export async function cycle(sources: readonly Queue[], target: Sink, task: Task): Promise<void> {
  let open = [...sources];
  const passedOver = new Set<Queue>();
  while (!target.isClosed) {
    open = open.filter(({ length, isEnded }) => length > 0 || !isEnded);
    if (open.length === 0) return;
    const ready = open.filter(({ length }) => length > 0);
    for (const queue of ready) passedOver.delete(queue);
    const silent = open.filter((queue) => queue.length === 0 && !passedOver.has(queue));
    if (ready.length === 0 || silent.length > 0) {
      let [isReleased, wake] = [false, () => {}];
      const relieve = (): boolean => (wake(), isReleased = true);
      const timer = ready.length === 0 ? undefined : setTimeout(() => {
        for (const queue of silent) passedOver.add(queue);
        wake();
      }, PATIENCE);
      if (timer) Deno.unrefTimer(Number(timer));
      const wait = { relieve: ready.length > 0 ? relieve : undefined };
      await task.wait(wait, (given) => {
        wake = given;
        for (const queue of ready.length > 0 ? silent : open) queue.onNews = given;
      });
      clearTimeout(timer);
      if (!isReleased) continue;
    }
    const next = ready.reduce((best, queue) => queue.head!.stamp < best.head!.stamp ? queue : best);
    open = [...open.filter((queue) => queue !== next), next];
    const waiting = target.put(next.poll()!, task);
    if (waiting) await waiting;
  }
}

/** Passes on lists of one message from each source, until one of them ends. */
export async function gather(sources: readonly Queue[], target: Sink, task: Task): Promise<void> {
  while (!target.isClosed) {
    const messages: Stamped[] = [];
    for (const source of sources) {
      const message = source.poll() ?? await source.take(task);
      if (!message) return;
      messages.push(message);
    }
    const stamp = Math.max(...messages.map(({ stamp }) => stamp));
    await target.put({ value: messages.map(({ value }) => value), stamp }, task);
  }
}
