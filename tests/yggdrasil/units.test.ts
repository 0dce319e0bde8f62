import assert from "node:assert/strict";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { scratch } from "../support/scratch.ts";

Deno.test("units are followed through variables, mappings, selections, gathers and records", async () => {
  const pair = (sends: string, receives: string, connection = "from: y"): string =>
    `models:
  - { name: a, args: m.py, function: f, outputs: [${sends}] }
  - { name: b, args: m.py, function: f, inputs: { name: x, ${receives} } }
connection: { to: x, ${connection} }`;
  const vars = (units: string): string => `vars: [t, { name: mass, datatype: { units: ${units} } }]`;
  const mapping = (units: string): string => `properties: { mass: { units: ${units} } }`;
  const files = [
    pair(`{ name: y, ${vars("kg")} }`, vars("UNITS")),
    pair(`{ name: y, ${mapping("kg")} }`, mapping("UNITS")),
    pair(
      "{ name: y, units: s }, { name: z, units: kg }",
      'field_units: "s,UNITS"',
      "from: [y, z], input_pattern: gather",
    ),
    pair("", "units: UNITS, transform: { index: mass }", "from: in.txt, filetype: table"),
    pair("", "field_units: UNITS, transform: { selected: mass }", "from: in.txt, filetype: table"),
    `devices:
  scale: { type: source, value: 1, units: kg }
  record: { type: file-output, path: out.txt, field_units: [s, UNITS], inputs: { mass: scale } }`,
  ];
  using folder = scratch({ "m.py": "", "in.txt": "# length\tmass\n# m\tkg\n1\t2\n" });
  for (const file of files) {
    const load = (units: string): Promise<unknown> =>
      prepareSpec([{ name: folder.join("a.yml"), text: file.replace("UNITS", units) }], {});
    await load("g");
    await assert.rejects(load("mm"), /takes mm, but .* sends kg/, file);
  }
});
