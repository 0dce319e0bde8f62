import assert from "node:assert/strict";
import * as fc from "fast-check";
import { toScanSpec, writeScan } from "../../src/acquisition/mod.ts";
import { load } from "../../src/mod.ts";
import { Problems, sourced } from "../../src/spec/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { beamline, beamlineFile, dataset, rounded } from "./beamline.ts";

const x = { from: 0, to: 1, points: 3 };
const y = { from: 2, to: 3, points: 2 };

async function visited(scan: Record<string, unknown>, set?: Record<string, unknown>) {
  using folder = scratch();
  const twin = await beamline(folder, set);
  const { nexus } = await twin.scan({ read: ["diode", "x", "y"], ...scan });
  return { x: rounded(await dataset(nexus, "x")), y: rounded(await dataset(nexus, "y")), twin };
}

const PATHS = {
  "a count stays where it is": [{ count: 2 }, [0, 0], [0, 0]],
  "a line has both its ends": [{ axes: { x } }, [0, 0.5, 1], [0, 0, 0]],
  "a grid's first axis is the slowest": [{ axes: { y, x } }, [0, 0.5, 1, 0, 0.5, 1], [2, 2, 2, 3, 3, 3]],
  "a snake turns around": [{ axes: { y, x }, snake: true }, [0, 0.5, 1, 1, 0.5, 0], [2, 2, 2, 3, 3, 3]],
  "a list keeps its order": [{ axes: { x: [1, -2, 1] } }, [1, -2, 1], [0, 0, 0]],
  "zipped axes move together": [{ axes: { x, y: [4, 2, 3] }, zip: true }, [0, 0.5, 1], [4, 2, 3]],
} as const;

for (const [name, [scan, xs, ys]] of Object.entries(PATHS)) {
  Deno.test(name, async () => {
    const { x, y } = await visited(scan);
    assert.deepEqual({ x, y }, { x: xs, y: ys });
  });
}

Deno.test("a relative scan counts from where the motor is, and goes back there", async () => {
  const { x: positions, twin } = await visited({ axes: { x }, relative: true }, { "x.position": 2 });
  assert.deepEqual([positions, twin.read("x")], [[2, 2.5, 3], 2]);
});

Deno.test("a spiral goes outward from the middle, and fills its ellipse evenly", async () => {
  const { x, y } = await visited({
    axes: { y: { from: -1, to: 1, points: 20 }, x: { from: 0, to: 4, points: 20 } },
    spiral: true,
  });
  const radii = x.map((_, point) => Math.hypot((x[point] - 2) / 2, y[point]));
  assert.deepEqual(radii, radii.toSorted((a, b) => a - b));
  assert.deepEqual([radii.length, radii[0], Math.round(radii.at(-1)! * 1000)], [314, 0, 1000]);
  assert.equal(radii.filter((radius) => radius < 0.5).length, 79);
});

Deno.test("a scan that would pass a limit is refused before anything moves or is written", async () => {
  using folder = scratch();
  const twin = await beamline(folder, { "x.position": 4.5 });
  await assert.rejects(twin.scan({ axes: { y, x: [0, 6] } }), /x.setpoint cannot go to 6 mm: its limits are -5 to 5/);
  await assert.rejects(twin.scan({ axes: { x }, relative: true }), /cannot go to 5.5 mm/);
  await assert.rejects(twin.scan({ axes: { x, y }, zip: true }), /x has 3 and y has 2/);
  await assert.rejects(twin.scan({ axes: { x }, read: ["dode"] }), /Did you mean "diode"/);
  assert.deepEqual([twin.read("x"), twin.read("y"), [...Deno.readDirSync(folder.path)]], [4.5, 0, []]);
});

Deno.test("the flags give the same paths", async () => {
  using folder = scratch();
  const flags = ["--axis", "x=0:1:3", "--axis", "y=4,2,3", "--zip", "--relative", "--set", "y.position=1", "--json"];
  const { stdout } = await beamtwin(["scan", beamlineFile(folder), ...flags], { cwd: folder.path });
  assert.deepEqual(await dataset(folder.join(JSON.parse(stdout).files[0]), "y"), [5, 3, 4]);
});

Deno.test("a scan that is written reads back as the same scan", async () => {
  const position = fc.double({ min: -1e9, max: 1e9, noNaN: true });
  const axis = fc.oneof(
    fc.record({ from: position, to: position, points: fc.integer({ min: 1, max: 1e6 }) }),
    fc.array(position, { minLength: 1 }),
  );
  const time = fc.integer({ min: 1, max: 1e12 }).map((ns) => `${ns} ns`);
  const scans = fc.record({
    axes: fc.dictionary(fc.constantFrom("a", "b.c", "d e"), axis, { minKeys: 1 }),
    snake: fc.boolean(),
    relative: fc.boolean(),
    fly: fc.oneof(fc.boolean(), fc.record({ trigger: fc.constant("position"), period: time })),
    read: fc.array(fc.string()),
    exposure: time,
    timeout: time,
  }, { requiredKeys: ["axes"] });
  const read = (given: unknown) => {
    const problems = new Problems();
    const scan = toScanSpec(sourced(JSON.parse(JSON.stringify(given))), problems);
    assert.deepEqual(problems.all, []);
    return scan!;
  };
  await fc.assert(
    fc.property(scans, (given) => assert.deepEqual(read(writeScan(read(given))), read(given))),
    { seed: 1 },
  );
});

Deno.test("a relative scan of a device whose setpoint is a command counts from its reading", async () => {
  using folder = scratch();
  const twin = await load({ devices: { cryo: { type: "cryostream" } } }, { out: folder.path });
  const { nexus } = await twin.scan({ axes: { cryo: [-100, 100] }, relative: true });
  assert.deepEqual([await dataset(nexus, "cryo"), twin.read("cryo")], [[29900, 30100], 30000]);
});
