import assert from "node:assert/strict";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { runProcess } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";
import { IMPORTS } from "./integration.ts";
import { realYggdrasil } from "./real.ts";

const FILES = {
  "masses.txt": "# mass\n# kg\n# %lf\n0.5\n1.25\n3.0\n",
  "grow.py": `from yggdrasil import units
def grow(mass):
    grown = mass + units.add_units(250.0, "g")
    rate = mass / units.add_units(2.0, "hr")
    return grown, rate
`,
  "report.py": `${IMPORTS}source, table, summary = YggInput("grown"), YggOutput("table"), YggOutput("summary")
count = 0
while True:
    flag, row = source.recv()
    if not flag:
        break
    count += 1
    table.send({"mass": row[0], "rate": row[1]})
summary.send({"count": count, "name": "leaves", "share": 2.0})
`,
  "run.yml": `
models:
  - { name: grow, language: python, args: ./grow.py, function: grow, inputs: { name: mass, units: g }, outputs: result }
  - { name: report, language: python, args: ./report.py, inputs: grown, outputs: [table, summary] }
connections:
  - { input: ./masses.txt, output: mass, filetype: table, transform: select_scalar }
  - { input: result, output: grown }
  - { input: table, output: ./table.txt, filetype: table }
  - { input: summary, output: ./summary.json, filetype: json }
`,
};

testWith(
  { python: "yggdrasil" },
  "an integration writes the same bytes under yggdrasil and under beamtwin",
  async () => {
    using theirs = scratch(FILES);
    using ours = scratch(FILES);
    const { yggrun, env } = await realYggdrasil();
    const outcomes = await Promise.all([
      runProcess(yggrun, ["run.yml"], { cwd: theirs.path, env, timeoutMs: 300_000 }),
      beamtwin(["run", "run.yml"], { cwd: ours.path, env }),
    ]);
    for (const { code, stdout, stderr } of outcomes) assert.equal(code, 0, stdout + stderr);
    assert.match(theirs.read("table.txt"), /^3250\t1500$/m);
    for (const name of ["table.txt", "summary.json"]) assert.equal(ours.read(name), theirs.read(name));
  },
);
