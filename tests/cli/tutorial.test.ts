import assert from "node:assert/strict";
import { blocksOf } from "../docs/markdown.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";

Deno.test("the tutorial's shutter passes the fluxes that tickit's does, at the times that the page says", async () => {
  const page = Deno.readTextFileSync(checkoutPath("docs/tutorial.md"));
  const blocks = blocksOf(page);
  using folder = scratch(Object.fromEntries(blocks.flatMap(({ name, code }) => name ? [[name, code]] : [])));
  const [, ...args] = blocks.find(({ language }) => language === "sh")!.code.trim().split(" ");
  const { code, stderr } = await beamtwin(args, { cwd: folder.path });
  assert.equal(code, 0, stderr);

  const sunk = folder.read("trace.jsonl").trim().split("\n").map((line) => JSON.parse(line))
    .filter(({ component }) => component === "sink").map(({ t, inputs }) => [t / 1e6, +inputs.flux.toFixed(9)]);
  assert.deepEqual(sunk.map(([, flux]) => flux), [10.08, 9.24, 8.4]);
  assert.deepEqual(sunk, Array.from(page.matchAll(/^\| (\d+) ms +\| ([\d.]+)/gm), ([, ms, flux]) => [+ms, +flux]));
});
