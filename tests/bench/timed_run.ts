import assert from "node:assert/strict";
import { FROM_SOURCE } from "../support/cli.ts";
import { outputOf } from "../support/process.ts";

/**
 * Runs `file` for `until` simulated seconds, and checks that it made the updates expected of it. Gives the seconds that
 * the whole process took, and those that beamtwin itself reports for the run.
 */
export async function timedRun(
  file: string,
  until: number,
  updates: number,
): Promise<{ process: number; run: number }> {
  const started = performance.now();
  const output = await outputOf(Deno.execPath(), [...FROM_SOURCE, "run", file, "--until", `${until}`, "--json"]);
  const process = (performance.now() - started) / 1000;
  const summary = JSON.parse(output);
  assert.equal(summary.updates, updates, `beamtwin made ${summary.updates} updates, not ${updates}`);
  return { process, run: summary.wall_seconds };
}
