import assert from "node:assert/strict";
import { presentNames, releasedNames } from "./names.ts";

Deno.test("every export, flag, route, config key, port, signal and PV of a release is still there", async () => {
  const [released, present] = [releasedNames(), await presentNames()];
  assert.ok(released.includes("flag run --until"));
  assert.deepEqual(released.filter((name) => !present.has(name)), []);
});
