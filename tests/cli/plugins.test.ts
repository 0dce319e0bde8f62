import assert from "node:assert/strict";
import { beamtwin } from "../support/cli.ts";
import type { Outcome } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";

/** The declaration's keys stand on line 3. */
const plugin = (keys: string): string =>
  `import { defineDevice, z } from "beamtwin";\nexport default defineDevice({ type: "pump",\n${keys}\n});\n`;

async function run(files: Record<string, string>, ...flags: string[]): Promise<Outcome> {
  using folder = scratch({ "system.yaml": "devices: { turbo: { type: pump } }", ...files });
  const plugins = Object.keys(files).flatMap((name) => ["--plugin", name]);
  const outcome = await beamtwin(["run", "system.yaml", ...plugins, ...flags], { cwd: folder.path });
  assert.doesNotMatch(outcome.stderr, /^\s+at /m, "no stack trace");
  return outcome;
}

const FAILURES: [what: string, keys: string, told: RegExp][] = [
  [
    "throws",
    'update({ time, wakeIn }) { if (time > 0) throw new Error("seized"); wakeIn("250 ms"); }',
    /turbo.* 250 ms.*seized \(pump\.ts:3:\d+\)/,
  ],
  ["rejects with no Error", "async update() { await 0; throw 'dry'; }", /turbo.* 0 s.*dry/],
  ["never answers", "update: () => new Promise(() => {})", /turbo.* 0 s.*no answer in 1 s/],
  [
    "loops for ever",
    'update({ time, wakeIn }) { while (time > 0); wakeIn("2 s"); }',
    /turbo failed at 2 s: its update did not return in 1 s/,
  ],
  ["loops after an await", "async update() { await 0; for (;;); }", /turbo failed at 0 s: its update did not return/],
  ["loops for its state", "state() { for (;;); }, update() {}", /turbo failed at 0 s: its state did not return/],
  ["throws for its state", 'state() { throw new Error("no oil"); }, update() {}', /turbo.*no oil/],
  ["sets an output that it lacks", "update({ outputs }) { outputs.speed = 1; }", /turbo.*"speed".*not one of its/],
  [
    "leaves a failing promise behind",
    'async update() { Promise.reject(new Error("stray")); await new Promise((done) => setTimeout(done, 50)); }',
    /stray \(pump\.ts:3:/,
  ],
];

for (const [what, keys, told] of FAILURES) {
  Deno.test(`a plug-in that ${what} stops the run with exit 1 and the cause`, async () => {
    const { code, stderr } = await run({ "pump.ts": plugin(keys) }, "--plugin-timeout", "1s");
    assert.match(stderr, told);
    assert.equal(code, 1);
  });
}

Deno.test("a plug-in that loops in a signal, or while the files are checked, is named with that function", async () => {
  const signal = plugin("signals: { speed: { schema: z.number(), read() { for (;;); } } }, update() {}");
  using folder = scratch({
    "system.yaml": "devices: { ion: { type: pump }, turbo: { type: pump } }",
    "pump.ts": signal,
  });
  const flags = ["--plugin", "pump.ts", "--plugin-timeout", "1s", "--count", "1", "--read", "turbo.speed"];
  const read = await beamtwin(["scan", "system.yaml", ...flags], { cwd: folder.path });
  assert.match(read.stderr, /turbo failed at .*: its speed.read did not return/);
  assert.equal(read.code, 1);
  const ports = await run({ "pump.ts": plugin("outputs() { for (;;); }, update() {}") }, "--plugin-timeout", "1s");
  assert.match(ports.stderr, /the type "pump" failed: its outputs did not return/);
  assert.equal(ports.code, 2);
});

Deno.test("malformed plug-ins are input errors, all told at once", async () => {
  const malformed: Record<string, [code: string, told: RegExp]> = {
    "syntax.ts": ["export const a = 1;\nconst = ;", /syntax\.ts:2:\d+: cannot load/],
    "throws.js": ['throw new Error("no licence");', /throws\.js:1:\d+: cannot load.*no licence/],
    "imports.ts": ['import "./gone.ts";', /imports\.ts.*gone\.ts/],
    "empty.ts": ["export const a = 1;", /empty\.ts: the plug-in exports no device/],
    "pump.py": ["print()", /pump\.py: .*must end in \.ts/],
    "typo.ts": [plugin("updat() {}"), /typo\.ts: .*update is missing[^]*Did you mean "update"/],
    "ports.ts": [plugin('inputs: { a: "number" }, update() {}'), /ports\.ts: .*inputs\.a must be a schema/],
    "params.ts": [plugin("params: { a: z.number() }, update() {}"), /params\.ts: .*params must be z\.object/],
    "main.ts": [plugin('main: "speed", update() {}'), /main\.ts: .*main names "speed"/],
    "first.ts": [plugin("update() {}"), /second\.ts: .*first\.ts defines it already/],
    "second.ts": [plugin("update() {}"), /nowhere\.ts: cannot load/],
  };
  const files = Object.fromEntries(Object.entries(malformed).map(([name, [code]]) => [name, code]));
  const { code, stderr } = await run(files, "--plugin", "nowhere.ts");
  for (const [, told] of Object.values(malformed)) assert.match(stderr, told);
  assert.equal(code, 2);
});

Deno.test("what a plug-in logs stays out of the JSON on stdout", async () => {
  const { stdout, stderr } = await run({ "pump.js": plugin('update() { console.log("hum"); }') }, "--json");
  assert.equal(JSON.parse(stdout).updates, 1);
  assert.match(stderr, /hum/);
});

Deno.test("the schema and the list of devices know a plug-in's type", async () => {
  using folder = scratch({ "pump.ts": plugin("params: z.object({ top_speed: z.number() }), update() {}") });
  for (const verb of ["schema", "devices"]) {
    assert.match((await beamtwin([verb, "--plugin", folder.join("pump.ts")])).stdout, /top_speed/);
  }
});
