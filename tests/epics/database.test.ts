import assert from "node:assert/strict";
import * as fc from "fast-check";
import { showSpec, writeNative } from "../../src/config/mod.ts";
import { load, prepareSpec } from "../../src/simulation/mod.ts";
import { ExpressionError, InputError, parseCalc } from "../../src/spec/mod.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { serve } from "./served.ts";

const read = (text: string, ...macros: string[]) => prepareSpec([{ name: "a.db", text }], { macros });
const fieldsIn = async (text: string, ...macros: string[]) =>
  Object.fromEntries(
    Array.from((await read(text, ...macros)).spec.components, ([name, { params }]) => [name, params.fields]),
  );

Deno.test("macros have defaults, nest, and count for nothing in a comment", async () => {
  const text = `# $(NONE)
$(SKIP=#)record(ai, skipped)
grecord(ai, $(P)\${R=$(DEFAULT=one)}) {  # $(NONE)
  field(DESC, "a \\"$(WORD_$(N))\\" # b")
  field(EGU, "$(UNITS,U=m)$(MORE="")")
  info(Q:group, {"a": {+channel: "VAL"}})
}
record("*", "$(P)one") { field(PREC, 2) }`;
  assert.deepEqual(await fieldsIn(text, 'P=X:, N=1, WORD_1="c,d"', "UNITS=$(U)/s"), {
    "X:one": { DESC: 'a "c,d" # b', EGU: "m/s", PREC: "2" },
  });
});

Deno.test("a substitutions file loads its templates, which may include others", async () => {
  using folder = scratch({
    "db/inner.template": 'record(ai, "$(P):$(N)") { field(EGU, "$(EGU=mm)") }',
    "db/outer.template": 'substitute "N=fixed"\r\ninclude "inner.template"\r\n',
    "all.substitutions":
      'global { P=BL }\nfile db/inner.template {\n  pattern { N, EGU }\n  { 1, "" }\n  { 2 deg }\n}\nfile "db/outer.template" { { P="$(P)2" } }',
  });
  const { components } = (await prepareSpec([folder.join("all.substitutions")], {})).spec;
  assert.deepEqual(Array.from(components, ([name, { params }]) => [name, params.fields]), [["BL:1", { EGU: "" }], [
    "BL:2",
    { EGU: "deg" },
  ], ["BL2:fixed", { EGU: "mm" }]]);
});

