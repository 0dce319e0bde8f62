import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin, start } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { failureOf, IMPORTS, integrate, relay, rowsIn } from "./integration.ts";

const python = { programs: ["python3"] };
const SAME = relay('YggInput("input")', 'YggOutput("output")');
const MASSES = "# name\tmass\n# \tkg\na\t1.5\nb\t2.5\nc\t4\n";

testWith(python, "transforms, filters and field_units act on each end of a connection", async () => {
  const targets = {
    grams: "field_units: [null, g]",
    heavy: "filter: { statement: \"%x%['mass'] > add_units(2000, 'g')\" }",
    squared: 'transform: [{ index: 1 }, "%x% ** 2"]',
    renamed: "transform: [{ selected: [mass] }, { map: { mass: weight } }]",
    called: 'transform: [map, "./f.py:label"]',
    items: "transform: [array, iterate, { transformtype: filter, filter: { function: './f.py:is_light' } }]",
  };
  using folder = scratch({
    "in.txt": MASSES,
    "m.py": SAME,
    "f.py": "label = lambda row: row['name'] * 2\nis_light = lambda row: row[1] < 2",
    "run.yml": `
model: { name: m, args: m.py, outputs: { name: output, field_names: "name,mass" } }
connections:
  - { from: in.txt, to: "m:input", read_meth: table }
  - { from: output, filetype: table, to: [${
      Object.entries(targets).map(([name, keys]) => `{ name: ${name}.txt, ${keys} }`)
    }] }`,
  });
  await integrate(folder);
  assert.deepEqual(Object.keys(targets).map((name) => folder.read(`${name}.txt`)), [
    "# name\tmass\n# \tg\n# %s\t%g\na\t1500\nb\t2500\nc\t4000\n",
    "# name\tmass\n# \tkg\n# %s\t%g\nb\t2.5\nc\t4\n",
    "# kg**2\n# %g\n2.25\n6.25\n16\n",
    "# weight\n# kg\n# %g\n1.5\n2.5\n4\n",
    "# %s\naa\nbb\ncc\n",
    "# name\tmass\n# \tkg\n# %s\t%g\na\t1.5\n",
  ]);
});

testWith(python, "copies of a function share the rows, and their results keep the rows' order", async () => {
  using folder = scratch({
    "in.txt": Array.from({ length: 30 }, (_, row) => `${row}\n`).join(""),
    "f.py":
      "import os, time\ncopy = int(os.environ['YGG_MODEL_COPY'])\ntime.sleep(0.3 * (copy == 0))\nf = lambda x, k: (k * x, copy)",
    "run.yml": `model:
  name: m
  args: f.py
  function: f
  copies: 3
  inputs: [{ name: k, default_value: 2, outside_loop: true }, { name: x, default_file: { name: in.txt, filetype: table } }]
  outputs: { name: y, default_file: { name: out.txt, filetype: table } }`,
  });
  await integrate(folder);
  assert.deepEqual(rowsIn(folder.read("out.txt")), Array.from({ length: 30 }, (_, row) => `${2 * row}\t${row % 3}`));
});

testWith(python, "series, append, counts, pickles and single variables", async () => {
  using folder = scratch({
    "in0.txt": "1\n",
    "in1.txt": "2\n",
    "log.txt": "# %d\n7\n",
    "f.py": "f = lambda a, b: (a + b, a * b)",
    "m.py": SAME,
    "run.yml": `
model: { name: m, args: f.py, function: f, outputs: { name: output, vars: [sum, product] } }
connections:
  - { input: { name: "in%d.txt", is_series: true, count: 2, transform: select_scalar }, output: "m:input::a", filetype: table }
  - { input: { name: in1.txt, count: 3, transform: select_scalar }, output: "m:input::b", filetype: table }
  - { input: "m:output::sum", output: log.txt, filetype: table, append: true }
  - { input: "m:output::product", output: "out%02d.json", filetype: json, is_series: true }
  - { input: "m:output", output: all.pkl, filetype: pickle }`,
    "again.yml": `
model: { name: m, args: m.py }
connections: [{ input: all.pkl, output: "m:input", filetype: pickle }, { input: "m:output", output: all.txt }]`,
  });
  await integrate(folder);
  await integrate(folder, { files: ["again.yml"] });
  assert.equal(folder.read("log.txt"), "# %d\n7\n3\n4\n3\n");
  assert.deepEqual([0, 1, 2].map((index) => folder.read(`out0${index}.json`)), ["2", "4", "2"]);
  assert.equal(folder.read("all.txt"), "[3,2]\n[4,4]\n[3,2]\n");
});

