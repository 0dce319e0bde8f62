import assert from "node:assert/strict";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileName } from "../../src/adapters/epics/area_detector/file_name.ts";
import { Folders } from "../../src/adapters/epics/area_detector/folders.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { CTRL_ENUM, textIn } from "./raw_client.ts";
import { serve } from "./served.ts";

const camera = (more = ""): string =>
  `devices: { c: { type: camera, width: 6, height: 4, model: constant, noise: none, ${more} } }`;
const prefix = "";

Deno.test("sizes and the type are right before the first frame, and follow the region, binning and type", async () => {
  await using served = await serve(camera(), { prefix });
  const client = await served.client();
  const outline = () =>
    client.all(
      ...["cam1:ArraySizeX_RBV", "cam1:ArraySizeY_RBV", "cam1:ArraySizeZ_RBV", "HDF1:ArraySize0", "cam1:ArraySize_RBV"]
        .map((pv) => `c:${pv}`),
    );
  assert.deepEqual([await outline(), await client.text("c:cam1:DataType_RBV")], [[6, 4, 0, 6, 48], "UInt16"]);
  await client.put({ "c:cam1:MinX": 2, "c:cam1:BinY": 2, "c:cam1:DataType": "Float64" });
  assert.deepEqual([await outline(), await client.text("c:image1:DataType_RBV")], [[4, 2, 0, 4, 64], "Float64"]);
  // 1000 counts a second for 0.1 s, in each of two rows.
  assert.deepEqual(await client.list("c:image1:ArrayData"), Array(8).fill(200));
});

Deno.test("even an exposure of no length shows as Acquire_RBV 1 and 0, with the frame counted before the put ends", async () => {
  await using served = await serve(camera("exposure: 0"), { prefix });
  const client = await served.client();
  for (const pv of ["Acquire_RBV", "DetectorState_RBV", "ArrayCounter_RBV"]) await client.monitor(`c:cam1:${pv}`);
  await client.events();
  await client.put({ "c:cam1:Acquire": 1 });
  assert.deepEqual(
    (await client.events()).map((event) => event.replace(/c:cam1:|_RBV/g, "")),
    ["DetectorState=1", "Acquire=1", "ArrayCounter=1", "DetectorState=0", "Acquire=0", "done"],
  );
});

Deno.test("a series keeps its period, a continuous one runs until it is stopped, and one that is cut short is aborted", async () => {
  await using served = await serve(camera(), { prefix });
  const client = await served.client();
  const state =
    async () => [await client.get("c:cam1:NumImagesCounter_RBV"), await client.text("c:cam1:DetectorState_RBV")];
  await client.put({ "c:cam1:ImageMode": "Multiple", "c:cam1:NumImages": 3, "c:cam1:AcquirePeriod": 1 });
  const series = await client.begin("c:cam1:Acquire", 1);
  await served.advance(2.05);
  assert.deepEqual([await state(), series()], [[2, "Acquire"], undefined]);
  await served.advance(0.05);
  assert.deepEqual([await state(), series()], [[3, "Idle"], 1]);

  for (const [mode, seconds, end] of [["Continuous", 10, [10, "Idle"]], ["Multiple", 1, [1, "Aborted"]]] as const) {
    await client.put({ "c:cam1:ImageMode": mode });
    const running = await client.begin("c:cam1:Acquire", 1);
    await served.advance(seconds);
    await client.put({ "c:cam1:Acquire": 0 });
    await served.advance(5);
    assert.deepEqual([await state(), running()], [end, 1]);
  }
});

