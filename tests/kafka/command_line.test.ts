import assert from "node:assert/strict";
import { commandLine, resuming } from "../../src/cli/command_line.ts";
import { scratch } from "../support/scratch.ts";

Deno.test("a printed command has no password and no token, however they were spelt", () => {
  for (const url of ["redis://me:s3cret@host:1/2", ":s3cret@host", "rediss://:s3@cret@host?ssl_ca_certs=a.pem"]) {
    for (const args of [["--redis", url, "--token", "s3cret"], [`--redis=${url}`, "--token=s3cret"]]) {
      const line = commandLine(["scheduler", ...args]);
      assert.match(line, / scheduler --redis \S*:PASSWORD@host\S* --token TOKEN /);
      assert.doesNotMatch(line, /s3|cret/);
    }
  }
  assert.match(commandLine(["--redis", "redis://host:6379", "it's.yaml"]), / redis:\/\/host:6379 'it'\\''s.yaml' /);
});

Deno.test("the command that resumes a run drops what only a start takes, and overwrites no saved settings", () => {
  using folder = scratch({ "saved.yaml": "" });
  const flags = ["--resume=old", "--settings", "first.yaml", "--save-settings", folder.join("saved.yaml")];
  assert.deepEqual(
    resuming(["scheduler", ...flags, "--", "a.yaml"], "new"),
    ["scheduler", "--save-settings", folder.join("saved_2.yaml"), "--resume", "new", "--", "a.yaml"],
  );
});