testWith(python, "a fast producer waits for its consumer, and learns when that has gone", async () => {
  using folder = scratch({
    "fast.py": `${IMPORTS}out, count = YggOutput("output"), 0
while out.send(b"x" * 20_000):
    count += 1
print(count)`,
    "slow.py": `${IMPORTS}import time\nYggInput("input").recv()\ntime.sleep(1.5)`,
    "run.yml": `models: [{ name: fast, args: fast.py }, { name: slow, args: slow.py }]
connection: { input: "fast:output", output: "slow:input" }`,
  });
  const count = Number((await integrate(folder)).split(" | ")[1]);
  assert.ok(count > 0 && count <= 3 * 1024, `${count} messages were sent`);
});

testWith(python, "a bound on a queue never makes a deadlock of its own", async () => {
  using folder = scratch({
    "a.py":
      `${IMPORTS}rows, total = YggOutput("rows"), YggOutput("total")\nfor row in range(5000): rows.send(row)\ntotal.send(5000)`,
    "b.py": `${IMPORTS}rows = YggInput("rows")\nprint(sum(rows.recv()[1] for _ in range(YggInput("total").recv()[1])))`,
    "run.yml":
      `models: [{ name: a, args: a.py, outputs: [rows, total] }, { name: b, args: b.py, inputs: [rows, total] }]
connections: [{ input: rows, output: rows }, { input: total, output: total }]`,
  });
  assert.equal(await integrate(folder), "b | 12497500");
});

testWith(python, "timesync renames, converts, interpolates and aggregates", async () => {
  using folder = scratch({
    "m.py": `${IMPORTS}import sys
sync = YggTimesync("sync")
if sys.argv[1] == "a":
    for t in range(4):
        _, state = sync.call(units.add_units(2 * t, "hr"), {"mass": units.add_units(1.0, "kg"), "curve": (2.0 * t) ** 2})
else:
    for t in (0, 300):
        _, state = sync.call(units.add_units(t, "min"), {"half": units.add_units(250.0, "g")})
    print(state["half"], round(state["curve"], 9))
`,
    "f.py": "double, halve = (lambda x: 2 * x), (lambda x: x / 2)",
    "run.yml": `models:
  - name: sync
    language: timesync
    synonyms: { b: { mass: { alt: half, alt2base: "f.py:double", base2alt: "f.py:halve" } } }
    interpolation: { a: { method: spline, order: 2 } }
    aggregation: { mass: sum }
    additional_variables: { b: curve }
  - { name: a, args: [m.py, a], timesync: sync }
  - { name: b, args: [m.py, b], timesync: sync }`,
  });
  assert.equal(await integrate(folder), "b | 750.0 g 25.0");
});

testWith(python, "models that wait on each other end the run, each with what it waits for", async () => {
  using folder = scratch({
    "m.py": `print("listening")\n${SAME}`,
    "run.yml": `models: [{ name: a, args: m.py }, { name: b, args: m.py }]
connections: [{ input: "a:output", output: "b:input" }, { input: "b:output", output: "a:input" }]`,
  });
  const message = await failureOf(folder);
  for (const name of "ab") {
    assert.match(message, new RegExp(`^deadlock[^]*${name} waits for ${name}:input\n +\\| listening`));
  }
});

testWith(python, "a failure names its model and its cause", async () => {
  const other = "{ name: other, args: [other.py] }";
  const cases: [model: string, source: string, expected: RegExp][] = [
    ["args: m.py", "raise KeyError('leaf')", /^m ended with exit code 1[^]*KeyError: 'leaf'\nStopped: other/],
    ["args: m.py", `${IMPORTS}YggInput("inptu")`, /^m: it opened the input "inptu", which it does not have/],
    ["args: m.py, interpreter: python2.1", "", /^m needs Python, and python2.1 was not found/],
    ["args: absent.py", "", /m cannot be run: .*absent\.py does not exist/],
    ["args: m.jl, language: julia", "", /run\.yml:1:\d+: m cannot be run: the language julia [^]*json-lines/],
    ["args: m.py, function: g", "", /there is no function "g"/],
    [
      "args: m.py, inputs: { name: x, default_value: 1.5, type: integer }",
      `${IMPORTS}YggInput("x").recv()`,
      /^m:x: 1.5 is not a whole/,
    ],
  ];
  for (const [model, source, expected] of cases) {
    using folder = scratch({
      "m.py": source,
      "other.py": "import time; time.sleep(600)",
      "run.yml": `models: [{ name: m, ${model} }, ${other}]`,
    });
    assert.match(await failureOf(folder), expected);
  }
});

