import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { compare } from "../../src/simulation/cases/compare.ts";
import { type CasesOptions, type Outcome, runCases } from "../../src/simulation/cases/run_cases.ts";
import { typesWith } from "../../src/simulation/mod.ts";
import { refusal } from "../resources/read.ts";
import { beamtwin, FROM_SOURCE, start } from "../support/cli.ts";
import { type Scratch, scratch } from "../support/scratch.ts";

const MANIFEST = '{ "name": "My cases / 2024", "version": "1.0.0", "carmen": "carmen.yml" }';

const packageOf = (contents: string, files: Record<string, string> = {}): Scratch =>
  scratch({ "package.json": MANIFEST, "carmen.yml": contents, ...files });

async function run(folder: Scratch, options: Partial<CasesOptions> = {}): Promise<Outcome[]> {
  const { outcomes } = await runCases([folder.path], {
    types: typesWith(),
    beamtwin: [Deno.execPath(), ...FROM_SOURCE],
    plugins: [],
    out: folder.join("out"),
    cases: [],
    mixins: [],
    settings: [],
    sweeps: [],
    jobs: 2,
    signal: new AbortController().signal,
    warn: assert.fail,
    report() {},
    ...options,
  });
  return outcomes;
}

const statuses = (outcomes: Outcome[]): string[] =>
  outcomes.map(({ status, reused }) => reused ? `${status} before` : status);
const parametersOf = ({ folder }: Outcome): unknown => JSON.parse(Deno.readTextFileSync(`${folder}/parameters.json`));

Deno.test("cases of a config take parameters, mixins and the package's resources, and are compared with their data", async () => {
  using folder = packageOf(
    `resources: [{ name: gain, input: ./gain.csv }]
cases:
  - title: Scan
    data: ./line.csv
    configuration: { driver: ./line.yaml, parameters: { beam: { value: 2 } } }
  - title: No scan
    data: { diode.rate: 30 }
    tolerance: 0.5
    configuration: { driver: ./line.yaml, until: 1 s, parameters: { scans: [], diode.curve: [[0, 10], [1, 10]] } }
  - title: Mistyped
    configuration: { driver: ./line.yaml, parameters: { x.velocty: 1 } }
mixins:
  - { title: Bright, configuration: [{ driver: line.yaml, parameters: { beam.value: 3 } }, { driver: other, parameters: { no: 1 } }] }`,
    {
      "line.yaml": `devices:
  clock: { type: source, series: [[0, 0], [1.0e+9, 1]], period: 1 s }
  beam: { type: source, value: 1 }
  x: { type: motor }
  diode: { type: monitor, curve: { $resource: gain }, noise: none, exposure: 1 s, inputs: { x: x, flux: beam } }
scans: [{ axes: { x: [0, 1, 2] }, read: [diode] }]`,
      "gain.csv": "x,y\n0,0\n2,20\n",
      "line.csv": "x;diode\n0,5;18\n2;56\n7;0\n",
    },
  );
  const [scan, still, mistyped] = await run(folder, { mixins: ["Bright"] });
  assert.deepEqual(statuses([scan, still, mistyped]), ["ok", "ok", "refused"]);
  // The result is 30 x: 15 and 60 against 18 and 56.
  assert.deepEqual(scan.comparisons, [{ column: "diode", points: 2, rms: Math.sqrt(12.5), max: 4 }]);
  assert.ok(existsSync(`${scan.folder}/scan_0001.nxs`));
  assert.match(mistyped.error!, /carmen.yml:11:\d+: x has no key "velocty"/);
  assert.deepEqual(statuses(await run(folder, { cases: ["No scan"] })), ["differs"]);
});

Deno.test("a failed or refused case stops no other, and running again does only what is missing", async () => {
  using folder = packageOf(
    `drivers: { detchem_batch: { command: "sh batch.sh {seed}" } }
cases:
  - { title: Unknown, configuration: { driver: detchem_plug } }
  - { title: Flaky, configuration: { driver: { command: [sh, -c, "test -e ../../mended || { echo no licence >&2; exit 3; }"] } } }
  - { title: No data, data: ./missing.csv, configuration: { driver: detchem_batch } }
  - { title: "=Good", data: ./data.csv, view: any, configuration: { driver: detchem_batch, output: ./mole_fractions } }`,
    {
      "batch.sh": "echo run >> ../../runs; printf 'z O2\\n0 1\\n1 3\\n' > mole_fractions.dat",
      "data.csv": "z,O2\n0.5,2.5\n",
    },
  );
  const first = await run(folder);
  assert.deepEqual(statuses(first), ["refused", "failed", "refused", "ok"]);
  assert.match(first[0].error!, /carmen.yml:3:\d+: there is no driver "detchem_plug"/);
  assert.match(first[1].error!, /exit code 3[^]*no licence/);
  assert.match(
    folder.read("out/summary.csv"),
    /^case,mixins,seed,status,column,points,rms,max,folder,error\n[^]*\n'=Good,,,ok,O2,1,0.5,0.5,/,
  );

  folder.write("mended", "");
  folder.write("data.csv", "z,O2\n0.5,3\n");
  const second = await run(folder);
  assert.deepEqual(statuses(second), ["refused", "ok", "refused", "ok before"]);
  assert.deepEqual([second[3].comparisons[0].max, folder.read("runs")], [1, "run\n"]);
  assert.match(Deno.readTextFileSync(`${first[1].folder}.attempt-1/stderr.txt`), /no licence/);

  folder.write("batch.sh", `${folder.read("batch.sh")} # changed`);
  const [changed] = await run(folder, { cases: ["=Good"] });
  assert.ok(!changed.reused && changed.folder !== first[3].folder && existsSync(first[3].folder!));
});

