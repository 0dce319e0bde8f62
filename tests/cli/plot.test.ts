import assert from "node:assert/strict";
import { plotLine } from "../../src/cli/plot.ts";

Deno.test("the ends of a nearly flat curve's scale get the digits that tell them apart", () => {
  const lines = plotLine([100_000_010, 100_000_230], { name: "x", from: 8.9, to: 8.9001 }, { name: "y" }).split("\n");
  assert.match(lines[1], /^100000200 ┤/);
  assert.match(lines.at(-3)!, /^100000000 ┤/);
  assert.match(lines.at(-1)!, /8\.9 +x +8\.9001$/);
});
