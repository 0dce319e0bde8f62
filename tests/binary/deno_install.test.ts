import assert from "node:assert/strict";
import { delimiter, dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { checkoutPath } from "../support/checkout.ts";
import { testWith } from "../support/needs.ts";
import { outputOf } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";

// A clone holds only what is committed, so this also catches a needed file that was never added.
testWith({ programs: ["git"] }, "deno install from a clone gives a beamtwin that works in another folder", async () => {
  using folder = scratch({ "work/stage.yaml": "devices: { x: { type: motor }, camera: { type: camera } }" });
  await outputOf("git", ["clone", "--quiet", pathToFileURL(checkoutPath()).href, folder.join("clone")]);
  const install = ["install", "--global", "-A", "--name", "beamtwin", "--root", folder.join("root"), "main.ts"];
  await outputOf(Deno.execPath(), install, { cwd: folder.join("clone") });

  const scan = ["scan", "stage.yaml", "--axis", "x=0:1:3", "--read", "camera", "--out", "data", "--json"];
  const summary = await outputOf(folder.join("root/bin/beamtwin"), scan, {
    cwd: folder.join("work"),
    env: { PATH: [dirname(Deno.execPath()), Deno.env.get("PATH")].join(delimiter) },
  });
  assert.equal(JSON.parse(summary).points, 3);
  assert.equal(folder.read("work/data/scan_0001.nxs").slice(1, 4), "HDF");
});
