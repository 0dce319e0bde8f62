import assert from "node:assert/strict";
import type { Device } from "../../src/mod.ts";
import { errorOf, simulate } from "../config/load_text.ts";
import { scripted, updatesOf } from "./scripted.ts";

async function fails(update: (device: Device) => void | Promise<void>, message: string | RegExp): Promise<void> {
  const file = "devices: { odd: { type: scripted }, amp: { type: amplifier, inputs: { input: odd } } }";
  return assert.rejects((await simulate(file, { devices: [scripted(update)] })).run(), { name: "RunError", message });
}

Deno.test("a cycle is an error that names its components in order, and no others", async () => {
  const error = await errorOf(`devices:
  after: { type: sink, inputs: { in: c } }
  a: { type: amplifier, inputs: { input: c } }
  b: { type: amplifier, inputs: { input: a } }
  c: { type: amplifier, inputs: { input: b } }
  aside: { type: delay, time: 1, inputs: { input: a } }`);
  assert.match(error, /^the wires form a cycle: (a → b → c → a|b → c → a → b|c → a → b → c)\. .*"delay"/);
  assert.match(await errorOf("devices: { a: { type: amplifier, inputs: { input: a } } }"), /a → a/);
});

Deno.test("a wire to nothing, a wrong port and a missing wire are errors that name both ends", async () => {
  const wired = (inputs: string): Promise<string> =>
    errorOf(`devices: { ring: { type: source, value: 1 }, word: { type: source, value: one },
      amp: { type: amplifier, inputs: { ${inputs} } } }`);
  assert.match(await wired("input: rnig.value"), /^amp reads "rnig.value", but there is no device "rnig".*mean "ring"/);
  assert.match(
    await wired("input: ring.valu"),
    /^amp reads "ring.valu", but ring has no such output.*mean "ring.value"/,
  );
  assert.match(await wired("imput: ring"), /^amp has no input "imput".*mean "input"/);
  assert.match(await wired(""), /^amp's input "input" is wired to nothing/);
  assert.match(await wired("input: word"), /^amp.input takes a number, but word.value sends text/);
});

Deno.test("a wire whose input could never read what is sent is refused before the run", async () => {
  const wired = (reader: string): Promise<string> =>
    errorOf(
      `devices: { cam: { type: camera }, mca: { type: waveform }, slit: { type: slit-view }, box: { type: io-box },
      x: { type: motor }, row: { type: source, value: [1, 2] }, pair: { type: source, value: { a: 1 } }, a: ${reader} }`,
    );
  const sent = {
    cam: "a frame",
    mca: "a frame",
    slit: "a proxy's view",
    box: "a list",
    row: "a list",
    pair: "a mapping",
  };
  for (const [source, kind] of Object.entries(sent)) {
    const error = await wired(`{ type: amplifier, inputs: { input: ${source} } }`);
    assert.match(error, new RegExp(`^a.input takes a number, but ${source}.\\w+ sends ${kind}`));
  }
  assert.match(
    await wired("{ type: monitor, inputs: { gate: cam } }"),
    /^a.gate takes true or false, but cam.image sends a f/,
  );
  assert.match(await wired("{ type: monitor, inputs: { flux: cam } }"), /send a number: cam.captured/);
  assert.match(
    await wired("{ type: camera, inputs: { proxy: x } }"),
    /^a.proxy takes a proxy's view, but x.position sends a n/,
  );
  assert.match(
    await wired("{ type: io-box, inputs: { updates: x } }"),
    /^a.updates takes a list, but x.position sends a n/,
  );
});

Deno.test("a wake-up in the past, or at no time at all, fails the run with the component's name", async () => {
  await fails(
    ({ time, wakeAt }) => wakeAt(time === 0 ? 2e9 : 1e9),
    "odd failed at 2 s: it asked to be woken at 1 s, which is in the past",
  );
  await fails(({ wakeIn }) => wakeIn(-1), /^odd failed at 0 s: .* in the past/);
  await fails(({ wakeIn }) => wakeIn("soon"), /"soon", which is not a time/);
  await fails(({ wakeAt }) => wakeAt(NaN), /"NaN", which is not a time/);
});

Deno.test("a device that throws, rejects, or sends text to a number fails the run with its name", async () => {
  await fails(() => assert.fail("burnt"), "odd failed at 0 s: burnt");
  await fails(() => Promise.reject(new Error("burnt")), "odd failed at 0 s: burnt");
  await fails(({ outputs }) => void (outputs.out = "ten"), /^odd .* sent "ten" to amp.input, which takes a number/);
  await fails(({ outputs }) => void (outputs.other = 1), /^odd failed .*other/);
});

Deno.test("a device that keeps time from passing fails the run instead of hanging it", async () => {
  await fails(({ wakeIn }) => wakeIn(0), /^time stands still at 0 s: odd /);
});

Deno.test("a feedback loop through a delay follows its recurrence, in whichever order it is written", async () => {
  const lines = [
    "half: { type: amplifier, gain: 0.5, offset: 1, inputs: { input: before } }",
    "before: { type: delay, time: 1 s, inputs: { input: half } }",
  ];
  for (const order of [lines, lines.toReversed()]) {
    const updates = await updatesOf(await simulate(`devices: { ${order.join(", ")} }`), 3e9);
    const halves = updates.filter(({ component }) => component === "half").map(({ t, outputs }) => [t, outputs.output]);
    assert.deepEqual(halves, [[0, 1], [1e9, 1.5], [2e9, 1.75], [3e9, 1.875]]);
  }
});
