import assert from "node:assert/strict";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin, FROM_SOURCE, start } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { outputOf } from "../support/process.ts";
import { pythonPath } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { portIn, RawClient } from "./raw_client.ts";
import { loopbackEnvironment, udpPort } from "./served.ts";

const SLIT = checkoutPath("examples/epics/slit.db");

Deno.test("pvs lists each record with its type and its device", async () => {
  using folder = scratch({ "more.yaml": "devices: { lamp: { type: source, value: bright } }" });
  const { stdout } = await beamtwin([
    "pvs",
    SLIT,
    folder.join("more.yaml"),
    "--macros",
    "P=A:",
    "--epics",
    "B:",
    "--json",
  ]);
  const records = new Map((JSON.parse(stdout) as { name: string }[]).map(({ name, ...rest }) => [name, rest]));
  assert.deepEqual(records.get("A:BLADE"), {
    record: "motor",
    type: "DOUBLE",
    count: 1,
    writable: true,
    device: "A:BLADE",
  });
  assert.deepEqual(records.get("B:lamp:value"), {
    record: "stringout",
    type: "STRING",
    count: 1,
    writable: true,
    device: "lamp",
    signal: "value",
  });
});

Deno.test("a prefix that no PV can have is refused", async () => {
  const { code, stderr } = await beamtwin(["run", SLIT, "--epics", "a.b"]);
  assert.deepEqual([code, /no space, dot/.test(stderr)], [2, true]);
});

Deno.test("run serves a file's own names without a flag, and Ctrl-C closes a capture's file", async () => {
  using folder = scratch({ "cam.yaml": "devices: { cam: { type: camera, epics: { pv: CAM } } }" });
  await using run = start(["run", SLIT, "cam.yaml", "--speed", "100"], { cwd: folder.path });
  using client = await RawClient.connect(portIn(await run.waitFor("ready")));
  await client.put({
    "BL01:BLADE": 4,
    "CAM:HDF1:FilePath": "out",
    "CAM:HDF1:FileWriteMode": "Stream",
    "CAM:HDF1:FileName": "a",
  });
  await client.begin("CAM:HDF1:Capture", 1);
  await client.put({ "CAM:cam1:Acquire": 1 });
  assert.deepEqual([await client.get("BL01:BLADE.RBV"), (await run.stop()).code], [4, 130]);
  // In a version 3 superblock, byte 11 says whether a writer has the file open.
  const bytes = Deno.readFileSync(folder.join("out", "a_000.h5"));
  assert.deepEqual([bytes[8], bytes[11], bytes.length > 2 * 128 * 128], [3, 0, true]);
});

Deno.test("scan listens only with the flag, but keeps up the links from records to motors", async () => {
  using folder = scratch({
    "a.db": 'record(motor, m)\nrecord(calc, twice) { field(INPA, "m.RBV CP") field(CALC, "2*A") }',
  });
  const flags = ["scan", "a.db", "--axis", "m=1:3:3", "--read", "twice", "--json"];
  const { stdout, stderr } = await beamtwin(flags, { cwd: folder.path });
  const documents = folder.read(JSON.parse(stdout).files.find((file: string) => file.endsWith(".jsonl"))).trim().split(
    "\n",
  ).map((line) => JSON.parse(line));
  assert.deepEqual([
    documents.filter(([name]) => name === "event").map(([, { data }]) => data.twice),
    /ready/.test(stderr),
  ], [[2, 4, 6], false]);
  assert.match(
    (await beamtwin([...flags, "--epics", "", "--speed", "max"], { cwd: folder.path })).stderr,
    /^ready.*epics on/m,
  );
});

testWith(
  { python: "epics" },
  "the how-to's fixture starts beamtwin, and its plan aligns the demo beamline",
  async () => {
    await using repeater = await udpPort();
    const BEAMTWIN = [Deno.execPath(), ...FROM_SOURCE].map((word) => JSON.stringify(word)).join(" ");
    const env = { ...loopbackEnvironment(repeater.port, repeater.port), BEAMTWIN, PYTHONDONTWRITEBYTECODE: "1" };
    const args = ["-m", "pytest", "-q", "-p", "no:cacheprovider", checkoutPath("examples/bluesky")];
    assert.match(await outputOf(await pythonPath("epics"), args, { env, timeoutMs: 300_000 }), /1 passed/);
  },
);
