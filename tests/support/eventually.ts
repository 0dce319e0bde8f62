import { setTimeout as delay } from "node:timers/promises";

/** Asks until the answer is truthy, quickly at first. The limit guards against a hang. */
export async function eventually<Answer>(ask: () => Answer | Promise<Answer>): Promise<NonNullable<Answer>> {
  const end = performance.now() + 90_000;
  for (let tries = 1; performance.now() < end; await delay(Math.min(tries++, 25))) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`never came true: ${ask}`);
}
