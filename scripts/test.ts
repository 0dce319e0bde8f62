// `deno task test [PATH…] [--filter TEXT]`: `deno test`, then what was skipped and why, and one line of totals.
import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";

// Deno's JUnit report leaves out a file that fails to load, so the totals come from its closing line.
const TOTALS = /^(?:ok|FAILED) \| (\d+) passed.*?\| (\d+) failed(?:.*?\| (\d+) ignored)?/gm;
// tests/support/needs.ts puts the group and the reason into the name of a test that it skips.
const SKIP = /\[needs (.+)\] \.\.\. ignored/g;

async function runTests(args: string[]): Promise<{ success: boolean; output: string }> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["test", "-A", "--no-check", "--parallel", ...args],
    cwd: resolve(import.meta.dirname!, ".."),
    stdout: "piped",
  }).spawn();
  const [shown, kept] = child.stdout.tee();
  const [{ success }, output] = await Promise.all([
    child.status,
    new Response(kept).text(),
    shown.pipeTo(Deno.stdout.writable, { preventClose: true }),
  ]);
  return { success, output: stripVTControlCharacters(output) };
}

async function main(): Promise<number> {
  const { success, output } = await runTests(Deno.args);
  const totals = [...output.matchAll(TOTALS)].at(-1) ?? [];
  const [passed, failures, skipped] = [1, 2, 3].map((group) => Number(totals[group] ?? 0));
  let failed = failures;

  for (const [reason, tests] of Map.groupBy(output.matchAll(SKIP), (match) => match[1])) {
    console.log(`Skipped ${tests.length} for want of ${reason}`);
  }
  if (skipped > 0 && Deno.env.get("CI") === "true") {
    console.log(`CI may not skip a test, so the ${skipped} skipped count as failed.`);
    failed += skipped;
  } else if (skipped > 0) {
    console.log(`${skipped} skipped in all.`);
  }
  if (failed === 0 && (!success || passed + skipped === 0)) {
    console.log(success ? "No test matched." : "deno test failed outside any test; its error is above.");
    failed = 1;
  }
  console.log(`${passed} passed, ${failed} failed`);
  return failed === 0 ? 0 : 1;
}

// By its name, `deno test` takes this file for a test and imports it. That must not start the suite again.
if (import.meta.main) Deno.exitCode = await main();
