import assert from "node:assert/strict";
import { checkoutPath } from "./checkout.ts";
import { runProcess } from "./process.ts";
import { scratch } from "./scratch.ts";

const RUNNER = checkoutPath("scripts/test.ts");
const PASSES = `Deno.test("passes", () => {});`;

/** The runner's exit code and last lines on a suite of these files. */
async function runSuite(files: Record<string, string>, CI = ""): Promise<{ code: number; lines: string[] }> {
  using folder = scratch(files);
  const { code, stdout } = await runProcess(Deno.execPath(), ["run", "-A", RUNNER, folder.path], { env: { CI } });
  return { code, lines: stdout.trimEnd().split("\n") };
}

Deno.test("the runner starts nothing when deno test imports it as a test file", async () => {
  // With no permission to start a process, a try fails here instead of recursing.
  const { code, stdout } = await runProcess(Deno.execPath(), ["test", "--no-check", RUNNER]);
  assert.equal(code, 0, stdout);
});

Deno.test("the runner fails when a test file does not load", async () => {
  for (const broken of [`throw new Error("at load");`, `import "./absent.ts";`]) {
    const { code, lines } = await runSuite({ "a.test.ts": PASSES, "b.test.ts": broken });
    assert.equal(code, 1);
    assert.match(lines.at(-1)!, /^\d passed, 1 failed$/);
  }
});

Deno.test("the runner names a skipped group, and fails it in CI", async () => {
  const files = {
    "a.test.ts": `${PASSES}
      import { testWith } from "${new URL("needs.ts", import.meta.url)}";
      testWith({ programs: ["no-such-tool"] }, "is skipped", () => {});`,
  };
  const [local, ci] = [await runSuite(files), await runSuite(files, "true")];
  assert.ok(local.lines.includes("Skipped 1 for want of no-such-tool: it is not on PATH"));
  assert.deepEqual([local.code, local.lines.at(-1)], [0, "1 passed, 0 failed"]);
  assert.deepEqual([ci.code, ci.lines.at(-1)], [1, "1 passed, 1 failed"]);
});
