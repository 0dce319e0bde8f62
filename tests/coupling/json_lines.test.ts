import assert from "node:assert/strict";
import { load } from "../../src/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { isAlive } from "./processes.ts";

const EXAMPLE = checkoutPath("examples/coupling/json_lines.yaml");
const PYTHON = { programs: ["python3"] };

testWith(PYTHON, "a program in JSON lines is a device like any other, and follows its wires", async () => {
  using folder = scratch();
  await using twin = await load(EXAMPLE, { out: folder.path });
  await twin.advance(100);
  // Steps of one second towards 50 K above the room, with a time constant of 200 s.
  const rise = 50 * (1 - (1 - 1 / 200) ** 100);
  assert.ok(Math.abs(twin.read("block.kelvin") - 293 - rise) < 1e-9);
  twin.write("heater.value", 0);
  await twin.advance(50);
  assert.ok(Math.abs(twin.read("block.kelvin") - 293 - rise * (1 - 1 / 200) ** 50) < 1e-9);
});

testWith(PYTHON, "a checkpoint holds the state that a program hands back", async () => {
  using folder = scratch({ "end.yaml": "checkpoints: { at_end: true }" });
  const run = async (out: string, until: string, ...args: string[]) => {
    const flags = ["--out", out, "--trace", `${out}.trace`, "--until", until];
    const { code, stderr } = await beamtwin(["run", ...args, ...flags], { cwd: folder.path });
    assert.equal(code, 0, stderr);
  };
  await Promise.all([run("whole", "20", EXAMPLE), run("cut", "7.5", EXAMPLE, "end.yaml")]);
  await run("cut", "20", "--resume", "cut");
  assert.equal(folder.read("cut.trace"), folder.read("whole.trace"));
});

Deno.test("a program that answers wrongly, late or not at all is told of", async () => {
  const answering = (line: string) => `read request; echo '${line}'; sleep 600`;
  const faults: [string, RegExp][] = [
    [answering("hello"), /p failed at 0 s: its answer is not a JSON object: hello/],
    [answering('{"output": {}}'), /has the key "output".*Did you mean "outputs"/],
    [answering('{"outputs": {"z": 1}}'), /it sent on "z". Its outputs: y/],
    [answering('{"wake_in": -1}'), /in the past/],
    [answering('{"outputs": {"y": NaN}}'), /\nJSON has no NaN or infinity/],
    [`read request; printf '{"wake_in": 0}\\n{}\\n' | cat; sleep 600`, /more than one line for a request: \{\}/],
    ["sleep 600", /did not answer in 100 ms. Does it flush/],
    ["echo no licence >&2; exit 3", /^p ended with exit code 3\..*\n {2}\| no licence$/],
    ["exit 0", /^p left before the run was over, and ended with exit code 0$/],
  ];
  using folder = scratch();
  for (const [script, wanted] of faults) {
    const timeout = script === "sleep 600" ? 0.1 : 60;
    const p = { type: "json-lines", script: `echo $$ >${folder.join("pid")}; ${script}`, outputs: ["y"], timeout };
    await assert.rejects(load({ devices: { p } }, { out: folder.path }), { message: wanted });
    assert.equal(isAlive(Number(folder.read("pid"))), false);
  }
});

Deno.test("validate, show and plan start no program", async () => {
  using folder = scratch({
    "m.ymmsl": "ymmsl_version: v0.1\nmodel: { name: m, components: { a: a } }\nimplementations: { a: touch $RAN }",
    "d.yaml": "devices: { p: { type: json-lines, executable: $(touch $RAN) } }",
  });
  const options = { cwd: folder.path, env: { RAN: folder.join("ran") } };
  const outcomes = await Promise.all(
    ["validate", "show", "plan"].map((verb) => beamtwin([verb, "m.ymmsl", "d.yaml"], options)),
  );
  assert.deepEqual(outcomes.map(({ code }) => code), [0, 0, 0]);
  assert.deepEqual(Array.from(Deno.readDirSync(folder.path), ({ name }) => name).sort(), ["d.yaml", "m.ymmsl"]);
});
