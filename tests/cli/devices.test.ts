import assert from "node:assert/strict";
import { deviceReference } from "../../scripts/device_reference.ts";
import { describeType } from "../../src/cli/describe_type.ts";
import { BUILT_IN_DEVICES } from "../../src/devices/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";

Deno.test("devices lists each type with its parameters", async () => {
  const { stdout } = await beamtwin(["devices"]);
  assert.match(stdout, /^motor: .+\n +.*velocity/m);
  assert.deepEqual(stdout.match(/^[\w-]+(?=:)/gm), [...BUILT_IN_DEVICES.keys()].sort());
});

Deno.test("devices tells one type's parameters, ports and signals, in words or as JSON", async () => {
  assert.match(
    (await beamtwin(["devices", "shutter"])).stdout,
    /^Parameters\n[^]* travel_time +duration[^]*^Inputs\n +flux/m,
  );
  const { params, signals, outputs } = JSON.parse((await beamtwin(["devices", "motor", "--json"])).stdout);
  assert.deepEqual([params.velocity.required, signals.setpoint.writable], [false, true]);
  assert.equal(outputs.position.kind, "number");
});

Deno.test("a mistyped type is an input error that names the likely one", async () => {
  const { code, stderr } = await beamtwin(["devices", "moter"]);
  assert.equal(code, 2);
  assert.match(stderr, /Did you mean "motor"/);
});

Deno.test("every built-in type says what it is", () => {
  assert.deepEqual([...BUILT_IN_DEVICES.values()].map(describeType).filter(({ description }) => !description), []);
});

Deno.test("the device reference is what the declarations give", () => {
  const stored = Deno.readTextFileSync(checkoutPath("docs/devices.md"));
  assert.ok(stored === deviceReference(), "docs/devices.md is stale; run `deno task device-reference`");
});
