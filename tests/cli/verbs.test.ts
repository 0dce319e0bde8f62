import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { VERBS } from "../../src/cli/verbs/mod.ts";
import manifest from "../../deno.json" with { type: "json" };
import { beamtwin, start } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";

const FILES = {
  "line.yaml": `devices:
  x: { type: motor, limits: [-1, 1] }
  diode: { type: monitor, model: gaussian, params: { amplitude: 1.0e+6 }, inputs: { x: x } }`,
  "loop.yaml": `devices:
  next: { type: amplifier, offset: 1, inputs: { input: last } }
  last: { type: delay, time: 250 ms, inputs: { input: next } }`,
  "bad.yaml": "devices:\n  x: { type: motr }\n  s: { type: sink, inputs: { in: nowhere } }\n",
  "failing.yaml": "devices: { a: { type: source, value: null }, b: { type: amplifier, inputs: { input: a } } }",
};

const linesOf = (text: string) => text.trimEnd().split("\n").map((line) => JSON.parse(line));

Deno.test("run ends at --until, events there included, with a summary in JSON and a line of trace for each update", async () => {
  using folder = scratch(FILES);
  const args = ["run", "loop.yaml", "--until", "500ms", "--trace", "trace.jsonl", "--json"];
  const { code, stdout, stderr } = await beamtwin(args, { cwd: folder.path });
  const { time, updates, points, wall_seconds, files } = JSON.parse(stdout);
  const trace = linesOf(folder.read("trace.jsonl"));
  assert.deepEqual([code, time, updates, points, files], [0, 5e8, trace.length, 0, ["trace.jsonl"]]);
  assert.equal(typeof wall_seconds, "number");
  assert.match(stderr, /^ready/m);
  assert.deepEqual(trace.findLast(({ component }) => component === "next"), {
    t: 5e8,
    component: "next",
    inputs: { input: 2 },
    outputs: { output: 3 },
  });

  const again = await beamtwin(args.with(3, "0"), { cwd: folder.path });
  assert.equal(again.code, 2);
  assert.deepEqual(linesOf(folder.read("trace.jsonl")), trace, "earlier output is never overwritten");
});

Deno.test("run without --until ends when nothing is left to do, and leaves no folder behind", async () => {
  using folder = scratch(FILES);
  const { code, stdout } = await beamtwin(["run", "line.yaml"], { cwd: folder.path });
  assert.equal(code, 0);
  assert.match(stdout, /^Simulated 0 s in .*: 2 updates\.\n$/);
  assert.ok(!existsSync(folder.join("out")));
});

Deno.test("scan numbers its files upward, gives the same data for a seed at any speed, and plots without --json", async () => {
  using folder = scratch(FILES);
  const scan = (...flags: string[]) =>
    beamtwin(["scan", "line.yaml", "--axis", "x=-1:1:5", "--out", "data", ...flags], { cwd: folder.path });
  const events = (number: number): unknown[] =>
    linesOf(folder.read(`data/scan_000${number}.jsonl`)).filter(([name]) => name === "event").map(([, { data }]) =>
      data
    );
  const { points, files } = JSON.parse((await scan("--json", "--seed", "7")).stdout);
  assert.deepEqual([points, files], [5, ["data/scan_0001.nxs", "data/scan_0001.jsonl"]]);
  assert.match((await scan("--seed", "7", "--speed", "50")).stdout, /5 points.*┤.*Wrote data\/scan_0002.nxs/s);
  assert.deepEqual(events(2), events(1));
  await scan("--seed", "8");
  assert.notDeepEqual(events(3), events(1));
});

