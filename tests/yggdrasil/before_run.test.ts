import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { isKept, prune } from "../../src/coupling/yggdrasil/cache.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { formatProblem } from "../../src/spec/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { failureOf, integrate } from "./integration.ts";

Deno.test("what stops a model is a warning at its place, and a run then starts nothing", async () => {
  const cases: [model: string, expected: RegExp][] = [
    ["args: absent.py", /absent\.py does not exist/],
    ["args: [m.c, more.c]", /more\.c does not exist/],
    ["args: m.c, source_files: more.f90", /more\.f90 does not exist/],
    ["args: m.py, working_dir: away", /away does not exist/],
    ["args: m.c, language: make", /Makefile does not exist/],
    ["args: m.py, language: c", /its language is c, but m\.py is a source file in python/],
    ["args: m.c, language: R", /its language is r, but m\.c is a source file in c/],
    ["args: m.m", /the language matlab is not supported.*json-lines/],
  ];
  for (const [model, expected] of cases) {
    using folder = scratch({
      "m.py": "",
      "m.c": "",
      "run.yml": `models:\n  - { name: first, args: [touch, ran] }\n  - { name: m, ${model} }`,
    });
    const { warnings } = await prepareSpec([folder.join("run.yml")], {});
    for (const told of [warnings.map(formatProblem).join(), await failureOf(folder)]) {
      assert.match(told, /run\.yml:3:\d+: (warning: )?m cannot be run: /);
      assert.match(told, expected);
    }
    assert.deepEqual(["ran", "out"].filter((name) => existsSync(folder.join(name))), []);
  }
});

Deno.test("validate --model-only lets a model be unconnected", async () => {
  using folder = scratch({ "a.yml": "model: { name: m, args: m.py, inputs: x, outputs: y, client_of: s }" });
  await assert.rejects(prepareSpec([folder.join("a.yml")], {}), /"x" is connected to nothing/);
  const { code, stdout } = await beamtwin(["validate", "--model-only", folder.join("a.yml")]);
  assert.deepEqual([code, stdout], [0, "Valid: 1 device, 0 wires, 0 scans; 1 warning.\n"]);
});

Deno.test("a timesync that no file declares is made, with a warning if one model alone joins it", async () => {
  using folder = scratch({
    "m.py": "",
    "a.yml": "models: [{ name: a, args: m.py, timesync: [clock, clok] }, { name: b, args: m.py, timesync: clock }]",
  });
  const { spec, warnings } = await prepareSpec([folder.join("a.yml")], {});
  assert.equal(spec.components.get("clock")!.type, "timesync");
  assert.deepEqual(warnings.map(({ message }) => message), ['no other model joins the timesync "clok"']);
});

testWith({ programs: ["python3", "Rscript"] }, "missing dependencies are named before any model starts", async () => {
  using folder = scratch({
    "m.py": "print('ran')",
    "leaf-1.2.dist-info/METADATA": "Name: leaf\nVersion: 1.2\n",
    "run.yml": `model:
  name: m
  args: m.py
  dependencies: ["leaf>=1", json, { package: no_such_leaf }]
  additional_dependencies: { R: [stats, "utils>=99", noSuchRoot], c: [sh, no-such-stem] }`,
  });
  const lacking = "no_such_leaf (Python), utils>=99 (R), noSuchRoot (R), no-such-stem";
  assert.equal(
    await integrate(folder),
    `warning: m's dependencies ${lacking} were not found, and beamtwin installs nothing\nm | ran`,
  );
});

Deno.test("the cache loses what no run has used for a month", () => {
  using folder = scratch({ "stale/model": "", "used/model": "", "recent": "" });
  const daysAgo = (days: number): Date => new Date(Date.now() - days * 86_400_000);
  for (const [name, days] of Object.entries({ stale: 31, used: 31, recent: 29 })) {
    Deno.utimeSync(folder.join(name), daysAgo(days), daysAgo(days));
  }
  assert.deepEqual([isKept(folder.join("used")), isKept(folder.join("absent"))], [true, false]);
  prune(folder.path);
  assert.deepEqual(Array.from(Deno.readDirSync(folder.path), ({ name }) => name).sort(), ["recent", "used"]);
});

Deno.test("a filter does not hide a mismatch of units between a device and a model", async () => {
  using folder = scratch({
    "a.yml": 'model: { name: m, args: m.py, inputs: { name: x, units: kg, filter: "%x% > 0" } }',
    "b.yaml": "devices:\n  stage: { type: motor, units: mm }\n  m: { inputs: { x: stage.position } }",
  });
  await assert.rejects(
    prepareSpec([folder.join("a.yml"), folder.join("b.yaml")], {}),
    /m\.x takes kg, but .* sends mm/,
  );
});

Deno.test("a word that makes text of a column of numbers gets a warning with its line", async () => {
  const warningsFor = async (table: string): Promise<string> => {
    using folder = scratch({
      "in.txt": table,
      "m.py": "",
      "a.yml": "model: { name: m, args: m.py, inputs: x }\nconnection: { input: in.txt, output: x, filetype: table }",
    });
    const { warnings } = await prepareSpec([folder.join("a.yml")], {});
    return warnings.map(({ at, message }) => `${at?.line}: ${message}`).join();
  };
  assert.match(await warningsFor("# name\tmass\na\t1\nb\t2.5O\nc\t3\n"), /^3: "2.5O" is no number, so all of column 2/);
  assert.match(await warningsFor("# name\tmass\na\tunknown\nb\t2\nc\t3\n"), /^2: "unknown"/);
  assert.match(await warningsFor("Report,\nname,mass\na,1\nb,2\n"), /^2: "mass"/);
  for (const sound of ["name,mass\na,1\nb,NA\n", "# %s\n1\n2\n3a\n"]) assert.equal(await warningsFor(sound), "");
});
