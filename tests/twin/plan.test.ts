import assert from "node:assert/strict";
import { checkoutPath } from "../support/checkout.ts";
import { outputOf } from "../support/process.ts";

Deno.test("the example plan finds the peak", async () => {
  const output = await outputOf(Deno.execPath(), ["run", "-A", checkoutPath("examples/centre_on_peak.ts")]);
  assert.match(output, /^The peak is at 1.37 mm/);
});
