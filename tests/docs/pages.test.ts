import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkoutPath } from "../support/checkout.ts";
import { testWith } from "../support/needs.ts";
import { anchorsOf, linksOf, PAGES } from "./markdown.ts";
import { runPage } from "./run_page.ts";

const read = (page: string): string => Deno.readTextFileSync(checkoutPath(page));

for (const page of PAGES) {
  testWith({ programs: ["bash"] }, `the examples in ${page} work`, async () => {
    const failures = await runPage(read(page));
    assert.ok(failures.length === 0, failures.map((failure) => `${page}:${failure}`).join("\n\n"));
  });

  Deno.test(`the links in ${page} lead somewhere`, () => {
    const dead = linksOf(read(page)).filter((link) => {
      const [path, anchor] = link.split("#");
      const target = path ? join(dirname(page), decodeURI(path)) : page;
      if (!existsSync(checkoutPath(target))) return true;
      return anchor !== undefined && target.endsWith(".md") && !anchorsOf(read(target)).includes(anchor);
    });
    assert.deepEqual(dead, []);
  });
}

testWith({ programs: ["bash"] }, "a wrong config, command or program in a page is found, by its line", async () => {
  const page = [
    ["yaml", "# base.yaml\ndevices: { x: { type: motor } }"],
    ["yaml", "devices: { x: { velocity: 2 } }"],
    ["yaml", "devices: { x: { velocty: 2 } }"],
    ["console", "beamtwin nonsense"],
    ["sh", "beamtwin nonsense"],
    ["ts", "throw new Error('wrong');"],
  ].map(([language, code]) => `\`\`\`${language}\n${code}\n\`\`\`\n`).join("");
  assert.deepEqual((await runPage(page)).map((failure) => parseInt(failure)), [8, 14, 17]);
});
