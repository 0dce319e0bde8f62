import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { loadHdf5, StoredRows } from "../../src/storage/mod.ts";
import { BEAMLINE, dataset, documentsIn } from "../acquisition/beamline.ts";
import { eventually } from "../support/eventually.ts";
import { serve } from "../dashboard/served.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin, start } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { assertSameOutput } from "./recorded_run.ts";

const line = (points: number) => ({ axes: { x: { from: -2, to: 2, points } } });

function beamline(checkpoints: object, scans = [line(21)]): Scratch {
  return scratch({ "b.yaml": JSON.stringify({ ...BEAMLINE, scans, checkpoints }) });
}

async function run(folder: Scratch, ...args: string[]) {
  const { code, stdout, stderr } = await beamtwin([...args, "--json"], { cwd: folder.path });
  assert.equal(code, 0, stderr);
  return { ...JSON.parse(stdout), stderr };
}

const checkpointsIn = (out: string) => existsSync(`${out}/checkpoints`) ? readdirSync(`${out}/checkpoints`).sort() : [];

const PLAIN_H5PY = `
import h5py, sys
with h5py.File(sys.argv[1]) as file:
    print(sorted({len(rows) for rows in file["entry/data"].values()}), file["entry/beamtwin/status"].asstr()[()])`;

