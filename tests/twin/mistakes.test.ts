import assert from "node:assert/strict";
import { InputError, load } from "../../src/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { type Scratch, scratch } from "../support/scratch.ts";

const bench = (folder?: Scratch) =>
  load({
    devices: {
      x: { type: "motor", acceleration_time: 0, limits: [-10, 10] },
      y: { type: "motor", acceleration_time: 0 },
      counter: { type: "monitor", exposure: 1 },
    },
  }, { out: folder?.path });

const refused = (call: () => unknown, message: RegExp) =>
  assert.rejects(async () => await call(), (thrown) => thrown instanceof InputError && message.test(thrown.message));

Deno.test("the manual's programs pass the type check", async () => {
  const programs = Deno.readTextFileSync(checkoutPath("docs/api.md")).matchAll(/^```ts\n(.*?)^```/gms);
  using folder = scratch();
  const paths = Array.from(
    programs,
    ([, code], index) => folder.write(`${index}.ts`, code.replace('"beamtwin"', `"${checkoutPath("src/mod.ts")}"`)),
  );
  assert.ok(paths.length > 0);
  const args = ["check", "--quiet", "--config", checkoutPath("deno.json"), ...paths];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
});

Deno.test("a misspelt or misplaced option is refused before anything moves", async () => {
  const twin = await bench();
  const x = twin.signal("x");
  await refused(() => x.set(5, { timout: 1 } as never), /"timout".*"timeout"/s);
  await refused(() => twin.set("x", 5, 1 as never), /last argument/);
  await refused(() => x.waitFor(5, { timout: 1 } as never), /"timout"/);
  await refused(() => x.observe({ until: Promise.resolve() } as never).next(), /must be an operation/);
  await refused(() => x.execute(), /not a command/);
  await refused(() => twin.softSignal(1, { limts: [0, 2] } as never), /"limts"/);
  await refused(() => twin.softSignal(1, { limits: [2, 0] }), /in that order/);
  await refused(() => twin.derivedSignal({ from: ["x"] } as never), /handles/);
  await refused(() => twin.detector("counter", { path: "frames" } as never), /must be a function/);
  await refused(() => twin.flyer("counter"), /not a motor/);
  await refused(() => load({}, { sead: 1 } as never), /"sead".*"seed"/s);
  await refused(() => load({}, { seed: 1.5 }), /seed/);
  assert.equal(twin.read("x.setpoint"), 0);
});

Deno.test("the time-out of a move does not stop the one that took over", async () => {
  const twin = await bench();
  const first = assert.rejects(twin.set("x", 5, { timeout: 2 }), /took more than/);
  await twin.advance(1);
  await Promise.all([twin.set("x", -5), first]);
  assert.deepEqual([twin.time, twin.read("x")], [7, -5]);
});

Deno.test("a derived write that is refused half-way stops what it has begun", async () => {
  const twin = await bench();
  const { x, y } = twin.connect({ x: "x", y: "y" });
  const both = twin.derivedSignal({ from: [x, y], write: (to) => [y.set(to), x.set(to)] });
  await refused(() => both.set(20), /limits/);
  await twin.advance(30);
  assert.equal(y.read(), 0);
});

Deno.test("a detector refuses steps out of order, and unstaging ends the wait for it", async () => {
  using folder = scratch();
  const twin = await bench(folder);
  await using counter = twin.detector("counter");
  for (const triggers of [0, 5]) {
    await counter.stage();
    await counter.prepare({ triggers });
    await refused(() => counter.complete(), /not been kicked off/);
    await counter.kickoff();
    await refused(() => counter.trigger(), /still acquiring/);
    const complete = counter.complete();
    await twin.advance(2.5);
    await counter.unstage();
    await (triggers === 0 ? complete : assert.rejects(complete, /unstaged when 2 of 5 were written/));
  }
  assert.equal(twin.time, 5);
});

Deno.test("a flyer does not set off from the wrong place, or for a detector that would ignore it", async () => {
  const twin = await bench();
  const flyer = twin.flyer("x");
  await flyer.prepare({ from: 0, to: 2, points: 3, period: 2, detectors: ["counter"] });
  await refused(() => flyer.kickoff(), /counter would ignore/);
  await twin.set("x", 3);
  await refused(() => flyer.kickoff(), /left the start/);
});

Deno.test("a fly scan tells a program of its lost points", async () => {
  using folder = scratch();
  const twin = await bench(folder);
  const axes = { x: { from: 0, to: 0.5, points: 6 } };
  assert.equal((await twin.scan({ axes, fly: { period: 0.6 }, read: ["counter"] })).lost, 3);
});

Deno.test("NaN, infinities and typed arrays in a program's config arrive as they are, and not as null", async () => {
  const devices = { a: { type: "source", value: NaN }, b: { type: "source", value: Float64Array.of(1, -Infinity) } };
  const twin = await load({ devices: { ...devices, c: { type: "source", value: 1 } } }, {
    set: { "c.value": Infinity },
  });
  assert.deepEqual(["a", "b", "c"].map((name) => twin.read(name)), [NaN, [1, -Infinity], Infinity]);
  await refused(() => load({ devices: { x: { type: "motor", velocity: NaN } } }), /x.velocity .* is NaN/);
});
