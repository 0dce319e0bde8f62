import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { clearWriterMark } from "../../src/storage/mod.ts";
import { BEAMLINE } from "../acquisition/beamline.ts";
import { eventually } from "../support/eventually.ts";
import { beamtwin, start } from "../support/cli.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { assertSameOutput } from "./recorded_run.ts";

const NEXUS = "out/scan_0001.nxs";

function beamline(points = 21, at = 2): Scratch {
  const scans = [{ axes: { x: { from: -2, to: 2, points } } }];
  return scratch({ "b.yaml": JSON.stringify({ ...BEAMLINE, scans, checkpoints: { simulation_time: [{ at }] } }) });
}

async function expect(folder: Scratch, code: number, message: RegExp, ...args: string[]): Promise<void> {
  const ended = await beamtwin(args, { cwd: folder.path });
  assert.equal(ended.code, code, ended.stderr);
  assert.match(ended.stderr + ended.stdout, message);
}

async function killAfterCheckpoint(folder: Scratch): Promise<void> {
  await using running = start(["run", "b.yaml", "--speed", "5"], { cwd: folder.path });
  await eventually(() => existsSync(folder.join("out/checkpoints/run_0001_000001.h5")));
  await running.stop("SIGKILL");
}

Deno.test("a scan file that is cut short, or is another scan's, is named and left alone", async () => {
  using folder = beamline(1000);
  await killAfterCheckpoint(folder);
  const killed = Deno.readFileSync(folder.join(NEXUS));
  await expect(folder, 0, /into what_if/, "run", "--resume", "out", "--out", "what_if", "--until", "3");
  assert.deepEqual(Deno.readFileSync(folder.join(NEXUS)).subarray(0, killed.length), killed);
  for (const bytes of [killed, Deno.readFileSync(folder.join("what_if/scan_0001.nxs"))]) {
    Deno.writeFileSync(folder.join(NEXUS), bytes.subarray(0, 3000));
    await expect(folder, 2, /lacks its scan's points.*cut short/, "run", "--resume", "out");
    Deno.writeFileSync(folder.join(NEXUS), bytes.slice().fill(0, 100));
    await expect(folder, 2, /lacks its scan's points.*cannot read/, "run", "--resume", "out");
  }
  await expect(folder, 0, /Wrote/, "run", "b.yaml", "--seed", "99", "--out", "other", "--until", "5");
  Deno.renameSync(folder.join("other/scan_0001.nxs"), folder.join(NEXUS));
  await expect(folder, 2, /is another scan's/, "run", "--resume", "out");
});

Deno.test("a resume that is refused leaves nothing behind", async () => {
  using folder = beamline();
  await expect(folder, 0, /Wrote/, "run", "b.yaml", "--until", "3");
  const listing = () => readdirSync(folder.path, { recursive: true }).sort();
  const before = listing();
  await expect(folder, 2, /decides how y starts/, "run", "--resume", "out", "--set", "y.position=1");
  await expect(folder, 2, /--until 1 s is before the checkpoint/, "run", "--resume", "out", "--until", "1");
  assert.deepEqual(listing(), before);
});

Deno.test("a killed run's replay goes on past its journal's last line", async () => {
  using folder = beamline(300);
  await killAfterCheckpoint(folder);
  await expect(folder, 0, /"time":1500000000,/, "replay", "out", "--until", "1.5", "--json");
  await expect(folder, 0, /"points":300/, "replay", "out", "--out", "again", "--json");
  await expect(folder, 0, /Wrote/, "run", "b.yaml", "--out", "whole");
  await assertSameOutput(folder.join("again"), folder.join("whole"));
});

Deno.test("recover removes a file that never took a point, and finishes a recovery that was cut short", async () => {
  using folder = beamline(1000);
  await killAfterCheckpoint(folder);
  clearWriterMark(folder.join(NEXUS));
  folder.write("out/scan_0002.nxs", "");
  await expect(folder, 0, /Recovered out\/scan_0001.nxs/, "recover", "out");
  assert.equal(existsSync(folder.join("out/scan_0002.nxs")), false);
});

Deno.test("SIGTERM while a resume copies its points leaves whole files", async () => {
  using folder = beamline(9000, 600);
  await expect(folder, 0, /for --resume/, "run", "b.yaml", "--until", "600");
  await using running = start(["run", "--resume", "out", "--speed", "1"], { cwd: folder.path });
  await running.waitFor("Resuming");
  assert.equal((await running.stop("SIGTERM")).code, 130);
  await expect(folder, 0, /All files were whole/, "recover", "out");
});