/** Starts a paced run, and kills it once it has taken a point and further checkpoints. */
async function kill(folder: Scratch, ...args: string[]): Promise<void> {
  const latest = () => checkpointsIn(folder.join("out")).at(-1);
  await using running = start(["run", ...args, "--speed", "20"], { cwd: folder.path });
  await running.waitFor("ready");
  await eventually(() =>
    existsSync(folder.join("out/scan_0001.jsonl")) && /^\["event"/m.test(folder.read("out/scan_0001.jsonl"))
  );
  for (const _ of [1, 2, 3]) {
    const before = latest();
    await eventually(() => latest() !== before);
  }
  assert.equal((await running.stop("SIGKILL")).code, 137);
}

Deno.test("checkpoints are taken at their times, pruned, and change nothing in the run", async () => {
  using folder = beamline({ simulation_time: [{ every: 1 }, { at: 3.25 }], keep: 3 });
  folder.write("plain.yaml", JSON.stringify({ ...BEAMLINE, scans: [line(21)] }));
  const [taken, plain] = [await run(folder, "run", "b.yaml"), await run(folder, "run", "plain.yaml", "--out", "plain")];
  assert.deepEqual([taken.time, taken.updates], [plain.time, plain.updates]);
  assert.deepEqual(Deno.readFileSync(folder.join(taken.files[0])), Deno.readFileSync(folder.join(plain.files[0])));
  assert.deepEqual(readdirSync(folder.join("plain")).sort(), ["scan_0001.jsonl", "scan_0001.nxs"]);
  await loadHdf5();
  const times = checkpointsIn(folder.join("out")).map((name) => {
    using file = new StoredRows(folder.join("out/checkpoints", name));
    return file.whole("/time");
  });
  assert.deepEqual(times, [3e9, 3.25e9, 4e9]);
});

Deno.test("a resumed run's summary counts the points of the scans that ended before its checkpoint", async () => {
  using folder = beamline({ at_end: true }, [line(3), line(21)]);
  const first = await run(folder, "run", "b.yaml", "--until", "4");
  assert.deepEqual(first.files.filter((file: string) => file.endsWith(".nxs")).length, 2);
  assert.ok(first.points < 24);
  assert.equal((await run(folder, "run", "--resume", "out")).points, 24);
});

Deno.test("a long lull costs no more checkpoints than are kept", async () => {
  using folder = beamline({ simulation_time: [{ every: 1 }], keep: 2 }, []);
  const { checkpoint, time } = await run(folder, "run", "b.yaml", "--until", "1000000");
  assert.deepEqual([checkpoint, time], ["out/checkpoints/run_0001_000003.h5", 1e15]);
});

testWith({ python: "nexus" }, "after kill -9 twice in a row, a resume loses and doubles no point", async () => {
  using folder = beamline({ wallclock_time: [{ every: 0.05 }] }, [line(50), line(1500), line(20)]);
  await run(folder, "run", "b.yaml", "--out", "whole", "--trace", "whole/trace.jsonl");
  await kill(folder, "b.yaml", "--trace", "out/trace.jsonl");
  await kill(folder, "--resume", "out", "--trace", "out/trace.jsonl");
  await run(folder, "run", "b.yaml", "--resume", "out", "--trace", "out/trace.jsonl");
  await assertSameOutput(folder.join("out"), folder.join("whole"));
  assert.equal(await runPython("nexus", PLAIN_H5PY, [folder.join("out/scan_0002.nxs")]), "[1500] success\n");
});

testWith({ python: "nexus" }, "recover makes a killed run's files whole, and it can still be resumed", async () => {
  using folder = beamline({ wallclock_time: [{ every: 0.1 }] }, [line(2000)]);
  await kill(folder, "b.yaml");
  const nexus = folder.join("out/scan_0001.nxs");
  await assert.rejects(runPython("nexus", PLAIN_H5PY, [nexus]));
  const { recovered: [{ points }] } = await run(folder, "recover", "out");
  assert.equal(await runPython("nexus", PLAIN_H5PY, [nexus]), `[${points}] fail\n`);
  const documents = folder.join("out/scan_0001.jsonl");
  const { frame_sums, data } = JSON.parse(
    await runPython("nexus", new URL("../acquisition/read_documents.py", import.meta.url), [documents]),
  );
  assert.ok(data.x.length > 0 && data.x.length <= points);
  assert.deepEqual([frame_sums.camera, documentsIn(documents).at(-1)[1].reason], [
    data.camera_sum,
    "the run was killed",
  ]);
  assert.deepEqual((await run(folder, "recover", "out")).recovered, []);
  assert.equal((await run(folder, "run", "--resume", "out")).points, 2000);
});

Deno.test("SIGTERM leaves a checkpoint without being asked, and a run that is still going is not resumed", async () => {
  using folder = scratch({ "b.yaml": JSON.stringify(BEAMLINE) });
  const scan = ["scan", "b.yaml", "--axis", "x=-1:1:600"];
  await run(folder, ...scan, "--out", "whole");
  await using running = start([...scan, "--speed", "5", "--serve", "0"], { cwd: folder.path });
  await running.waitFor("ready");
  await eventually(() =>
    existsSync(folder.join("out/scan_0001.jsonl")) && folder.read("out/scan_0001.jsonl").includes('"event"')
  );
  for (const args of [["run", "--resume", "out"], ["recover", "out"]]) {
    assert.match((await beamtwin(args, { cwd: folder.path })).stderr, /is still going/);
  }
  assert.equal((await running.stop("SIGTERM")).code, 130);
  await run(folder, "scan", "--resume", "out");
  await assertSameOutput(folder.join("out"), folder.join("whole"));
});

Deno.test("a damaged newest checkpoint falls back to the one before, with a warning", async () => {
  using folder = beamline({ simulation_time: [{ at: [1, 2, 3] }] });
  await run(folder, "run", "b.yaml", "--out", "whole");
  await run(folder, "run", "b.yaml", "--until", "3.5");
  const [first, second, third] = checkpointsIn(folder.join("out")).map((name) => folder.join("out/checkpoints", name));
  const bytes = Deno.readFileSync(third);
  bytes[bytes.length - 1000] ^= 1;
  Deno.writeFileSync(third, bytes);
  Deno.truncateSync(second, 3000);
  const { stderr } = await run(folder, "run", "--resume", "out");
  assert.match(
    stderr,
    /warning: .*000003.h5 is damaged.*checksum\n.*warning: .*000002.h5 is damaged.*\nResuming from .*000001.h5/,
  );
  await assertSameOutput(folder.join("out"), folder.join("whole"));
  Deno.writeTextFileSync(first, "");
  const { code, stderr: refusal } = await beamtwin(["run", "--resume", first]);
  assert.deepEqual([code, /is damaged, or no checkpoint/.test(refusal)], [2, true]);
});

Deno.test("a changed config is refused with the difference, and --set branches into a new folder", async () => {
  using folder = beamline({ simulation_time: [{ at: 2.5 }] });
  await run(folder, "run", "b.yaml");
  const before = Deno.readFileSync(folder.join("out/scan_0001.nxs"));
  const refusal = async (...args: string[]) => {
    const { code, stderr } = await beamtwin(["run", "b.yaml", ...args, "--resume", "out"], { cwd: folder.path });
    assert.equal(code, 2);
    return stderr;
  };
  folder.write("faster.yaml", "devices: { x: { velocity: 11 } }");
  assert.match(
    await refusal("faster.yaml", "--seed", "8"),
    /x.velocity was 10, and is now 11\n.*seed was 7, and is now 8\n/,
  );
  assert.match(await refusal("--set", "y.position=1"), /y.position decides how y starts/);

  const { files } = await run(
    folder,
    "run",
    "b.yaml",
    "--resume",
    "out",
    "--set",
    "ring.value=0",
    "--set",
    "diode.truncate=true",
  );
  assert.match(files[0], /^out\/branch_000\d\/scan_0001.nxs$/);
  assert.deepEqual(Deno.readFileSync(folder.join("out/scan_0001.nxs")), before);
  const [lit, dark] = [
    await dataset(folder.join("out/scan_0001.nxs"), "diode"),
    await dataset(folder.join(files[0]), "diode"),
  ];
  assert.deepEqual([dark.slice(0, 9), dark.slice(12)], [lit.slice(0, 9), Array(9).fill(0)]);
  const branch = files[0].replace(/\/scan.*/, "");
  await run(folder, "replay", branch, "--out", "again");
  await assertSameOutput(folder.join("again"), folder.join(branch));
});

Deno.test("a state that is not plain data fails the checkpoint by name", async () => {
  using folder = scratch({
    "b.yaml": "devices: { odd: { type: odd } }\ncheckpoints: { at_end: true }",
    "odd.ts": `import { defineDevice } from "${checkoutPath("src/mod.ts")}";
      export const odd = defineDevice({ type: "odd", state: () => ({ next: () => 1 }), update() {} });`,
  });
  const { code, stderr } = await beamtwin(["run", "b.yaml", "--plugin", "odd.ts"], { cwd: folder.path });
  assert.deepEqual([code, /odd.state.next cannot go into a checkpoint/.test(stderr)], [1, true]);
});

Deno.test("a live run with real clients is replayed exactly, at any speed, and resumes from a request", async () => {
  const commands = [{ match: "GO (\\S+)", set: { setpoint: "{1}" }, reply: "OK" }];
  const { devices } = BEAMLINE;
  const config = {
    devices: { ...devices, kiln: { type: "kiln" }, y: { ...devices.y, listen: { tcp: { port: 0, commands } } } },
  };
  const plugin = ["--plugin", checkoutPath("tests/checkpoints/kiln.ts")];
  const flags = [...plugin, "--speed", "200", "--trace", "out/trace.jsonl"];
  await using live = await serve(["run", "b.yaml", ...flags], { "b.yaml": JSON.stringify(config) });
  const { folder, call } = live;
  using socket = await Deno.connect({
    hostname: "127.0.0.1",
    port: Number(/y on \S*:(\d+)/.exec(live.run.stderr)![1]),
  });
  const { body: { id } } = await call("POST", "/api/scans", {
    ...line(100_000),
    read: ["diode", "camera", "y", "kiln"],
  });
  for (let round = 0; round < 30; round++) {
    await socket.write(new TextEncoder().encode(`GO ${round % 5}\n`));
    await Promise.all([socket.read(new Uint8Array(64)), call("PUT", "/api/signals/kiln.target", { value: round })]);
    if (round === 5) await call("POST", "/api/faults", { kind: "beam_loss", target: "ring", for: 1 });
    if (round % 10 > 7) {
      assert.equal((await call("POST", `/api/scans/${id}/${round % 2 ? "resume" : "pause"}`)).status, 200);
    }
    if (round === 15) {
      assert.equal((await call("POST", "/api/checkpoints")).body.file, "out/checkpoints/run_0001_000001.h5");
    }
  }
  assert.equal((await live.run.stop()).code, 130);
  assert.ok(new Set(await dataset(folder.join("out/scan_0001.nxs"), "y")).size > 1);

  for (const speed of ["max", "100"]) {
    await run(folder, "replay", "out", ...plugin, "--speed", speed, "--out", speed, "--trace", `${speed}/trace.jsonl`);
    await assertSameOutput(folder.join(speed), folder.join("out"));
  }
  const end = JSON.parse(folder.read("out/journal/run_0001.jsonl").trimEnd().split("\n").at(-1)!);
  cpSync(folder.join("out"), folder.join("copy"), { recursive: true, filter: (path) => !path.endsWith("000002.h5") });
  await run(
    folder,
    "run",
    "--resume",
    "copy",
    ...plugin,
    "--until",
    `${end.t}ns`,
    "--speed",
    "max",
    "--set",
    "listen=false",
  );
  const [resumed, original] = await Promise.all(
    ["copy", "out"].map((out) => dataset(folder.join(out, "scan_0001.nxs"), "kiln")),
  );
  assert.deepEqual(resumed.slice(0, original.length), original);
});

Deno.test("a journal that is damaged, or no longer fits its system, is named", async () => {
  using folder = beamline({ at_end: true });
  await run(folder, "run", "b.yaml");
  const journal = folder.read("out/journal/run_0001.jsonl");
  const replayOf = (text: string) => beamtwin(["replay", folder.write("j.jsonl", text), "--out", folder.join("again")]);
  const damaged = await replayOf(journal.replace('{"t":0,"step":0', '{"t":0,step:0'));
  assert.deepEqual([damaged.code, /j.jsonl:2:1: the journal is damaged/.test(damaged.stderr)], [2, true]);
  const astray = await replayOf(journal.replace("update_period: 0.02", "update_period: 0.03"));
  assert.deepEqual([astray.code, /parts from its journal/.test(astray.stderr)], [1, true]);
});