Deno.test("a sweep runs each combination and seed in a folder of its own, over the mixins", async () => {
  using folder = packageOf(
    `cases:
  - title: Old form
    driver: echo
    sweep: { inlet.T: { from: 0.1, to: 0.3, points: 3 } }
    configuration: { inlet: { T: 300, v: 1 }, wall: ./wall.csv, mesh: ./a.msh }
mixins: [{ title: Fast, configuration: [{ driver: echo, parameters: { inlet: { T: 0, v: 9 } } }] }]
drivers: { echo: { command: [sh, -c, "echo $BEAMTWIN_SEED"] } }`,
    { "wall.csv": "z,T\n0,800\n", "a.msh": "" },
  );
  const outcomes = await run(folder, { mixins: ["Fast"], sweeps: ["gas=Ar,He"], settings: ["p=2"], seeds: [4, 5] });
  assert.equal(new Set(outcomes.map(({ folder }) => folder)).size, 12);
  assert.deepEqual(parametersOf(outcomes[7]), {
    inlet: { T: 0.2, v: 9 },
    wall: [{ z: 0, T: 800 }],
    mesh: folder.join("a.msh"),
    p: 2,
    gas: "He",
  });
  assert.equal(Deno.readTextFileSync(`${outcomes[7].folder}/stdout.txt`), "5\n");
  assert.match(await refusal(run(folder, { sweeps: ["a=0:1:1000", "b=0:1:1000"] })), /more than 100000 runs/);
  assert.match(await refusal(run(folder, { mixins: ["Fats"] })), /no mixin "Fats"[^]*Did you mean "Fast"/);
});

Deno.test("a case and a mixin may be files of their own, in a package saved by Windows", async () => {
  const manifest =
    '\ufeff{ "name": "a", "version": "1",\r\n"beamtwin": { "cases": ["./sub/one.YML"], "mixins": ["./more.json"], },\r\n}';
  using folder = scratch({
    "package.json": new Uint8Array(Uint16Array.from(manifest, (one) => one.charCodeAt(0)).buffer),
    "sub/one.YML": "title: 1.0\ndata: ./d.json\nconfiguration: { driver: { command: cat parameters.json } }",
    "sub/d.json": '{ "k": 5 }',
    "more.json": '{ "title": "More", "configuration": [{ "parameters": { "k": 7 } }] }',
  });
  const { code, stdout, stderr } = await beamtwin(["cases", ".", "--mixin", "More"], { cwd: folder.path });
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^1\.0 +More +ok +k +1 +2 +2$/m);
});

Deno.test("a case without a title is called by its file, or by its number", async () => {
  using folder = packageOf(
    `drivers: { channel: { command: "true" } }\ncases: [./methane.json, { configuration: { driver: channel } }]`,
    { "methane.json": '{ "driver": "channel", "configuration": { "pressure": 1.013e5 } }' },
  );
  assert.deepEqual((await run(folder)).map((one) => [one.case, one.status]), [["methane", "ok"], ["case 2", "ok"]]);
});

Deno.test("runs go side by side, and one that hangs is ended at its time limit", async () => {
  using folder = packageOf(`cases:
  - { title: Waits, configuration: { driver: { command: [sh, -c, "until test -e ../sign; do sleep 0.05; done"] }, timeout: 60 s } }
  - { title: Signs, configuration: { driver: { command: touch ../sign } } }
  - { title: Hangs, configuration: { driver: { command: sleep 600 }, timeout: 100 ms } }`);
  const outcomes = await run(folder);
  assert.deepEqual(statuses(outcomes), ["ok", "ok", "failed"]);
  assert.match(outcomes[2].error!, /time limit of 100 ms/);
});