Deno.test("a file names a camera's PVs, its driver and its first values", async () => {
  const epics =
    `epics: { pv: "BL:DET:", driver: sim, suffixes: { cam: "DRV:", hdf: "HDF:" }, fields: { "DRV:Model_RBV": Mine, "HDF:Oops": 1 } }`;
  await using served = await serve(camera(epics));
  const client = await served.client();
  const { payload } = await client.read("BL:DET:DRV:TriggerMode", CTRL_ENUM);
  assert.deepEqual([
    textIn(payload, 6),
    await client.text("BL:DET:DRV:Model_RBV"),
    await client.text("BL:DET:HDF:NDArrayPort"),
  ], ["Internal", "Mine", "CAM"]);
  assert.match(served.logged.join(), /HDF:Oops has no effect: there is no such PV/);
});

testWith({ python: "epics" }, "h5py follows the file while it grows, and finds ADCore's layout", async () => {
  await using served = await serve(camera(), { prefix });
  const client = await served.client();
  await client.put({
    "c:HDF1:CreateDirectory": -2,
    "c:HDF1:FilePath": served.folder.join("a", "b"),
    "c:HDF1:FileName": "run",
    "c:HDF1:FileNumber": 7,
    "c:HDF1:FileWriteMode": "Stream",
    "c:HDF1:NumCapture": 5,
    "c:HDF1:Compression": "zlib",
    "c:cam1:ImageMode": "Continuous",
  });
  const captured = await client.begin("c:HDF1:Capture", 1);
  await client.begin("c:cam1:Acquire", 1);
  await served.advance(0.3);
  await client.put({ "c:HDF1:FlushNow": 1 });
  const file = await client.text("c:HDF1:FullFileName_RBV");
  assert.equal(file, served.folder.join("a", "b", "run_007.h5"));
  const script = `
import h5py, sys
f = h5py.File(sys.argv[1], swmr=len(sys.argv) > 2)
d = f["entry/data/data"]
print(d.shape, d.chunks, d.dtype.str, d.compression, d[-1].max(), d == f["entry/instrument/detector/data"], d.attrs["signal"])
print(*[f[g].attrs["NX_class"] for g in "entry entry/instrument entry/instrument/detector entry/data entry/instrument/NDAttributes".split()])`;
  const described = (frames: number) =>
    `(${frames}, 4, 6) (1, 4, 6) <u2 gzip 100 True 1\nNXentry NXinstrument NXdetector NXdata NXcollection\n`;
  assert.equal(await runPython("epics", script, [file, "swmr"]), described(3));
  await served.advance(1);
  assert.deepEqual([await client.all("c:HDF1:Capture_RBV", "c:HDF1:NumCaptured_RBV"), captured()], [[0, 5], 1]);
  assert.equal(await runPython("epics", script, [file]), described(5));
});

Deno.test("a file that cannot be written shows in WriteStatus, and none is ever overwritten", async () => {
  await using served = await serve(camera(), { prefix });
  const client = await served.client();
  served.folder.write("theirs_000.h5", "precious");
  await client.put({
    "c:HDF1:FilePath": served.folder.path,
    "c:HDF1:FileName": "theirs",
    "c:HDF1:FileWriteMode": "Stream",
  });
  assert.equal((await client.begin("c:HDF1:Capture", 1))(), 160);
  assert.match(await client.text("c:HDF1:WriteMessage"), /exists, and is never overwritten/);
  assert.deepEqual([
    await client.get("c:HDF1:Capture_RBV"),
    await client.alarm("c:HDF1:WriteStatus"),
    served.folder.read("theirs_000.h5"),
  ], [0, [2, 2], "precious"]);

  await client.put({
    "c:HDF1:FileName": "ours",
    "c:HDF1:FileWriteMode": "Single",
    "c:HDF1:AutoSave": 1,
    "c:cam1:AcquireTime": 0,
  });
  for (const _ of [1, 2]) await client.put({ "c:cam1:Acquire": 1 });
  assert.deepEqual([readdirSync(served.folder.path).sort(), await client.get("c:HDF1:WriteStatus")], [[
    "ours_000.h5",
    "ours_000.h5.~1~",
    "theirs_000.h5",
  ], 0]);

  await client.put({ "c:HDF1:FileWriteMode": "Stream" });
  const captured = await client.begin("c:HDF1:Capture", 1);
  await client.put({ "c:cam1:SizeX": 2, "c:cam1:Acquire": 1 });
  assert.deepEqual([await client.all("c:HDF1:WriteStatus", "c:HDF1:Capture_RBV"), captured()], [[1, 0], 1]);
});

