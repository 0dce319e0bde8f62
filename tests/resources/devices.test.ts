import assert from "node:assert/strict";
import { encode } from "npm:fast-png@8.0.0";
import { load } from "../../src/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { loadFiles, refusal, resourceAt } from "./read.ts";

Deno.test("a monitor and a lookup follow a table between its rows, and hold its ends", async () => {
  using folder = scratch({
    "a.yaml": `devices:
  x: { type: source, value: 0 }
  diode: { type: monitor, curve: { $resource: ./t.csv, columns: [x, gain] }, inputs: { x: x } }
  table: { type: lookup, table: ./t.csv, inputs: { x: x } }
  pairs: { type: lookup, table: [[0, 0], [2, 0], [2, 1], [4, 1]], inputs: { x: x } }`,
    "t.csv": "x,gain,note,dark current (nA)\n4,50,last,8\n2,10,,\n0,0,first,0\n",
  });
  await using twin = await load(folder.join("a.yaml"));
  for (const [x, gain, dark, step] of [[-1, 0, 0, 0], [1, 5, 2, 0], [2, 10, 4, 1], [3, 30, 6, 1], [9, 50, 8, 1]]) {
    await twin.set("x", x);
    const names = ["diode.rate", "table", "table.gain", "table.dark_current", "pairs"];
    assert.deepEqual(names.map((name) => twin.read(name)), [gain, gain, gain, dark, step]);
  }
});

Deno.test("a source steps through its series in the table's unit of time, or runs between its rows", async () => {
  using folder = scratch({
    "a.yaml":
      "devices: { steps: { type: source, series: ./t.csv }, line: { type: source, series: ./t.csv, period: 50 ms, copies: 1 } }",
    "t.csv": "time,current\nms,mA\n100,10\n300,30\n400,0\n",
  });
  await using twin = await load(folder.join("a.yaml"));
  const seen = [];
  for (let step = 0; step < 6; step++, await twin.advance("100 ms")) {
    seen.push([twin.read("steps"), twin.read("line.1")]);
  }
  assert.deepEqual(seen, [[10, 10], [10, 10], [10, 20], [30, 30], [0, 0], [0, 0]]);
});

Deno.test("a picture is a sample, the right way up", async () => {
  using folder = scratch({
    "a.yaml": `devices:
  x: { type: source, value: 0 }
  y: { type: source, value: 0 }
  sample: { type: sample, image: ./a.PNG, image_width: 4, inputs: { x: x, y: y } }`,
    "a.PNG": encode({ width: 2, height: 2, channels: 1, data: Uint8Array.of(0, 51, 102, 204) }),
  });
  await using twin = await load(folder.join("a.yaml"));
  for (const [x, y, transmission] of [[-1, 1, 0], [1, 1, 0.2], [-1, -1, 0.4], [1, -1, 0.8], [3, 0, 1]]) {
    await twin.set("x", x);
    await twin.set("y", y);
    assert.equal(twin.read("sample"), transmission);
  }
});

Deno.test("a table that will not do is refused with the row or the columns at fault", async () => {
  const device = (keys: string, table: string) =>
    refusal(loadFiles({ "a.yaml": `devices: { d: { ${keys} } }`, "t.csv": table }));
  assert.match(
    await device("type: monitor, curve: ./t.csv", "x,a,b\n1,2,3\n"),
    /d.curve: it takes two columns .* x, a, b[^]*columns: \[X, Y\]/,
  );
  assert.match(
    await device("type: monitor, curve: ./t.csv", "x,a\n1,2\n2,oops\n3,4\n"),
    /"a" in row 2 of the table is "oops"/,
  );
  assert.match(await device("type: monitor, curve: t.csv", ""), /not a table[^]*starts with ".\/"/);
  assert.match(await device("type: source, series: ./t.csv", "x,a\nmm,V\n1,2\n"), /in mm, which is no unit of time/);
  assert.match(await device("type: sample, image: [[1, 1], [1]]", ""), /row 2 is not as long/);
});

Deno.test("a scan over a table's positions repeats from its own file, and a run resumes, once the tables are gone", async () => {
  using folder = scratch({
    "a.yaml": `devices:
  x: { type: motor }
  ring: { type: source, series: ./ring.csv }
  diode: { type: monitor, curve: ./curve.csv, noise: poisson, inputs: { x: x, flux: ring } }
scans: [{ axes: { x: ./path.csv }, read: [diode], exposure: 1 }]
checkpoints: { simulation_time: [{ every: 2 }] }`,
    "ring.csv": "t,flux\n0,1\n3,2\n5,4\n",
    "curve.csv": `x,y\n${Array.from({ length: 20_000 }, (_, row) => `${row / 1000},${row}\n`).join("")}`,
    "path.csv": "note,x\na,1\nb,0.5\nc,2\n",
  });
  const run = async (...args: string[]): Promise<void> => {
    const { code, stderr } = await beamtwin(["run", ...args], { cwd: folder.path });
    assert.equal(code, 0, stderr);
  };
  const dataset = <Value>(out: string, path: string) =>
    resourceAt<Value>(folder.join(out, "scan_0001.nxs"), { options: [`dataset=${path}`] });
  await Promise.all([run("a.yaml", "--out", "whole"), run("a.yaml", "--out", "parted", "--until", "2.5")]);
  for (const name of ["ring.csv", "curve.csv", "path.csv"]) Deno.removeSync(folder.join(name));
  folder.write("stored.yaml", await dataset<string>("whole", "/entry/beamtwin/config"));
  await Promise.all([run("stored.yaml", "--out", "again"), run("--resume", "parted")]);
  assert.deepEqual(await dataset("whole", "/entry/data/x"), [1, 0.5, 2]);
  for (const out of ["again", "parted"]) {
    assert.deepEqual(await dataset(out, "/entry/data/diode"), await dataset("whole", "/entry/data/diode"));
  }
});
