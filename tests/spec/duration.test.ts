import assert from "node:assert/strict";
import * as fc from "fast-check";
import { duration, formatDuration, parseDuration, positiveDuration } from "../../src/spec/mod.ts";

const NS = { ns: 1, us: 1e3, µs: 1e3, ms: 1e6, s: 1e9, "": 1e9, min: 6e10, h: 3.6e12, days: 8.64e13 };

Deno.test("a duration is its number times its unit, with or without a space", async () => {
  const units = fc.constantFrom(...Object.entries(NS));
  await fc.assert(
    fc.property(fc.nat(100), units, fc.constantFrom("", " ", "\u00a0"), (count, [unit, ns], gap) => {
      assert.equal(parseDuration(`${count}${gap}${unit}`), count * ns);
    }),
    { seed: 1 },
  );
  assert.deepEqual([0.1, "1e-9", ".5 s", "1.1", 1e-7].map(parseDuration), [1e8, 1, 5e8, 11e8, 100]);
});

Deno.test("anything else is no duration", () => {
  for (const text of ["", "s", "-1", "1,5", "1 parsec", "1 MS", "0x10", "1e999", NaN, Infinity, -1]) {
    assert.equal(parseDuration(text), undefined, String(text));
  }
  assert.equal(positiveDuration.safeParse("0.1 ns").success, false);
});

Deno.test("a duration that is written in seconds reads back to the nanosecond, up to ten days", async () => {
  await fc.assert(
    fc.property(fc.integer({ min: 0, max: 10 * NS.days }), (ns) => duration.parse(duration.encode(ns)) === ns),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a duration is shown to six digits, in a unit that reads back", async () => {
  assert.deepEqual([0, 999, 25e7, 9e10, 72e11].map((ns) => formatDuration(ns)), [
    "0 s",
    "999 ns",
    "250 ms",
    "90 s",
    "2 h",
  ]);
  assert.equal(formatDuration(958e9, { digits: 2 }), "16 min");
  await fc.assert(
    fc.property(fc.maxSafeNat(), (ns) => Math.abs(parseDuration(formatDuration(ns))! - ns) <= 5e-6 * ns),
    { seed: 1, numRuns: 1000 },
  );
});
