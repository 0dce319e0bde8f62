import assert from "node:assert/strict";
import { loadHdf5, StoredRows } from "../../src/storage/mod.ts";
import { dataset } from "../acquisition/beamline.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";

Deno.test("a checkpoint holds a scan's table of positions once, and resumes without its file", async () => {
  const positions = Array.from({ length: 20_000 }, (_, row) => row / 8);
  using folder = scratch({
    "x.csv": ["x", ...positions].join("\n"),
    "a.yaml": `devices: { x: { type: motor } }
scans: [{ axes: { x: [0, 1] }, read: [] }, { axes: { x: ./x.csv }, read: [] }]
checkpoints: { simulation_time: [{ at: 5 }] }`,
  });
  const first = await beamtwin(["run", "a.yaml", "--until", "5"], { cwd: folder.path });
  assert.equal(first.code, 0, first.stderr);
  await loadHdf5();
  using file = new StoredRows(folder.join("out/checkpoints/run_0001_000001.h5"));
  const [state, config] = ["/state", "/config"].map((name) => file.whole(name).length);
  assert.ok(state < positions.length && config > positions.length, `${state} and ${config} bytes`);

  Deno.removeSync(folder.join("x.csv"));
  const second = await beamtwin(["run", "--resume", "out", "--until", "30"], { cwd: folder.path });
  assert.equal(second.code, 0, second.stderr);
  assert.deepEqual([...await dataset(folder.join("out/scan_0002.nxs"), "x")].slice(0, 20), positions.slice(0, 20));
});
