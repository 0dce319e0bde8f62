import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";
import { isPlugin, readersFolder, runProgram } from "./reader.ts";

const read = (file: string): string => Deno.readTextFileSync(checkoutPath(file));

const FILES = readdirSync(checkoutPath("examples"), { recursive: true }).map((name) => `examples/${name}`).sort();

/** The files and plug-ins of the command in a comment of the example's, or else the example alone. */
function systemOf(file: string): string[] {
  const command = /^#.*\bbeamtwin (?:run|scan|all) (.*)/m.exec(read(file))?.[1] ?? "";
  const words = command.match(/--plugin(?= )|\S+\.(ya?ml|ts|db)\b/g) ?? [""];
  return words.includes(file) ? [...words] : [file];
}

async function succeeds(args: string[], cwd: string): Promise<string> {
  const { code, stdout, stderr } = await beamtwin(args, { cwd });
  assert.equal(code, 0, stderr);
  return stdout;
}

// Those that need MUSCLE3 are run by tests/muscle, and packages by the examples in docs/cases.md.
for (const file of FILES.filter((file) => /\.ya?ml$/.test(file) && !/\.ymmsl|beamtwin cases/.test(read(file)))) {
  Deno.test(`${file} runs`, async () => {
    using folder = readersFolder();
    const flags = ["--until", "2s", "--speed", "max", "--set", "listen=false", "--json"];
    const { time, updates } = JSON.parse(await succeeds(["run", ...systemOf(file), ...flags], folder.path));
    assert.equal(time, 2e9);
    assert.ok(updates > 0);
  });
}

for (const file of FILES.filter((file) => file.endsWith(".ts"))) {
  Deno.test(`${file} runs`, async () => {
    using folder = readersFolder();
    if (isPlugin(read(file))) await succeeds(["devices", "--plugin", file], folder.path);
    else await runProgram(file, folder);
  });
}
