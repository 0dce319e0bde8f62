import { setTimeout as delay } from "node:timers/promises";

/** Asks until the answer is truthy. The limit guards against a hang. */
export async function eventually<Answer>(ask: () => Answer | Promise<Answer>): Promise<NonNullable<Answer>> {
  for (const end = performance.now() + 90_000; performance.now() < end; await delay(25)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`never came true: ${ask}`);
}