Deno.test("a folder that is no sound package is refused", async () => {
  const cases: [Record<string, string>, RegExp][] = [
    [{}, /is not a package/],
    [{ "package.json": '{"name": "a", "carmen": {}}' }, /version is missing/],
    [{ "package.json": '{"name": "a", "version": "1"}' }, /no key "beamtwin" or "carmen"/],
    [
      { "package.json": '{"name": "a", "version": "1", "carmen": {"case": []}}' },
      /no key "case"[^]*Did you mean "cases"/,
    ],
    [
      { "package.json": MANIFEST, "carmen.yml": "cases: [{ title: a }, { title: a }, { title: '' }, 5]" },
      /two cases called "a"[^]*is empty[^]*a case is a mapping/,
    ],
  ];
  for (const [files, message] of cases) {
    using folder = scratch(files);
    assert.match(await refusal(run(folder)), message);
    assert.ok(!existsSync(folder.join("out")));
  }
});

Deno.test("a result is matched to its data by a key of text, or else row by row", () => {
  const maxOf = (data: unknown, result: unknown): number[] => compare(data, result).map(({ max }) => max);
  assert.deepEqual(
    maxOf([{ gas: "O2", x: 1 }, { gas: "N2", x: 5 }], [{ gas: "N2", x: 7 }, { gas: "Ar", x: 0 }, { gas: "O2", x: 1 }]),
    [2],
  );
  assert.deepEqual(maxOf({ y: [0, 0], counts: [1, 2] }, { y: [0, 0], counts: [1, 5] }), [0, 3]);
  assert.deepEqual(maxOf([{ x: 0, y: 1 }, { x: 1, y: 1 }], [{ x: 0, y: "nan" }, { x: 1, y: 1 }]), [NaN]);
  const gapped = [{ x: 0, y: 1 }, { x: 1, y: null }, { x: 2, y: 1 }];
  assert.deepEqual([0, 0.5, 1, 2].flatMap((x) => maxOf([{ x, y: 3 }], gapped)), [2, NaN, NaN, 2]);
  assert.throws(() => compare({ x: [1, 2], a: [1, 2] }, { x: [1, 2], b: [1, 2] }), /share no column/);
});

Deno.test("the verb's exit code tells of refusals, failures and interruption", async () => {
  using folder = packageOf(`cases:
  - { title: Good, configuration: { driver: { command: "true" } } }
  - { title: Bad, configuration: { driver: { command: "false" } } }
  - { title: Unknown, configuration: { driver: detchem_channel } }
  - { title: Long, configuration: { driver: { command: [sh, -c, "touch ../../started; exec sleep 600"] } } }`);
  const args = (
    title: string,
  ): string[] => ["cases", ".", "--case", "Good", "--case", title, "--out", title, "--jobs", "1", "--json"];
  const [bad, unknown] = await Promise.all(
    ["Bad", "Unknown"].map((title) => beamtwin(args(title), { cwd: folder.path })),
  );
  assert.deepEqual([bad.code, unknown.code, statuses(JSON.parse(bad.stdout).runs)], [1, 2, ["ok", "failed"]]);
  assert.match(unknown.stderr, /^carmen.yml:4:\d+: there is no driver "detchem_channel"/);

  await using long = start(args("Long"), { cwd: folder.path });
  while (!readdirSync(folder.path).includes("started")) await new Promise((resolve) => setTimeout(resolve, 50));
  const { code, stdout } = await long.stop();
  assert.deepEqual([code, statuses(JSON.parse(stdout).runs)], [130, ["ok", "interrupted"]]);
});

Deno.test("a run whose program changed after the call began is not kept for the next", async () => {
  const script = `echo '{"y": 1}'; [ -e "$(dirname "$0")/calm" ] || echo '# edited' >> "$0"\n`;
  using folder = packageOf("cases: [{ title: A, configuration: { driver: { command: [sh, ./a.sh] } } }]", {
    "a.sh": script,
  });
  const warnings: string[] = [];
  const [first] = await run(folder, { warn: (text) => warnings.push(text) });
  assert.match(warnings.join(), /files that "A" reads have changed/);
  folder.write("a.sh", script);
  folder.write("calm", "");
  const [second] = await run(folder);
  assert.deepEqual([second.folder, ...statuses([first, second, ...await run(folder)])], [
    first.folder,
    "ok",
    "ok",
    "ok before",
  ]);
});

Deno.test("a change in a file that a plug-in imports makes a case run again", async () => {
  using folder = packageOf("cases: [{ title: A, configuration: { driver: ./a.yaml, until: 1 s } }]", {
    "a.yaml": "devices: { lamp: { type: lamp } }",
    "lamp.js": `import { power } from "./power.js";\nexport default { type: "lamp", description: power, update() {} };`,
  });
  const reusedWith = async (power: string): Promise<boolean> => {
    folder.write("power.js", `export const power = "${power}";`);
    const { stdout } = await beamtwin(["cases", ".", "--plugin", "lamp.js"], { cwd: folder.path });
    assert.match(stdout, /1 ok/);
    return stdout.includes("had been run before");
  };
  assert.deepEqual([await reusedWith("1 W"), await reusedWith("1 W"), await reusedWith("2 W")], [false, true, false]);
});
