import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { dataset } from "../acquisition/beamline.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";

// Each folder is a run that a release left, with a checkpoint in the middle of its scan. They are never written again.
for (const format of readdirSync(checkoutPath("tests/fixtures")).filter((name) => name.startsWith("format-"))) {
  Deno.test(`the checkpoint, journal, scan file and settings of ${format} still work`, async () => {
    using folder = scratch();
    const stored = checkoutPath(`tests/fixtures/${format}`);
    cpSync(stored, folder.join("run"), { recursive: true });
    const resumed = ["run", "--resume", "run", "--until", "2"];
    const restored = ["run", "config.yaml", "--settings", "run/settings.yaml", "--until", "0"];
    folder.write("config.yaml", JSON.parse(folder.read("run/journal/run_0001.jsonl").split("\n")[0]).config);
    for (const args of [["replay", "run", "--out", "replayed"], resumed, restored]) {
      const { code, stderr } = await beamtwin(args, { cwd: folder.path });
      assert.deepEqual([code, /warning/.test(stderr)], [0, false], stderr);
    }
    for (const name of ["x", "diode", "time"]) {
      const original = await dataset(`${stored}/scan_0001.nxs`, name);
      assert.equal(original.length, 7);
      for (const out of ["run", "replayed"]) {
        assert.deepEqual(await dataset(folder.join(out, "scan_0001.nxs"), name), original);
      }
    }
  });
}
