import assert from "node:assert/strict";
import type { Result } from "./benchmark.ts";
import { meetsTarget } from "./report.ts";

const met = (value: number, peer: number | undefined, target: Result["target"]) =>
  meetsTarget({ what: "", unit: "", value, target, against: peer === undefined ? peer : { name: "", value: peer } });

Deno.test("a target bounds the ratio to the peer, or the figure when there is no peer", () => {
  assert.deepEqual([met(1000, 2, { atLeast: 500 }), met(999, 2, { atLeast: 500 })], [true, false]);
  assert.deepEqual([met(30, 10, { atMost: 3 }), met(31, 10, { atMost: 3 })], [true, false]);
  assert.deepEqual([met(300, undefined, { atMost: 300 }), met(301, undefined, { atMost: 300 })], [true, false]);
});

Deno.test("a broken measurement meets no target", () => {
  assert.equal(met(1, 0, { atLeast: 500 }), false);
  for (const value of [NaN, 0, -1]) assert.equal(met(value, 10, { atMost: 3 }), false);
});