testWith(python, "validation_command runs once the files are whole, and products are removed", async () => {
  using folder = scratch({
    "m.py": `${IMPORTS}YggOutput("output").send(b"7")\nopen("scratch.bin", "w")`,
    "kept.bin": "",
    "run.yml":
      `model: { name: m, args: m.py, products: [scratch.bin, kept.bin], validation_command: 'echo "got $(cat out.txt)" >&2; false' }
connection: { input: "m:output", output: out.txt }`,
  });
  assert.match(await failureOf(folder), /^m\.validation ended with exit code 1[^]*got 7/);
  assert.deepEqual(["scratch.bin", "kept.bin"].map((name) => existsSync(folder.join(name))), [false, true]);
});

testWith(python, "a table plays to a model in time, which drives a device, which a table records", async () => {
  using folder = scratch();
  cpSync(checkoutPath("examples/yggdrasil"), folder.path, { recursive: true });
  await integrate(folder, { files: ["holder.yml", "beamline.yaml"] });
  const rows = rowsIn(folder.read("transmission.txt")).map((row) => row.split("\t").map(Number));
  const expected = [[0, 20], [60, 60], [120, 120], [300, 200], [600, 220]];
  assert.deepEqual(rows.map(([time]) => time), expected.map(([time]) => time));
  expected.forEach(([, celsius], at) =>
    assert.ok(Math.abs(rows[at][1] - Math.exp(-((200 * 16e-6 * (celsius - 20) / 0.5) ** 2))) < 1e-12)
  );
});

testWith({ ...python, python: "nexus" }, "a scan moves a motor and reads a model", async () => {
  using folder = scratch({
    "f.py": "f = lambda x: float(x) ** 2",
    "run.yml": "model: { name: m, args: f.py, function: f, inputs: { name: x, units: um }, outputs: y }",
    "beamline.yaml":
      "devices: { x: { type: motor }, m: { inputs: { x: x.position } }, y: { type: formula, expression: y, inputs: { y: m.y } } }",
  });
  const { code, stderr } = await beamtwin(
    ["scan", "run.yml", "beamline.yaml", "--axis", "x=0:0.004:3", "--read", "y"],
    { cwd: folder.path },
  );
  assert.equal(code, 0, stderr);
  const events = folder.read("out/scan_0001.jsonl").trim().split("\n").map((line) => JSON.parse(line)).filter((
    [kind],
  ) => kind === "event");
  assert.deepEqual(events.map(([, { data }]) => data.y), [0, 4, 16]);
});

testWith(python, "checkpoints are refused by name, and Ctrl-C still closes the files and ends the models", async () => {
  using folder = scratch({
    "m.py":
      `${IMPORTS}import os, time\nYggOutput("output").send({"a": 1})\ntime.sleep(0.2)\nprint("pid", os.getpid())\ntime.sleep(600)`,
    "run.yml":
      'model: { name: sleeper, args: m.py }\nconnection: { input: "sleeper:output", output: out.json, filetype: json }',
    "saved.yaml": "checkpoints: { at_end: true }",
  });
  assert.match(await failureOf(folder, { files: ["run.yml", "saved.yaml"] }), /the state of sleeper cannot be saved/);
  await using run = start(["run", "run.yml"], { cwd: folder.path });
  const [, pid] = /pid (\d+)/.exec(await run.waitFor("sleeper | pid"))!;
  assert.equal((await run.stop()).code, 130);
  assert.deepEqual(JSON.parse(folder.read("out.json")), { a: 1 });
  assert.throws(() => Deno.kill(Number(pid), "SIGCONT"), Deno.errors.NotFound);
});

testWith(python, "a model follows a file that another program is yet to write", async () => {
  using folder = scratch({
    "m.py": `${IMPORTS}source = YggInput("input")\nprint(source.recv()[1], source.recv()[1])`,
    "run.yml": `models:
  - { name: m, args: m.py }
  - { name: writer, args: [sh, -c, "sleep 0.2; printf 'one\\\\ntw' > log.txt; sleep 0.3; echo o >> log.txt"] }
connection: { input: log.txt, output: "m:input", filetype: ascii, append: true, wait_for_creation: 60 }`,
  });
  assert.equal(await integrate(folder), "m | b'one\\n' b'two\\n'");
});

testWith(python, "each thread of a client gets the answers to its own requests", async () => {
  using folder = scratch({
    "s.py": "import time\ndef square(x):\n    time.sleep(0.01 * (x % 3))\n    return x * x",
    "c.py": `${IMPORTS}from concurrent.futures import ThreadPoolExecutor
rpc = YggRpcClient("s_c")
print(list(ThreadPoolExecutor(4).map(lambda x: rpc.call(x)[1], range(8))))`,
    "run.yml": `models:
  - { name: s, args: s.py, function: square, is_server: true, copies: 2 }
  - { name: c, args: c.py, client_of: s, allow_threading: true }`,
  });
  assert.equal(await integrate(folder), "c | [0, 1, 4, 9, 16, 25, 36, 49]");
});
