import assert from "node:assert/strict";
import { errorOf, errorsOf, loadText, refusalOf } from "./load_text.ts";

Deno.test("all errors come together, in reading order, each at its file, line and column, with what was meant", async () => {
  const errors = await errorsOf([
    `devices:
  ring: { type: sorce, value: 1 }
  x: { type: motor, velocty: 2, readout: basline }
  y: { type: motor, limits: [-1, 1] }
  diode: { type: monitor, input: { x: y } }
  end: { type: sink, inputs: { a: y.postion, b: ring.value } }
scans:
  - { axes: { y: { from: 0, to: 1, points: 2 } }, read: [diod] }`,
    "sead: 1",
  ]);
  const seen = errors.map(({ at, hint }) => `${at!.file}:${at!.line}:${at!.column} ${/mean "(.*)"/.exec(hint!)?.[1]}`);
  assert.deepEqual(seen, [
    "1.yaml:2:17 source",
    "1.yaml:3:21 velocity",
    "1.yaml:3:42 baseline",
    "1.yaml:5:27 inputs",
    "1.yaml:6:35 y.position",
    "1.yaml:8:58 diode",
    "2.yaml:1:1 seed",
  ]);
});

Deno.test("a model's parameter beside the device's own keys is pointed to its place", async () => {
  assert.match(await errorOf("devices: { d: { type: monitor, model: gaussian, sigma: 2 } }"), /d\.params\.sigma/);
  const camera = "devices: { c: { type: camera } }";
  assert.match(await errorOf(camera, { settings: ["c.amplitude=5"] }), /c\.params\.amplitude/);
  assert.match(await errorOf(camera, { settings: ["c.widht=5"] }), /mean "width"/);
});

Deno.test("a fault in one key of a BEC entry does not hide those in its deviceConfig", async () => {
  const errors = await errorsOf(`samx:
  deviceClass: SimPositioner
  readoutPriority: Baseline
  deviceConfig: { velocty: 2 }`);
  assert.deepEqual(errors.map(({ at }) => at!.line), [1, 3, 4]);
});

Deno.test("a wrong value is answered with what to write instead", async () => {
  const table: [keys: string, error: RegExp][] = [
    ["velocity: 0", /x.velocity must be above 0, but is 0/],
    ["velocity: '2'", /without quotes/],
    ["velocity: 2 mm/s", /without a unit/],
    ["velocity: '2,5'", /decimal point/],
    ["velocity: 2,5", /decimal point/],
    ["velocity: 1_000", /no other separator/],
    ["velocity:2", /space after the colon/],
    ["velocity: ", /must be a number, but is empty/],
    ["position: −2", /minus sign/],
    ["position: .inf", /must be a finite number/],
    ["read_only: yes", /Write true/],
    ["enabled: off", /Write false/],
    ["acceleration_time: 2 parsecs", /must be a duration.*"250 ms"/],
    ["limits: [1, -1]", /\[low, high\]/],
    ["alarms: { positon: { low: 0 } }", /no signal "positon".*mean "position"/],
    ["alarms: { position: { low: 5, high: 1 } }", /must rise/],
    ["port_names: { positon: p }", /no port "positon".*mean "position"/],
    ["port_names: { position: speed }", /two of its outputs the same name/],
  ];
  for (const [keys, error] of table) assert.match(await errorOf(`devices: { x: { type: motor, ${keys} } }`), error);
});

Deno.test("a character that cannot be seen is spelled out", async () => {
  const { message } = await refusalOf(() => loadText("devices: { x: { type: mo\u200btor } }"));
  assert.match(message, /unknown type "mo\\u200btor".*mean "motor"/s);
});

Deno.test("a device that is not enabled, or of a class that cannot be simulated, is an error only once it is used", async () => {
  const files = [
    "devices: { off: { type: motor, enabled: false } }",
    "real: { deviceClass: ophyd.EpicsScaler, enabled: true, readoutPriority: baseline }",
  ];
  assert.deepEqual((await loadText(files)).warnings.map(({ at }) => [at?.file, at?.column]), [["2.yaml", 22]]);
  const reading = (name: string): Promise<string> =>
    errorOf([...files, `devices: { s: { type: sink, inputs: { in: ${name} } } }`]);
  assert.match(await reading("off"), /off cannot be used: it is not enabled/);
  assert.match(await reading("real"), /real cannot be used: .*ophyd.EpicsScaler/);
});

Deno.test("of a thousand errors every one is reported, and the first come with suggestions", async () => {
  const lines = Array.from(
    { length: 1000 },
    (_, index) => `  sink${index}: { type: sink, inputs: { in: snik${index} } }`,
  );
  const errors = await errorsOf(["devices:", ...lines].join("\n"));
  assert.equal(errors.length, 1000);
  assert.match(errors[199].hint!, /mean "sink199"/);
});

Deno.test("a value of the wrong kind or size is told how to mend it", async () => {
  const cases = {
    "velocity: fast": /must be a number, but is "fast"\. Write a number, such as 2\.5\.$/,
    "velocity: -1": /Give a larger number\.$/,
    "tags: a": /Write a list, as in \[A, B\]\.$/,
    "read_only:": /Write true or false, after the colon\.$/,
  };
  for (const [line, hint] of Object.entries(cases)) {
    assert.match(await errorOf(`devices:\n  x:\n    type: motor\n    ${line}\n`), hint);
  }
});
