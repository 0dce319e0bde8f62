import assert from "node:assert/strict";
import * as fc from "fast-check";
import { listPvs } from "../../src/adapters/mod.ts";
import { prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { fieldsOf, recordTypes } from "../../src/spec/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { serve } from "./served.ts";

const SYSTEM = `
devices:
  x: { type: motor, limits: [-5, 5], hard_limits: [-4, 9] }
  y: { type: motor, profile: steps }
  cam: { type: camera, width: 4, height: 3, inputs: { x: x.position } }
  diode: { type: monitor, model: gaussian, inputs: { x: y.position } }
  count: { type: scaler }
`;
const RECORDS = "ai ao bi bo mbbi mbbo longout stringout waveform calc calcout seq fanout".split(" ")
  .map((type, at, all) => `record(${type}, ${type}) { field(FLNK, ${all[(at + 1) % all.length]}) }`).join("\n");

Deno.test("whatever is put to whichever PV, the simulation goes on and every PV can be read", async () => {
  const files = [{ name: "a", text: SYSTEM }, { name: "b", text: RECORDS }, checkoutPath("examples/epics/slit.db")];
  const { spec, types } = await prepareSpec(files, { epics: "T:" });
  const records = (await listPvs(new Simulation(spec, { types, out: "out" }), () => {})).filter(({ writable }) =>
    writable
  );
  const withFields = records.filter(({ name, device }) => name === device || /^T:[xy]$/.test(name));
  // Periods are left out: one of a nanosecond is valid, and makes a test endless.
  const names = fc.oneof(
    fc.constantFrom(...records.map(({ name }) => name).filter((name) => !/period/.test(name))),
    fc.constantFrom(
      ...withFields.flatMap(({ name, record }) => [...fieldsOf(record).keys()].map((field) => `${name}.${field}`)),
    ),
    fc.constantFrom(
      "T:x",
      "T:y",
      "T:x.JOGF",
      "T:y.JOGR",
      "T:x.STOP",
      "T:x.SPMG",
      "T:cam:cam1:Acquire",
      "T:cam:HDF1:Capture",
      "ai.PROC",
    ),
  );
  const values = fc.constantFrom<number | string>(
    0,
    1,
    1,
    2,
    3,
    -1,
    0.5,
    70_000,
    1e300,
    -1e300,
    NaN,
    Infinity,
    "",
    "words",
    "{}",
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(names, values), { minLength: 300, maxLength: 300 }), async (puts) => {
      await using served = await serve([SYSTEM, RECORDS, files[2] as string], { prefix: "T:" });
      const client = await served.client();
      await client.put({ "T:cam:HDF1:FilePath": served.folder.path });
      // A relative FilePath would name a folder in the working one.
      for (const [name, value] of puts.filter(([name]) => !name.endsWith("FilePath"))) {
        await client.monitor(name);
        await client.begin(name, value);
        await served.advance(0.02);
        assert.equal((await client.read(name, 28)).p1, 1);
        client.replies.length = 0;
      }
    }),
    { numRuns: 6, seed: 8, endOnFailure: true },
  );
});

Deno.test("whatever a link writes to whichever field, the simulation goes on and the record can be read", async () => {
  const types = recordTypes().filter((type) => type !== "motor");
  // Fields that differ only in the letter of a variable or the digit of a link stand for each other.
  const writers = types.flatMap((type) =>
    [...fieldsOf(type).keys()].filter((field) => !/^(INP|L|IN)?[B-U]V?$|^(DOL?|DLY|LNK)[1-9A-F]$/.test(field)).map((
      field,
    ) =>
      `record(stringout, "${type}:${field}") { field(DOL, "text CP") field(OMSL, 1) field(OUT, "${type}.${field} PP") }
record(ao, "${type}:${field}:n") { field(DOL, "number CP") field(OMSL, 1) field(OUT, "${type}.${field} PP") }`
    )
  );
  const records = types.map((type) => `record(${type}, ${type})`);
  await using served = await serve(
    ["record(stringout, text)", "record(ao, number)", ...records, ...writers].join("\n"),
  );
  const client = await served.client();
  for (const put of [{ text: "3+" }, { number: 99 }, { number: -1 }, { number: 1e12 }, { number: NaN }]) {
    await client.begin(...Object.entries(put)[0] as [string, number | string]);
    await served.advance(0.02);
    for (const type of types) assert.equal((await client.read(type, 14)).command, 15);
  }
  assert.deepEqual(await client.alarm("calc:NAME"), [14, 3]);
});