Deno.test("files are written only under the folders that are allowed, whatever the path, name or links say", () => {
  using root = scratch({ "allowed/keep": "", "allowed-not/keep": "" });
  const [allowed, outside] = [root.join("allowed"), root.join("allowed-not")];
  const folders = new Folders([allowed, root.join("new")]);
  symlinkSync(outside, join(allowed, "door"));
  symlinkSync(join(outside, "target"), join(allowed, "trap.h5"));
  for (const folder of [outside, `${allowed}/../allowed-not`, `${allowed}/door`, `${allowed}/door/deeper`]) {
    assert.throws(() => folders.prepare(folder, -5), /is not under .*--epics-folder/);
    assert.throws(() => folders.claim(`${folder}/a.h5`), /is not under/);
  }
  assert.throws(() => folders.claim(join(allowed, "trap.h5")), /never overwritten/);
  assert.deepEqual(readdirSync(outside), ["keep"]);
  assert.deepEqual([
    folders.prepare(`${allowed}/a/b`, -1),
    folders.prepare(`${allowed}/a/b`, -2),
    folders.prepare(root.join("new"), 0),
  ], [false, true, true]);
  assert.ok(existsSync(folders.claim(`${allowed}/a/b/c.h5`)));
});

Deno.test("FileTemplate is read as C's printf reads it", () => {
  const names = ["%s%s.h5", "%s%s_%6.6d.h5", "%s%s%03d%%", "%s%s%d", "%s%s%-4d|"].map((template) =>
    fileName(template, "/p/", "%n", 42)
  );
  assert.deepEqual(names, ["/p/%n.h5", "/p/%n_000042.h5", "/p/%n042%", "/p/%n42", "/p/%n42  |"]);
  for (const template of ["", "%d", "%s%s%s", "%s%s%d%d", "%s%s%n", "%s%s%"]) {
    assert.throws(() => fileName(template, "", "", 0), /FileTemplate must be like/);
  }
});

Deno.test("a template that leaves FilePath out names a file in FilePath, and not in the working folder", async () => {
  await using served = await serve(camera(), { prefix });
  const client = await served.client();
  await client.put({ "c:HDF1:FilePath": served.folder.path, "c:HDF1:FileTemplate": "fixed.h5", "c:HDF1:AutoSave": 1 });
  await client.begin("c:cam1:Acquire", 1);
  await served.advance(1);
  assert.deepEqual([readdirSync(served.folder.path), served.logged], [["fixed.h5"], []]);
  assert.equal(fileName("%s%s.h5", "out/", "a", 0), "out/a.h5");
});

Deno.test("a frame that cannot be had ends the acquisition in the state Error, and the next one works", async () => {
  const proxy = "devices: { p: { type: replay, file: no_such_file.h5, starts_enabled: false } }";
  await using served = await serve([proxy, camera("exposures: 3, inputs: { proxy: p }")], { prefix });
  const client = await served.client();
  const outcomes = [];
  for (const broken of [1, 0]) {
    await client.begin("p:enabled", broken);
    const ended = await client.begin("c:cam1:Acquire", 1);
    await served.advance(1);
    outcomes.push([
      await client.text("c:cam1:DetectorState_RBV"),
      await client.get("c:cam1:ArrayCounter_RBV"),
      ended(),
    ]);
  }
  assert.deepEqual(outcomes, [["Error", 0, 1], ["Idle", 3, 1]]);
  assert.match(served.logged.join("\n"), /c lost a frame: .*no_such_file/);
});
