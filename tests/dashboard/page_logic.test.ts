import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import * as fc from "fast-check";
import { ASSETS } from "../../src/dashboard/assets.ts";
import { ticks } from "../../src/dashboard/page/axes.js";
import { fromFieldText, toFieldText } from "../../src/dashboard/page/field_text.js";
import { layOut, wiringGraph } from "../../src/dashboard/page/wiring_layout.js";
import { shrinkFrame } from "../../src/dashboard/shrink_frame.ts";
import { checkoutPath } from "../support/checkout.ts";

Deno.test("every file of the page is embedded", () => {
  const files = readdirSync(checkoutPath("src/dashboard/page")).filter((name) => name !== "sign_in.html");
  assert.deepEqual([...ASSETS.keys()].sort(), files.sort());
});

Deno.test("a value that is shown in a field and sent back is unchanged", () => {
  const cases = fc.oneof(
    fc.tuple(fc.string(), fc.constant("string")),
    fc.tuple(fc.maxSafeInteger(), fc.constant("integer")),
    fc.tuple(fc.integer().map((whole) => whole / 1000), fc.constant("number")),
    fc.tuple(fc.array(fc.oneof(fc.string(), fc.integer())), fc.constant("array")),
  );
  const same = fc.property(
    cases,
    ([value, type]) => assert.deepEqual(fromFieldText(toFieldText(value), { type }), value),
  );
  fc.assert(same, { seed: 1 });
  assert.deepEqual(fromFieldText("-1, 2", { type: "array" }), [-1, 2]);
  assert.equal(fromFieldText("250 ms", { type: ["number", "string"] }), "250 ms");
  assert.equal(fromFieldText("", { type: "number" }), null);
});

Deno.test("an axis gets few ticks, whatever its ends", () => {
  const end = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(end, end, (from, to) => ticks([from, to], 5).length <= 12), { seed: 1, numRuns: 1000 });
  assert.deepEqual(ticks([1000.1, 1000.5], 2).map(({ label }) => label), ["1000.2", "1000.4"]);
});

Deno.test("no two boxes of a diagram overlap, whatever the wiring", () => {
  const devices = Array.from({ length: 12 }, (_, order) => ({ name: `d${order}`, type: `t${order % 2}`, order }));
  const end = fc.nat(11).map((index) => ({ device: `d${index}`, port: "p" }));
  const apart = fc.property(fc.array(fc.record({ from: end, to: end }), { maxLength: 30 }), (wires) => {
    const graph = wiringGraph({ devices, wires });
    const { rows, columns } = layOut(graph);
    const boxes = graph.boxes as unknown as { row: number; column: number }[];
    assert.equal(graph.links.flatMap((link) => link.wires).length, wires.length);
    for (const box of boxes) {
      assert.ok(box.row > 0 && box.row < rows && box.column >= 0 && box.column < columns);
      assert.equal(
        boxes.filter(({ row, column }) => column === box.column && Math.abs(row - box.row) < 0.99).length,
        1,
      );
    }
  });
  fc.assert(apart, { seed: 1 });
});

Deno.test("shrinking averages blocks, the ragged edge included, and keeps colours apart", () => {
  const shrunk = (shape: number[], data: number[], size: number) => {
    const result = shrinkFrame({ shape, data }, size);
    return [result.shape, [...result.data]];
  };
  assert.deepEqual(shrunk([2, 3], [1, 2, 3, 5, 8, 7], 2), [[1, 2], [4, 5]]);
  assert.deepEqual(shrunk([5], [1, 3, 5, 7, 9], 3), [[3], [2, 6, 9]]);
  assert.deepEqual(shrunk([1, 2, 3], [0, 10, 20, 2, 30, 40], 1), [[1, 1, 3], [1, 20, 30]]);
});
