import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { example, model, MUSCLE, olderMuscle, printedBy, program, run, succeeds } from "./with_muscle.ts";

/** Each value that reached a sink's input, with its time in seconds. */
function received(folder: Scratch, sink: string, port: string): [number, unknown][] {
  return folder.read("trace").trim().split("\n").map((line) => JSON.parse(line))
    .filter(({ component, inputs }) => component === sink && port in inputs).map((
      { t, inputs },
    ) => [t / 1e9, inputs[port]]);
}

const CRYSTAL = [example("crystal.ymmsl"), example("heated_crystal.yaml")];

testWith(MUSCLE, "the heated crystal's peak moves across the camera as Bragg's law has it", async () => {
  using folder = scratch();
  await succeeds(CRYSTAL, folder);
  const script = `import h5py, json, sys, numpy as np
data = h5py.File(sys.argv[1])["entry/data"]
columns = data["camera"][:].sum(axis=1)
print(json.dumps([data["crystal_kelvin"][:].tolist(), (columns @ np.arange(128) / columns.sum(axis=1)).tolist()]))`;
  const [kelvins, centres]: number[][] = JSON.parse(
    await runPython("nexus", script, [folder.join("out/scan_0001.nxs")]),
  );
  const place = (kelvin: number) => 30_000 * Math.tan(2 * Math.asin(1 / (2 * 2.338 * (1 + 2.3e-5 * (kelvin - 300)))));
  for (const [point, kelvin] of kelvins.entries()) {
    assert.ok(Math.abs(kelvin - (300 + 20 * point)) < 3, `${kelvins}`);
    assert.ok(Math.abs(centres[point] - centres[0] - (place(kelvin) - place(300))) < 0.3, `${centres}`);
  }
  assert.ok(centres[5] < centres[0] - 30);
});

testWith(MUSCLE, "a run resumes with its program to the same trace, from a snapshot or without one", async () => {
  using folder = scratch({
    "snapshots.yaml": "devices: { crystal: { snapshots: true } }\ncheckpoints: { simulation_time: [{ every: 100 }] }",
    "end.yaml": "checkpoints: { at_end: true }",
  });
  const flags = (out: string, until: string) => ["--out", out, "--trace", `${out}.trace`, "--until", until];
  await succeeds([...CRYSTAL, ...flags("whole", "700")], folder);
  for (const [out, more] of [["bare", []], ["saved", ["snapshots.yaml"]]] as const) {
    await succeeds([...CRYSTAL, ...more, "end.yaml", ...flags(out, "345")], folder);
    await succeeds(["--resume", out, ...flags(out, "700")], folder);
    assert.ok(folder.read(`${out}.trace`) === folder.read("whole.trace"), out);
  }
  // A program that resumes starts by copying the snapshot that it resumes from.
  const [copy] = globSync("saved/run_*/instances/crystal/snapshots/crystal_1.pack", { cwd: folder.path });
  assert.equal(folder.read(copy), folder.read("saved/instances/crystal/snapshots/crystal_4.pack"));
});

testWith(MUSCLE, "numbers, records and grids go both ways, also through a chain and to an ensemble", async () => {
  using folder = scratch({
    "m.ymmsl": model({
      a: { ports: { f_init: "n whole record image", o_f: "record_out grid on" } },
      b: { ports: { f_init: "in", o_f: "out" }, multiplicity: 2 },
    }, { "a.on": "b.in" }),
    "a.py": program(
      "F_INIT: n whole record image, O_F: record_out grid on[]",
      `n, whole, record, image = (it.receive(port).data for port in "n whole record image".split())
print(it.get_setting("b"), repr(n), repr(whole), record, image.array.dtype, image.array.tolist())
it.send("record_out", Message(0, data={"twice": 2 * n, "names": ["a"]}))
it.send("grid", Message(0, data=np.arange(6).reshape(2, 3).T))
for slot in (0, 1): it.send("on", Message(0, data=n + slot), slot)`,
      "DONT_APPLY_OVERLAY",
    ),
    "b.py": program("F_INIT: in, O_F: out", 'it.send("out", Message(0, data=10 * it.receive("in").data))'),
    "d.yaml": `devices:
  n: { type: source, value: 2 }
  cryo: { type: cryostream }
  record: { type: source, value: { a: [1.5], b: text } }
  camera: { type: camera, width: 3, height: 2, model: constant, params: { amplitude: 7 }, exposure: 1, noise: none }
  a: { inputs: { n: n, whole: cryo, record: record, image: camera.image, muscle_settings_in: record } }
  sink: { type: sink, inputs: { record: a.record_out, grid: a.grid, all: b.out } }`,
  });
  await succeeds(["m.ymmsl", "d.yaml", "--trace", "trace"], folder);
  assert.equal(printedBy("a", folder), "text 2.0 30000 {'a': [1.5], 'b': 'text'} int32 [[7, 7, 7], [7, 7, 7]]\n");
  const last = (port: string) => received(folder, "sink", port).at(-1)![1];
  assert.deepEqual([last("record"), last("all")], [{ twice: 4, names: ["a"] }, [20, 30]]);
  assert.deepEqual((last("grid") as { shape: number[] }).shape, [3, 2]);
});

