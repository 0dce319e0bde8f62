import assert from "node:assert/strict";
import { beamtwin, start } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { portIn, RawClient } from "./raw_client.ts";

const FILES = {
  "line.yaml": `
devices:
  x: { type: motor, velocity: 5, limits: [-9, 9] }
  diode: { type: monitor, model: gaussian, params: { amplitude: 1.0e+4 }, inputs: { x: x.position } }
  cam: { type: camera, width: 4, height: 3, inputs: { x: x.position } }
  spare: { type: motor }
faults:
  - { kind: disconnect, target: spare, at: 1 s, for: 1 s }
`,
  // The server carries the links to and from motors, and a replay has no server.
  "line.db": `
record(motor, blade) { field(VELO, 5) field(FLNK, moves) }
record(calcout, gap) { field(CALC, "A/2") field(OUT, "blade PP") }
record(calc, gap_RBV) { field(INPA, "blade.RBV CP") field(CALC, "2*A") }
record(calc, moves) { field(CALC, "VAL+1") }
record(calc, noisy) { field(SCAN, "1 second") field(INPA, "T:x.RBV") field(CALC, "A+RNDM") }
`,
};
const RUN = ["run", ...Object.keys(FILES), "--epics", "T:", "--speed", "20", "--out", "data"];

Deno.test("a run that was driven over EPICS is replayed update for update, without a server", async () => {
  using folder = scratch(FILES);
  const cwd = folder.path;
  await using run = start([...RUN, "--trace", "live.jsonl"], { cwd });
  using client = await RawClient.connect(portIn(await run.waitFor("ready")));
  await client.put({ "T:x.OFF": 1, "T:x": 2, "T:diode:trigger": 1, "gap.A": 3, "noisy.CALC": "A-RNDM" });
  const counts = await client.get("T:diode:counts");
  await client.begin("T:x.JOGF", 1);
  await client.put({ "T:cam:cam1:ImageMode": "Multiple", "T:cam:cam1:NumImages": 3, "T:cam:cam1:Acquire": 1 });
  await client.put({ "T:x.STOP": 1, "T:x.HOMR": 1, "T:x.VELO": 2, "T:x.RLV": 0.5 });
  assert.equal((await run.stop()).code, 130);

  const { code, stderr } = await beamtwin(["replay", "data", "--trace", "again.jsonl"], { cwd });
  assert.deepEqual([code, /epics/.test(stderr)], [0, false]);
  assert.equal(folder.read("again.jsonl"), folder.read("live.jsonl"));
  const updates = folder.read("again.jsonl").trim().split("\n").map((line) => JSON.parse(line));
  const last = (name: string) => updates.findLast(({ component }) => component === name).outputs;
  assert.deepEqual(
    [last("x").position, last("gap_RBV").value, last("moves").value, last("diode").counts],
    [0.5, 3, 1, counts],
  );
});

Deno.test("a run that is resumed with no files and no flags serves the PVs of its prefix again", async () => {
  using folder = scratch(FILES);
  const cwd = folder.path;
  for (const [args, from, to] of [[RUN, 0, 2], [["run", "--resume", "data", "--speed", "20"], 2, 3]] as const) {
    await using run = start([...args], { cwd });
    using client = await RawClient.connect(portIn(await run.waitFor("ready")));
    assert.equal(await client.get("T:x.RBV"), from);
    await client.put({ "T:x": to });
    assert.equal((await run.stop()).code, 130);
  }
});