Deno.test("show --json gives the components and wires after --set and --seed", async () => {
  using folder = scratch(FILES);
  const args = ["show", folder.join("line.yaml"), "--json", "--set", "x.velocity=3", "--seed", "-4"];
  const unknown = folder.write("unknown.yaml", "devices: { odd: { type: source, value: .nan } }");
  const { components: { x, odd }, wires, seed } = JSON.parse((await beamtwin([...args, unknown])).stdout);
  assert.equal(odd.value, "NaN");
  assert.deepEqual([x.type, x.velocity, seed, wires], ["motor", 3, -4, [{ from: "x.position", to: "diode.x" }]]);
});

Deno.test("validate exits with 0 or 2, and reports every error on stderr and in its JSON", async () => {
  using folder = scratch(FILES);
  const good = await beamtwin(["validate", "line.yaml", "loop.yaml"], { cwd: folder.path });
  assert.deepEqual(good, { code: 0, stdout: "Valid: 4 devices, 3 wires, 0 scans.\n", stderr: "" });
  const { code, stdout, stderr } = await beamtwin(["validate", "bad.yaml", "--json"], { cwd: folder.path });
  const { valid, errors: [{ file, line, column }, ...rest] } = JSON.parse(stdout);
  assert.deepEqual([code, valid, file, line, column, rest.length], [2, false, "bad.yaml", 2, 14, 1]);
  assert.match(stderr, /^bad.yaml:2:14: .*"motr"\n +2 \| {3}x: { type: motr }\n .*"motor"\?\nbad.yaml:3:34: /);
});

Deno.test("a wrong call exits with 2 and a failed run with 1, with the cause on stderr and no stack", async () => {
  using folder = scratch(FILES);
  const table: [command: string, code: number, cause: RegExp][] = [
    ["valdate line.yaml", 2, /validate/],
    ["run line.yaml --until soon", 2, /250ms/],
    ["run line.yaml --speed 0", 2, /above 0/],
    ["run line.yaml --trace -", 2, /\/dev\/stdout/],
    ["run missing.yaml --json", 2, /^missing.yaml: cannot read/],
    ["scan line.yaml --axis x=0:2:3", 2, /limits are -1 to 1/],
    ["run failing.yaml --json", 1, /a failed at 0 s/],
  ];
  for (const [command, code, cause] of table) {
    const outcome = await beamtwin(command.split(" "), { cwd: folder.path });
    assert.deepEqual([outcome.code, outcome.stdout], [code, ""], command);
    assert.match(outcome.stderr, cause);
    assert.doesNotMatch(outcome.stderr, /^\s+at /m);
  }
  assert.ok(!existsSync(folder.join("out")));
});

Deno.test("a scan that fails tells where its points so far are", async () => {
  using folder = scratch({ ...FILES, "stall.yaml": "faults: [{ kind: stall, target: x }]" });
  const args = ["scan", "line.yaml", "stall.yaml", "--axis", "x=0,1", "--json"];
  const { code, stderr } = await beamtwin(args, { cwd: folder.path });
  assert.match(stderr, /^Wrote out\/scan_0001.nxs and \S+jsonl, with \d points?\n.*the scan failed/m);
  assert.equal(code, 1);
});

Deno.test("Ctrl-C ends an endless run with 130, its summary, and a whole trace", async () => {
  using folder = scratch(FILES);
  await using run = start(["run", "loop.yaml", "--speed", "1000", "--trace", "t.jsonl", "--json"], {
    cwd: folder.path,
  });
  await run.waitFor("ready");
  const { code, stdout } = await run.stop();
  assert.deepEqual([code, JSON.parse(stdout).updates], [130, linesOf(folder.read("t.jsonl")).length]);
});

Deno.test("--version gives the package's version, --help every verb, and a verb's help an example", async () => {
  assert.deepEqual(await beamtwin(["--version"]), { code: 0, stdout: `beamtwin ${manifest.version}\n`, stderr: "" });
  const { stdout } = await beamtwin(["--help"]);
  for (const { name } of VERBS) assert.match(stdout, new RegExp(`^  ${name} `, "m"));
  assert.match((await beamtwin(["scan", "--help"])).stdout, /Example:\n {2}beamtwin scan /);
});