Deno.test("each mistake in a database is reported at its place", async () => {
  const cases: [string, RegExp][] = [
    ['record(ai, "$(P)a") { field(VAL, "$(P)") }', /^a.db:1:13: the macro P has no value\n.*\n.*--macros P=VALUE.$/],
    ['record(ai, "a") {\n  field(EGUU, "mm")\n}', /^a.db:2:\d+: .*no field EGUU\n.*\n.*"EGU/],
    ['record(ai, "a") {\n  field(VAL, "1,5")\n}', /^a.db:2:14: .*VAL cannot be "1,5"/],
    ['record(ai, "a") {\n  field(SCAN, "1 secnd")\n}', /^a.db:2:15: .*\n.*\n.*"1 second"/],
    [
      'record(calc, "a") {\n  field(CALC, "A+*B")\n}',
      /^a.db:2:15: .*a value is expected in place of "\*" \(character 3\)/,
    ],
    ['record(ai, "a") {\n  field(DESC, "open)\n}', /^a.db:2:15: this text has no closing quote/],
    ['record(ai, "a") {\n  field(DESC, "x")\n', /^a.db:2:19: .*expected before the end of the file/],
    ['record(ai, "a")\nrecord(bo, "a")', /^a.db:2:8: a is already a record of type ai, on line 1/],
    ['recrod(ai, "a")', /^a.db:1:1: "recrod" cannot begin anything/],
    ['record(ai, "a.b")', /^a.db:1:12: "a.b" cannot name a record/],
    ['record(waveform, "a") { field(NELM, "1e12") }', /NELM must be from 1 to/],
    ['record(motor, "m") { field(VELO, "-1") }', /^a.db:1:34: m.velocity must be above 0/],
    ['include "none.db"', /^a.db:1:9: cannot read none.db/],

    ["# nothing\n", /the database has no record/],
  ];
  for (const [text, message] of cases) {
    await assert.rejects(() => read(text), ({ message: actual }: Error) => (assert.match(actual, message), true));
  }
  await assert.rejects(() => read('record(ai, "$(A)")', "A=$(A)$(A)"), /a.db:1:1: its macros refer to themselves/);
  using folder = scratch({ "loop.db": 'include "loop.db"' });
  await assert.rejects(() => prepareSpec([folder.join("loop.db")], {}), /includes itself/);
});

Deno.test("any text is a database or is refused as input, and likewise any CALC", async () => {
  const words =
    'record field alias info substitute ( ) { } , " \\ # $( ${ = [ ai calc motor bo * a INP CALC VAL FLNK 1 \n'.split(
      " ",
    );
  const soup = (words: string[]) => fc.array(fc.constantFrom(...words), { maxLength: 40 }).map((list) => list.join(""));
  const survives = async (kind: new (...args: never[]) => Error, parse: () => unknown): Promise<void> => {
    try {
      await parse();
    } catch (thrown) {
      if (!(thrown instanceof kind)) throw thrown;
    }
  };
  await fc.assert(
    fc.asyncProperty(
      soup(words),
      fc.constantFrom("record(", "record(calc,a){field(", "file x {"),
      (rest, start) => survives(InputError, () => read(start + rest)),
    ),
    { seed: 8, numRuns: 500 },
  );
  await fc.assert(
    fc.asyncProperty(
      soup("A Z 1 . E 0X ( ) , ? : := ; - ** MAX ATAN2 SIN $".split(" ")),
      (text) => survives(ExpressionError, () => parseCalc(text)),
    ),
    { seed: 8, numRuns: 2000 },
  );
});

const LIVE = `
record(calc, "ticks") { field(SCAN, ".5 second") field(CALC, "VAL+1") field(MDEL, "2") }
record(calc, "slow") { field(SCAN, "1 minute") field(CALC, "VAL+1") }
record(calc, "twice") { field(INPA, "other CP") field(CALC, "2*A") }
record(ao, "set") { alias("other") }
record(bo, "push") { field(HIGH, "1") }
record(calc, "restless") { field(INPA, "restless CP") field(CALC, "A<500?A+1:A") }
`;

Deno.test("records scan on the virtual clock, follow CP links and keep their deadbands", async () => {
  await using served = await serve(LIVE);
  const client = await served.client();
  await client.monitor("ticks");
  await client.put({ other: 21, push: 1 });
  assert.deepEqual(await client.all("twice", "push"), [42, 1]);
  await served.advance(3);
  assert.deepEqual((await client.events()).filter((event) => event !== "done"), ["ticks=1", "ticks=4", "ticks=7"]);
  assert.deepEqual([await client.all("push", "restless"), await client.text("slow.SCAN")], [[0, 500], "1 minute"]);
  await client.put({ "ticks.SCAN": "Passive" });
  await served.advance(120);
  assert.deepEqual(await client.all("ticks", "slow"), [7, 3]);
});

Deno.test("a database runs without a server, and shows as a native file that loads to the same system", async () => {
  using folder = scratch({ "a.db": LIVE });
  const { spec, types } = await prepareSpec([folder.join("a.db")], {});
  const shown = folder.write("a.yaml", writeNative(spec, types));
  assert.equal(writeNative((await prepareSpec([shown], {})).spec, types), folder.read("a.yaml"));
  const twin = await load(shown);
  await twin.advance(10);
  assert.equal(twin.read("ticks"), 21);
});

const STAGE = `
record(motor, "M") {
  field(DTYP, "asynMotor") field(OUT, "@asyn(PMAC,1)") field(DESC, "Slit blade") field(EGU, "um") field(PREC, "1")
  field(VELO, "4") field(ACCL, "0") field(DIR, "Neg") field(OFF, "1") field(DLLM, "-9") field(DHLM, "9") field(MRES, "0.5")
  field(FLNK, "moves")
}
record(calcout, "gap") { field(CALC, "A/2") field(OUT, "M.VAL PP") }
record(calc, "gap_RBV") { field(INPA, "M.RBV CP") field(CALC, "2*A") }
record(calc, "moves") { field(CALC, "VAL+1") }
record(ai, "I0") { field(DTYP, "asynFloat64") field(INP, "@asyn(ADC,0)") field(SCAN, "I/O Intr") field(HIGH, "7") field(HSV, "MINOR") }
record(ai, "far") { field(INP, "ELSEWHERE:PV") field(PINI, "YES") }
record(aSub, "odd") { field(SNAM, "mine") field(DESC, "Kept") }
`;

Deno.test("records link to a motor record's fields, and an overlay wires a model between them", async () => {
  const overlay =
    "devices: { beam: { type: formula, expression: x * x, inputs: { x: M.position } }, I0: { inputs: { value: beam } } }";
  await using served = await serve([STAGE, overlay]);
  const client = await served.client();
  assert.deepEqual([
    await client.all("M", "M.LLM", "M.HLM", "gap_RBV"),
    await client.text("M.DESC"),
    await client.text("M.EGU"),
  ], [[1, -8, 10, 2], "Slit blade", "um"]);
  const set = await client.begin("gap.A", 10);
  await served.advance(0.5);
  assert.deepEqual([await client.all("gap_RBV", "I0", "moves"), set()], [[6, 4, 0], undefined]);
  await served.advance(0.5);
  assert.deepEqual([await client.all("gap_RBV", "I0", "moves", "M.RRBV"), await client.alarm("I0"), set()], [
    [10, 16, 1, -8],
    [4, 1],
    1,
  ]);
});

Deno.test("another type of record is a plain value, and a link to nowhere is an alarm, each with a warning", async () => {
  await using served = await serve(STAGE);
  const client = await served.client();
  await client.put({ odd: 3, I0: 8 });
  assert.deepEqual([await client.all("odd", "I0"), await client.text("odd.RTYP"), await client.alarm("far")], [
    [3, 8],
    "aSub",
    [14, 3],
  ]);
  assert.match(
    served.logged.join("\n"),
    /file1:12:8: warning: aSub records are not simulated.*far links to ELSEWHERE:PV, which is not served/s,
  );
});

Deno.test("BEC's EPICS devices are served under their own names, also where two name one PV", async () => {
  const entry = (name: string, kind: string, config: string) =>
    `${name}: { deviceClass: ophyd.${kind}, deviceConfig: { ${config} }, enabled: true, readoutPriority: baseline }`;
  await using served = await serve([
    entry("where", "EpicsSignalRO", "read_pv: BL:X.RBV"),
    entry("samx", "EpicsMotor", "prefix: 'BL:X', limits: [-2, 2], settle_time: 1"),
    entry("gain", "EpicsSignal", "read_pv: 'BL:GAIN-RB', write_pv: 'BL:GAIN', auto_monitor: true"),
    entry("again", "EpicsSignalRO", "read_pv: 'BL:GAIN.VAL'"),
    entry("label", "EpicsSignal", "read_pv: 'BL:OTHER.DESC', string: true"),
  ].join("\n"));
  const client = await served.client();
  await client.begin("BL:X", 1);
  await client.put({ "BL:GAIN": 5, "BL:OTHER.DESC": "foil" });
  await served.advance(5);
  assert.deepEqual(await client.all("BL:X.HLM", "BL:GAIN-RB"), [2, 5]);
  assert.deepEqual(["where", "again", "label"].map((name) => served.simulation.signals.get(name).read()), [
    1,
    5,
    "foil",
  ]);
  assert.deepEqual(served.logged, []);
});

testWith({ corpus: true }, "BEC's own example of EPICS devices is served", async () => {
  await using served = await serve(corpusPath("bec/epics_examples.yaml"));
  const client = await served.client();
  await client.put({ "X07MA-FE-DSAPER": 2 });
  assert.deepEqual([
    await client.text("X06DA-OP-SLH:TRXW.RTYP"),
    (await client.channel("X06DA-OP-XPM1:BOT:READOUT")).rights,
    served.logged,
  ], ["motor", 1, []]);
});

Deno.test("a tickit device is served under its ioc_name, with the fields and the further records of its db_file", async () => {
  using folder = scratch({
    "femto.db": `record(ao, "$(device):GAIN") {\n  field(DTYP, "$(DTYP)")\n  field(EGU, "A")\n}
record(calc, "$(device):MICRO") { field(INPA, "$(device):CURRENT CP") field(CALC, "A*1e6") }`,
    "femto.yaml": `
- { type: tickit.devices.source.Source, name: source, inputs: {}, value: 2.0 }
- { type: tickit_devices.femto.Femto, name: femto, inputs: { input: "source:value" }, ioc_name: AMP, db_file: femto.db }`,
  });
  await using served = await serve(folder.join("femto.yaml"));
  const client = await served.client();
  await client.put({ "AMP:GAIN": 4 });
  assert.deepEqual([await client.all("AMP:GAIN_RBV", "AMP:CURRENT", "AMP:MICRO"), await client.text("AMP:GAIN.EGU")], [[
    4,
    8,
    8e6,
  ], "A"]);
  assert.equal((await client.channel("AMP:GAIN_RBV")).rights, 1);
});

testWith({ corpus: true }, "tickit's own databases give its PVs their strings", async () => {
  const home = corpusPath("tickit/tickit-devices/src/tickit_devices");
  await using served = await serve(`
- { type: tickit_devices.pneumatic.Pneumatic, name: filter, inputs: {}, db_file: ${home}/pneumatic/db_files/filter1.db }
- { type: tickit_devices.synchrotron.synchrotron_machine.SynchrotronMachineStatus, name: ring, inputs: {}, db_file: ${home}/synchrotron/db_files/MSTAT.db }`);
  const client = await served.client();
  await client.begin("PNEUMATIC:FILTER", "In");
  await served.advance(1);
  assert.deepEqual([
    await client.text("PNEUMATIC:FILTER_RBV"),
    await client.get("PNEUMATIC:FILTER"),
    await client.text("CS-CS-MSTAT-01:MODE"),
  ], ["True", 1, "User"]);
});

Deno.test("the demo IOC also has the names of ophyd-async 0.2", async () => {
  await using served = await serve(new URL("../../examples/ophyd_async_ioc.yaml", import.meta.url).pathname, {
    settings: ["demo.prefix=OLD:"],
  });
  const client = await served.client();
  await client.put({ "OLD:X:Setpoint": 1, "OLD:Y:Setpoint": 2, "OLD:Mode": "High Energy" });
  await served.advance(1);
  const sensor = (m: number) => Math.sin(1) ** 10 + Math.cos(m + 2) * Math.cos(1);
  assert.deepEqual(await client.all("OLD:X:Velocity", "OLD:X:Readback.PREC", "OLD:Value", "OLD:2:Value"), [
    100,
    3,
    sensor(100),
    sensor(10),
  ]);
  assert.equal(await client.text("OLD:X:Readback.EGU"), "mm");
});

Deno.test("a forward link that leads back to its motor lets time pass", async () => {
  await using served = await serve(
    'record(motor, m) { field(FLNK, again) }\nrecord(calcout, again) { field(CALC, "VAL+1") field(DOPT, "Use OCAL") field(OUT, "m") }',
  );
  const client = await served.client();
  await client.put({ m: 0 });
  await served.advance(0.1);
  assert.ok(await client.get("again") >= 100);
});

Deno.test("a motor is disabled by its _able, whether that is the server's or the file's own", async () => {
  await using served = await serve(
    'record(motor, m)\nrecord(motor, n) { field(SDIS, "n_able.VAL NPP") }\nrecord(bo, n_able)',
  );
  const client = await served.client();
  await client.put({ m: 0, n: 0, m_able: 1, n_able: 1 });
  assert.deepEqual([(await client.begin("m", 1))(), (await client.begin("n", 1))()], [160, 160]);
});

Deno.test("a database of thousands of records also shows as a file that loads to the same system", async () => {
  const records = Array.from(
    { length: 2100 },
    (_, at) => `record(ai, "r:${at}") { field(FLNK, "r:0") field(EGU, "${at % 2 ? "µm" : "#: 1"}") }`,
  );
  const { spec, types } = await prepareSpec([{ name: "a.db", text: records.join("\n") }], {
    settings: ["r:2.fields.HOPR=.inf"],
  });
  const again = (await prepareSpec([{ name: "a.yaml", text: writeNative(spec, types) }], {})).spec;
  assert.deepEqual(showSpec(again, types), showSpec(spec, types));
});

Deno.test("a link reads a motor's choice as its name into text, and as its index into a number", async () => {
  await using served = await serve(
    'record(motor, m)\nrecord(stringin, name) { field(INP, "m.DIR CP") }\nrecord(longin, index) { field(INP, "m.DIR CP") }',
  );
  const client = await served.client();
  await client.put({ "m.DIR": 1 });
  await served.advance(0.1);
  assert.deepEqual([await client.text("name"), await client.get("index")], ["Neg", 1]);
});
