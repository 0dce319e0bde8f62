import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { Ajv } from "ajv";
import { parse } from "npm:yaml@2.9.1";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";

const SOUND = `
parts:
  stage:
    params: { speed: 1, reach: null }
    devices:
      x: { type: motor, velocity: $speed, limits: [0, $reach] }
    expose: { x: x.position }
devices:
  table: { type: stage, reach: 5 }
  lamps: { type: source, copies: 3, value: $index }
  y: { type: motor, alarms: { position: { low: -1, hihi: 2 } } }
faults:
  - { kind: stall, target: y, at: 1 s, for: 2 }
`;

const WRONG = [
  "device: {}",
  "devices: { x: { type: moter } }",
  "devices: { x: { type: motor, speed: 1 } }",
  "devices: { x: { type: motor, velocity: fast } }",
  "devices: { s: { type: shutter, travel_time: soon } }",
  "devices: { s: { type: shutter, inputs: { flx: a.b } } }",
  "devices: { x: { type: motor, copies: 0 } }",
  "devices: { x: { type: motor, alarms: { position: { top: 1 } } } }",
  "devices: { s: { type: system, devices: { x: { type: motor, speed: 1 } } } }",
  "parts: { p: { params: {} } }",
  "parts: { p: { devices: { x: { type: motor, speed: $v } } } }",
  "scans: [{ axes: { x: { from: 0, to: 1 } } }]",
  "faults: [{ kind: melt, target: x }]",
  "faults: [{ kind: stall }]",
];

Deno.test("the schema for editors", async (t) => {
  const schema = JSON.parse((await beamtwin(["schema"])).stdout);
  // Ajv's default refuses a keyword or a format that the standard does not have.
  const ajv = new Ajv({ strictTypes: false, strictTuples: false });
  const check = ajv.compile(schema);

  await t.step("takes every native example, and the starter", () => {
    const paths = [...globSync(checkoutPath("examples/**/*.yaml")), checkoutPath("src/cli/starter.yaml")];
    const files = paths.map((path) => [path, parse(Deno.readTextFileSync(path), { logLevel: "silent", merge: true })]);
    const native = files.filter(([, file]) => file.devices);
    assert.ok(native.length >= 3);
    for (const [path, file] of native) assert.ok(check(file), `${path}: ${ajv.errorsText(check.errors)}`);
  });

  await t.step("takes parts, copies, alarms and faults", () => {
    assert.ok(check(parse(SOUND)), ajv.errorsText(check.errors));
  });

  await t.step("refuses mistakes", () => {
    assert.deepEqual(WRONG.filter((text) => check(parse(text))), []);
  });
});
