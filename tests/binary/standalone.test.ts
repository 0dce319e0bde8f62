import assert from "node:assert/strict";
import { buildBinary } from "../support/binary.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { besidePrefix, offlinePrefix } from "../support/offline.ts";
import { outputOf, RunningProcess } from "../support/process.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

const DATA_DIGESTS = `
import h5py, hashlib, json, sys
with h5py.File(sys.argv[1]) as file:
    print(json.dumps({name: hashlib.sha256(data[()]).hexdigest() for name, data in file["entry/data"].items()}))
`;

const PLUGIN_FILES = {
  "devices/doubler.ts": `
    import { defineDevice, z } from "beamtwin";
    import { twice } from "./twice.ts";
    export const doubler = defineDevice({
      type: "doubler",
      description: "Doubles its input.",
      params: z.object({}),
      inputs: { input: z.number() },
      outputs: { output: z.number() },
      update({ inputs, outputs }): void {
        outputs.output = twice(inputs.input);
      },
    });`,
  "devices/twice.ts": "export const twice = (x: number): number => 2 * x;",
  "doubled.yaml": "devices: { a: { type: source, value: 21 }, b: { type: doubler, inputs: { input: a.value } } }",
};

const GET = `
const response = await fetch(Deno.args[0]);
console.log(JSON.stringify({ status: response.status, text: await response.text() }));
`;

// One test with steps, since they share a build that takes seconds.
testWith({ python: "nexus" }, "the binary, with no Deno, no cache and no network", async (t) => {
  using folder = scratch(PLUGIN_FILES);
  const binary = folder.join("beamtwin");
  const released = Deno.env.get("BEAMTWIN_BINARY");
  await (released ? Deno.copyFile(released, binary) : buildBinary(binary));

  const [program, ...prefix] = [...offlinePrefix(), binary];
  if (prefix.length === 0) console.error("No network namespace can be made here, so the binary keeps the network.");
  const options = { cwd: folder.path, clearEnv: true, env: { PATH: "/none", HOME: folder.join("home") } };
  const start = (args: string[]) => new RunningProcess(program, [...prefix, ...args], options);

  await t.step("runs the demo, and writes the same data as the source does", async () => {
    const outcomes = await Promise.all([
      start(["run", "--out", "binary"]).finished(),
      beamtwin(["run", "--out", "source"], { cwd: folder.path }),
    ]);
    for (const { code, stderr } of outcomes) assert.equal(code, 0, stderr);
    const digests = async (out: string) =>
      JSON.parse(await runPython("nexus", DATA_DIGESTS, [folder.join(out, "scan_0001.nxs")]));
    const expected = await digests("source");
    assert.ok(Object.keys(expected).length >= 2, "the demo records an axis and a detector");
    assert.deepEqual(await digests("binary"), expected);
  });

  await t.step("runs a device from a TypeScript plug-in that has imports of its own", async () => {
    const args = ["run", "doubled.yaml", "--plugin", "devices/doubler.ts", "--trace", "trace.jsonl"];
    const { code, stderr } = await start(args).finished();
    assert.equal(code, 0, stderr);
    const updates = folder.read("trace.jsonl").trim().split("\n").map((line) => JSON.parse(line));
    assert.deepEqual(updates.find(({ component }) => component === "b").outputs, { output: 42 });
  });

  await t.step("gives the same help, errors and schema as the source does", async () => {
    folder.write("wrong.yaml", "devices: { x: { type: motor, velocity: fast, limits: [1 } }");
    for (const args of [["scan", "--help"], ["run", "--sped", "1"], ["validate", "wrong.yaml"], ["schema"]]) {
      const [ours, source] = await Promise.all([start(args).finished(), beamtwin(args, { cwd: folder.path })]);
      assert.deepEqual([ours.code, ours.stdout, ours.stderr], [source.code, source.stdout, source.stderr]);
    }
  });

  await t.step("stops a plug-in that loops for ever", async () => {
    folder.write("stuck.js", 'export default { type: "sink", update() { for (;;); } };');
    folder.write("stuck.yaml", "devices: { a: { type: sink } }");
    const { code, stderr } = await start(["run", "stuck.yaml", "--plugin", "stuck.js", "--plugin-timeout", "1"])
      .finished();
    assert.match(stderr, /did not return/);
    assert.equal(code, 1);
  });

  await t.step("serves the dashboard, its assets and the API, and ends on Ctrl-C", async () => {
    await using server = start(["run", "--serve", "0"]);
    const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(await server.waitFor("ready"))!;
    const [client, ...args] = [...(prefix.length > 0 ? besidePrefix(server.pid) : []), Deno.execPath(), "eval", GET];
    const get = async (path: string): Promise<string> => {
      const url = new URL(path, origin);
      assert.equal(url.origin, origin, "the page needs nothing from elsewhere");
      const { status, text } = JSON.parse(await outputOf(client, [...args, url.href]));
      assert.equal(status, 200, path);
      return text;
    };

    const page = await get("/");
    assert.match(page, /<script/);
    for (const [, asset] of page.matchAll(/<(?:script|link)[^>]* (?:src|href)="(?!data:)([^"]+)"/g)) {
      assert.notEqual(await get(asset), "", asset);
    }
    assert.equal(typeof JSON.parse(await get("/api/status")).time, "number");
    assert.equal((await server.stop()).code, 130);
  });
});
