import { setTimeout as sleep } from "node:timers/promises";

/** One that has ended but has not been waited for counts as dead. */
export function isAlive(pid: number): boolean {
  const { stdout } = new Deno.Command("ps", { args: ["-o", "stat=", "-p", String(pid)] }).outputSync();
  return /^\s*[^Z\s]/.test(new TextDecoder().decode(stdout));
}

export async function eventually(holds: () => boolean | Promise<boolean>): Promise<void> {
  for (const deadline = performance.now() + 90_000; !await holds(); await sleep(50)) {
    if (performance.now() > deadline) throw new Error(`it never came to hold: ${holds}`);
  }
}
