import assert from "node:assert/strict";
import { buildBinary } from "../support/binary.ts";
import { checkoutPath } from "../support/checkout.ts";
import { testWith } from "../support/needs.ts";
import { outputOf, RunningProcess, runProcess } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";

const list = (folder: string) => Array.from(Deno.readDirSync(folder), ({ name }) => name);

// One test with steps, since they share a build that takes seconds.
testWith({ programs: ["sh", "tar", "gzip"] }, "the self-extracting launcher", async (t) => {
  using folder = scratch({ "read-only/.cache": "", "tmp/keep": "" });
  const binary = folder.join("with space/probe");
  await buildBinary(binary, checkoutPath("tests/binary/probe.ts"));

  const only = (env: Record<string, string>, cwd = folder.path) => ({
    cwd,
    clearEnv: true,
    env: { PATH: "/none", ...env },
  });
  const home = { HOME: folder.join("my home") };
  const cache = folder.join("my home/.cache/beamtwin/bin");
  const report = async (args: string[], env: Record<string, string>, cwd?: string) =>
    JSON.parse(await outputOf(binary, args, only(env, cwd)));

  await t.step("unpacks one private copy when several first starts race", async () => {
    const reports = await Promise.all([1, 2, 3].map(() => report([], home)));
    const [key, ...leftovers] = list(cache);
    assert.deepEqual(leftovers, []);
    for (const { deno } of reports) assert.equal(deno, `${cache}/${key}/deno`);
    assert.equal(Deno.statSync(cache).mode! & 0o777, 0o700);
  });

  await t.step("does not unpack again", async () => {
    const file = `${cache}/${list(cache)[0]}/main.js`;
    Deno.utimeSync(file, 1000, 1000);
    await report([], home);
    assert.equal(Deno.statSync(file).mtime!.getTime(), 1_000_000);
  });

  await t.step("passes on arguments unchanged, even those that Deno knows", async () => {
    const args = ["--version", "--help", "two words", "", "*", "--", "$HOME"];
    assert.deepEqual((await report(args, home)).args, args);
  });

  await t.step("passes on the exit code", async () => {
    assert.equal((await runProcess(binary, ["exit", "7"], only(home))).code, 7);
  });

  await t.step("passes on a signal", async () => {
    await using probe = new RunningProcess(binary, ["wait"], only(home));
    await probe.waitFor("ready");
    assert.equal((await probe.stop("SIGTERM")).code, 42);
  });

  await t.step("ignores a project in the working folder", async () => {
    using project = scratch({ "deno.json": "{ broken", "deno.lock": "{ broken", "package.json": "{ broken" });
    assert.equal((await report([], home, project.path)).cwd, project.path);
    assert.equal(list(project.path).length, 3);
  });

  await t.step("mends a copy that has lost a file", async () => {
    Deno.removeSync(`${cache}/${list(cache)[0]}/main.js`);
    assert.ok((await report([], home)).deno.startsWith(cache));
  });

  await t.step("uses the temporary folder when HOME is unset or cannot be written", async () => {
    // A file in place of a folder, because root can write to a read-only one.
    for (const env of [{}, { HOME: folder.join("read-only") }] as Record<string, string>[]) {
      const { deno } = await report([], { ...env, TMPDIR: folder.join("tmp") });
      assert.ok(deno.startsWith(folder.join(`tmp/beamtwin-${Deno.uid()}/`)), deno);
    }
  });

  await t.step("runs nothing through a link in the temporary folder, and says what to do", async () => {
    folder.write("linked/keep", "");
    Deno.symlinkSync(cache, folder.join(`linked/beamtwin-${Deno.uid()}`));
    const { code, stderr } = await runProcess(binary, [], only({ TMPDIR: folder.join("linked") }));
    assert.equal(code, 1);
    assert.match(stderr, /cannot unpack.*\nSet XDG_CACHE_HOME/);
  });

  await t.step("leaves nothing behind when the download was cut short", async () => {
    const cut = folder.write("cut", Deno.readFileSync(binary).subarray(0, 1_000_000));
    Deno.chmodSync(cut, 0o755);
    const { code, stderr } = await runProcess(cut, [], only({ TMPDIR: folder.join("other") }));
    assert.equal(code, 1);
    assert.match(stderr, /damaged/);
    assert.deepEqual(list(folder.join(`other/beamtwin-${Deno.uid()}`)), []);
  });
});
