import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin, FROM_SOURCE, start } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { outputOf, runProcess } from "../support/process.ts";
import { succeeds } from "../support/programs.ts";
import { pythonPath, runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { beamline, beamlineFile, dataset, documentsIn } from "./beamline.ts";

const python = "nexus";
const grid = { axes: { y: [0, 1], x: { from: -1, to: 1, points: 3 } }, snake: true };

const readDocuments = async (file: string) =>
  JSON.parse(await runPython(python, new URL("read_documents.py", import.meta.url), [file]));

async function h5py(file: string, expression: string) {
  const script =
    `import h5py, json, sys; f = h5py.File(sys.argv[1]); d = f["entry/data"]; print(json.dumps(${expression}))`;
  return JSON.parse(await runPython(python, script, [file]));
}

testWith({ python }, "h5py reads the demo's picture by its default plot attributes", async () => {
  using folder = scratch();
  assert.equal((await beamtwin(["run"], { cwd: folder.path })).code, 0);
  const script = `
import h5py, json, sys
file = h5py.File(sys.argv[1])
entry = file[file.attrs["default"]]
plot = entry[entry.attrs["default"]]
picture = plot[plot.attrs["signal"]]
y, x = (plot[name][:].tolist() for name in plot.attrs["axes"])
disc = picture[y.index(23), x.index(-31)] / picture[:8, :8].mean()
print(json.dumps([picture.shape, picture.attrs["units"], entry["data/camera"].shape, round(disc, 1)]))`;
  // The disc at [-31, 23] passes a tenth of the beam.
  assert.deepEqual(JSON.parse(await runPython(python, script, [folder.join("out/scan_0001.nxs")])), [
    [129, 161],
    "counts",
    [129 * 161, 32, 32],
    0.1,
  ]);
});

testWith({ python }, "punx finds no error in a grid, a count or a compressed fly scan", async () => {
  using folder = scratch();
  const twin = await beamline(folder, { "ring.readout": "baseline" });
  const punx = join(dirname(await pythonPath(python)), "punx");
  const flown = { axes: { x: grid.axes.x }, fly: true, compress: true };
  for (const scan of [grid, { count: 2 }, flown]) {
    const { nexus } = await twin.scan(scan);
    const report = await outputOf(punx, ["validate", "--report", "ERROR", nexus], { env: { HOME: folder.path } });
    assert.match(report, /^ERROR +0 /m);
    assert.match(report, /^OK +[1-9]/m);
  }
});

testWith({ python }, "the config inside a scan file gives the same data again", async () => {
  using folder = scratch();
  const { nexus } = await (await beamline(folder, { "diode.params.center": -0.5 })).scan(grid);
  const [config, seed, units] = await h5py(
    nexus,
    `[f["entry/beamtwin/config"].asstr()[()], int(f["entry/beamtwin/seed"][()]), d["x"].attrs["units"]]`,
  );
  assert.deepEqual([seed, units], [7, "mm"]);
  await beamtwin(["run", folder.write("again.yaml", config), "--out", folder.path]);
  assert.deepEqual(await dataset(folder.join("scan_0002.nxs"), "camera"), await dataset(nexus, "camera"));
});

Deno.test("the same seed gives the same bytes at any speed and on any number of workers; another does not", async () => {
  using folder = scratch();
  const bytes = async (name: string, ...flags: string[]) => {
    const scan = ["scan", beamlineFile(folder), "--axis", "x=-1:1:30", "--out", folder.join(name), ...flags];
    assert.equal((await beamtwin(scan)).code, 0);
    return await Deno.readFile(folder.join(name, "scan_0001.nxs"));
  };
  const first = await bytes("a");
  assert.deepEqual(await bytes("b", "--speed", "8"), first);
  assert.deepEqual(await bytes("c", "--workers", "3"), first);
  await bytes("d", "--seed", "8");
  const [one, other] = ["a", "d"].map((name) => folder.join(name, "scan_0001.nxs"));
  assert.notDeepEqual(await dataset(other, "camera"), await dataset(one, "camera"));
});

testWith({ python }, "event-model accepts the documents, and Python loads the frames from them", async () => {
  using folder = scratch();
  for (const exposures of [1, 3]) {
    const set = { "ring.readout": "baseline", "camera.exposures": exposures, "diode.exposures": exposures };
    const twin = await beamline({ ...folder, path: folder.join("näive #1") }, set);
    const { nexus, documents } = await twin.scan({ ...grid, compress: true });
    const { names, frame_sums, data } = await readDocuments(documents);
    assert.deepEqual(names, ["descriptor", "event", "start", "stop", "stream_datum", "stream_resource"]);
    assert.deepEqual([data.x, data.ring], [[-1, 0, 1, 1, 0, -1], [1e6, 1e6]]);
    assert.deepEqual(frame_sums.camera, data.camera_sum);
    assert.ok(Math.min(...frame_sums.camera) > 1000 * exposures);
    assert.equal(await h5py(nexus, `d["camera"].compression`), "gzip");
  }
});

testWith({ python }, "h5py follows a running scan", async () => {
  using folder = scratch();
  const flags = ["--count", "100000", "--speed", "2", "--out", folder.path, "--serve", "0"];
  await using run = start(["scan", beamlineFile(folder), ...flags]);
  await run.waitFor("ready");
  const script = `
import h5py, sys, time
while '"event"' not in open(sys.argv[2]).read(): time.sleep(0.05)
frames = h5py.File(sys.argv[1], "r", swmr=True)["entry/data/camera"]
first = len(frames)
while len(frames) < first + 3:
    time.sleep(0.05)
    frames.refresh()
print(frames[first + 2].min() > 0)`;
  assert.equal(
    await runPython(python, script, ["nxs", "jsonl"].map((end) => folder.join(`scan_0001.${end}`))),
    "True\n",
  );
});

testWith({ python, programs: ["sh"] }, "a full disk is a clear error that leaves the points so far", async () => {
  using folder = scratch();
  Deno.mkdirSync(folder.join("disk"));
  const flags = ["--count", "1000", "--set", "camera.width=200", "--set", "camera.height=200", "--out", "disk"];
  // Where a test may not mount a small disk, a limit on file size stands in for one.
  const namespace = ["--map-root-user", "--mount"];
  const mounts = succeeds("unshare", [...namespace, "mount", "-t", "tmpfs", "none", folder.join("disk")]);
  const limit = mounts ? "mount -t tmpfs -o size=4m none disk" : "ulimit -f 8000";
  const script = `${limit} && "$@"; code=$?; cp -r disk kept; exit $code`;
  const scan = [Deno.execPath(), ...FROM_SOURCE, "scan", beamlineFile(folder), ...flags];
  const [program, ...args] = [...mounts ? ["unshare", ...namespace] : [], "sh", "-c", script, "sh", ...scan];
  const { code, stderr } = await runProcess(program, args, { cwd: folder.path });
  assert.equal(code, 1, stderr);
  assert.match(stderr, mounts ? /scan_0001.nxs: the disk is full/ : /scan_0001.nxs: .* size limit/);
  const [, { exit_status, num_events }] = documentsIn(folder.join("kept/scan_0001.jsonl")).at(-1);
  assert.ok(exit_status === "fail" && num_events.primary > 20);
  assert.deepEqual(
    await h5py(folder.join("kept/scan_0001.nxs"), `[len(d["diode"]), len(d["camera"]), bool(d["camera"][-1].any())]`),
    [num_events.primary, num_events.primary, true],
  );
});

testWith({ python, corpus: true }, "BEC's demo file is scanned unchanged", async () => {
  using folder = scratch();
  const flags = ["--axis", "samx=-5:5:21", "--axis", "samy=-5:5:21", "--read", "bpm4i,eiger", "--out", folder.path];
  assert.equal((await beamtwin(["scan", corpusPath("bec/demo_config.yaml"), ...flags])).code, 0);
  assert.deepEqual(
    await h5py(
      folder.join("scan_0001.nxs"),
      `[d["bpm4i"].shape, d["eiger"].shape, d["samx"][[0, 20, 21]].round(1).tolist()]`,
    ),
    [[441], [441, 100, 100], [-5, -5, -4.5]],
  );
});

Deno.test("the channels of ophyd-async's demo count as its IOC's formula says", async () => {
  using folder = scratch();
  await beamtwin(["run", checkoutPath("examples/ophyd_async_demo.yaml"), "--out", folder.path]);
  const read = (name: string) => dataset(folder.join("scan_0001.nxs"), name);
  const [xs, ys] = [await read("stage_x"), await read("stage_y")];
  for (const n of [1, 2, 3]) {
    const expected = xs.map((x, point) => Math.floor(250 * (Math.sin(x) ** n + Math.cos(x * ys[point] + 10) + 2)));
    assert.deepEqual(await read(`channel_${n}_value`), expected);
  }
  assert.equal((await read("sensor"))[0], Math.sin(1) ** 10 + Math.cos(12) * Math.cos(1));
});