const LOOP = {
  "m.ymmsl": model({ a: { ports: { f_init: "start", o_i: "out", s: "in", o_f: "end" } } }, {}),
  "a.py": program(
    "F_INIT: start, O_I: out, S: in, O_F: end",
    `x = it.receive("start").data
for t in range(4):
    it.send("out", Message(t * 0.5, data=x))
    x = it.receive("in").data
it.send("end", Message(2, data=x))`,
  ),
  "d.yaml": `devices:
  one: { type: source, value: 1 }
  a: { inputs: { start: one, in: twice } }
  twice: { type: formula, expression: 2 * x, inputs: { x: a.out } }
  steps: { type: sink, inputs: { x: a.out } }
  end: { type: sink, inputs: { x: a.end } }`,
};

testWith(MUSCLE, "a program with a loop of its own leads the clock, and devices answer each step", async () => {
  using folder = scratch({ ...LOOP, "end.yaml": "checkpoints: { at_end: true }" });
  const holds = (): void => {
    assert.deepEqual(received(folder, "steps", "x"), [[0, 1], [0.5, 2], [1, 4], [1.5, 8]]);
    assert.deepEqual(received(folder, "end", "x"), [[2, 16]]);
    Deno.removeSync(folder.join("trace"));
  };
  const args = ["m.ymmsl", "d.yaml", "--trace", "trace"];
  await succeeds(args, folder, { PYTHONPATH: await olderMuscle("0.9.1") });
  holds();
  await succeeds([...args, "end.yaml", "--until", "0.7", "--out", "cut"], folder);
  await succeeds(["--resume", "cut", "--trace", "trace"], folder);
  holds();
});

testWith(MUSCLE, "with a period, devices lead a program's loop, until it ends", async () => {
  using folder = scratch({
    "m.ymmsl": model({ a: { ports: { s: "in", o_i: "out" } } }, {}),
    "a.py": program(
      "S: in, O_I: out",
      'for _ in range(3):\n    m = it.receive("in")\n    it.send("out", Message(0, data=m.timestamp + m.data))',
    ),
    "d.yaml": `devices:
  ten: { type: source, value: 10 }
  a: { inputs: { in: ten }, period: 2 s }
  sink: { type: sink, inputs: { x: a.out } }`,
  });
  await succeeds(["m.ymmsl", "d.yaml", "--trace", "trace"], folder);
  assert.deepEqual(received(folder, "sink", "x"), [[0, 10], [2, 12], [4, 14]]);
});

testWith(MUSCLE, "a crash, or a deadlock with the devices, ends a run whose clock waits", async () => {
  const failure = async (old: string, text: string) => {
    using folder = scratch({ ...LOOP, "a.py": LOOP["a.py"].replace(old, text) });
    const { code, stderr } = await run(["m.ymmsl", "d.yaml"], folder);
    assert.equal(code, 1);
    return stderr;
  };
  assert.match(await failure("t * 0.5", "1 / (2 - t)"), /beamtwin: a ended with exit code 1\.[^]*ZeroDivisionError/);
  assert.match(await failure("for t", 'it.receive("in")\n    for t'), /deadlock[^]*a waits on in for beamtwin_devices/);
});
