import assert from "node:assert/strict";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";

Deno.test("init writes a file that runs its scan without a warning", async () => {
  using folder = scratch();
  const options = { cwd: folder.path };
  assert.match((await beamtwin(["init"], options)).stdout, /beamtwin run beamline\.yaml/);
  const { code, stdout, stderr } = await beamtwin(["run", "beamline.yaml", "--json"], options);
  assert.deepEqual([code, JSON.parse(stdout).points], [0, 61]);
  assert.doesNotMatch(stderr, /warning/);
});

Deno.test("init makes the folder that it is given, and never overwrites", async () => {
  using folder = scratch({ "mine.yaml": "precious" });
  const options = { cwd: folder.path };
  const { stdout } = await beamtwin(["init", "new/place", "--json"], options);
  assert.deepEqual(JSON.parse(stdout), { files: ["new/place/beamline.yaml"] });
  const { code, stderr } = await beamtwin(["init", "mine.yaml"], options);
  assert.deepEqual([code, folder.read("mine.yaml")], [2, "precious"]);
  assert.match(stderr, /mine\.yaml exists/);
});

Deno.test("init --demo gives the other verbs the beamline that run has built in", async () => {
  using folder = scratch();
  await beamtwin(["init", "--demo", "demo.yaml"], { cwd: folder.path });
  assert.match((await beamtwin(["pvs", "demo.yaml", "--epics", "BL01:"], { cwd: folder.path })).stdout, /^BL01:x /m);
});
