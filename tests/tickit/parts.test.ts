import assert from "node:assert/strict";
import * as fc from "fast-check";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { refusalOf, serve } from "../adapters/served.ts";

const CHANNEL = `
parts:
  channel:
    params: { gain: 2, offset: null }
    devices:
      amp: { type: amplifier, gain: $gain, offset: $offset, inputs: { input: external.in } }
    expose: { out: amp }
`;

async function load(texts: string | string[], settings?: string[]) {
  const { spec } = await prepareSpec([texts].flat().map((text, index) => ({ name: `${index}.yaml`, text })), {
    settings,
  });
  const wires = spec.wires.map(({ from, to }) => `${from.component} > ${to.component}`);
  const all = (key: string): Record<string, unknown> =>
    Object.fromEntries(
      [...spec.components.values()].filter(({ params }) => key in params).map((
        { name, params },
      ) => [name, params[key]]),
    );
  return { components: spec.components, wires, all };
}

Deno.test("a part is used with its parameters, and only its devices are left to run", async () => {
  await using served = await serve(`${CHANNEL}
devices:
  one: { type: source, value: 1 }
  a: { type: channel, offset: 1, inputs: { in: one } }
  b: { type: channel, offset: 0, gain: 10, inputs: { in: a.out } }`);
  assert.deepEqual([...served.simulation.kernel.components.keys()], ["one", "a.amp", "b.amp"]);
  assert.equal(served.read("b.amp.output"), 30);
});

Deno.test("later files and --set reach a part's parameters and its devices, with wires from the top level", async () => {
  const main = `
devices:
  one: { type: source, value: 1 }
  two: { type: source, value: 2 }
  a: { type: channel, offset: 0, inputs: { in: one } }
  b: { type: channel, offset: 0, inputs: { in: one } }`;
  const overlay = "devices: { a.amp: { inputs: { input: two } } }";
  const { all, wires } = await load([CHANNEL, main, overlay], ["a.gain=3", "b.amp.gain=4", "b.amp.inputs.input=a.out"]);
  assert.deepEqual(all("gain"), { "a.amp": 3, "b.amp": 4 });
  assert.deepEqual(wires, ["two > a.amp", "a.amp > b.amp"]);
});

Deno.test("copies are numbered from 1, in parameters, wires and ports", async () => {
  const { all, wires, components } = await load(
    `
devices:
  level: { type: source, copies: 2, value: $index }
  amp:
    type: amplifier
    copies: 2
    description: Channel \${index}
    inputs: { input: "level.\${index}" }
    listen: { tcp: { protocol: amplifier, port: "700\${index}" } }`,
    ["amp.gain=5", "amp.2.gain=6"],
  );
  assert.deepEqual([all("value"), all("gain")], [{ "level.1": 1, "level.2": 2 }, { "amp.1": 5, "amp.2": 6 }]);
  assert.deepEqual(wires, ["level.1 > amp.1", "level.2 > amp.2"]);
  const { description, listeners } = components.get("amp.2")!;
  assert.deepEqual([description, listeners![0].port], ["Channel 2", 7002]);
});

Deno.test("parts have copies inside them and are copied themselves, and $index is the nearest one's", async () => {
  const { all, wires } = await load(`
parts:
  rack:
    params: { number: null, slots: 2 }
    devices:
      label: { type: source, copies: $slots, value: "\${number}/\${index} $$5" }
      reader: { type: sink, copies: $slots, inputs: { a: "label.\${index}", b: external.power } }
devices:
  mains: { type: source, value: on }
  rack: { type: rack, copies: 2, number: $index, slots: $index, inputs: { power: mains } }
  crate: { type: system, copies: 2, devices: { own: { type: source, value: $index, copies: 1 } } }`);
  assert.deepEqual(all("value"), {
    "mains": "on",
    "rack.1.label.1": "1/1 $5",
    "rack.2.label.1": "2/1 $5",
    "rack.2.label.2": "2/2 $5",
    "crate.1.own.1": 1,
    "crate.2.own.1": 1,
  });
  assert.deepEqual(wires.slice(-2), ["rack.2.label.2 > rack.2.reader.2", "mains > rack.2.reader.2"]);
});

Deno.test("a part's protocol names the devices inside it, and each use has its own port", async () => {
  await using served = await serve(String.raw`
parts:
  pair:
    params: { start: 0 }
    devices: { left: { type: isolated-box, value: $start }, right: { type: isolated-box } }
    listen:
      tcp:
        commands: [{ match: 'R (\d+)', set: { right.value: "{1}" }, reply: "{left.value:d} {right.value:d}" }]
devices: { a: { type: pair, port: 0 }, b: { type: pair, port: 0, start: 7 } }`);
  await (await served.connect(0)).ask("R 1\n", "0 1\r\n");
  await (await served.connect(1)).ask("R 2\n", "7 2\r\n");
});

Deno.test("a system's tags, read_only and enabled hold for the devices in it", async () => {
  const { components } = await load(`
devices:
  a: { type: system, tags: [hutch], read_only: true, devices: { x: { type: motor, tags: [own] } } }
  b: { type: system, enabled: false, devices: { x: { type: motor } } }`);
  assert.deepEqual([components.get("a.x")!.tags, components.get("a.x")!.readOnly], [["hutch", "own"], true]);
  assert.ok(components.get("b.x")!.unavailable);
});

Deno.test("any value passes through a parameter unchanged, whatever dollar signs it holds", async () => {
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }).filter((value) => value !== null).map((value) => JSON.parse(JSON.stringify(value))),
    fc.string({ unit: fc.constantFrom("$", "{", "}", "v", "index") }),
  );
  await fc.assert(
    fc.asyncProperty(value, async (value) => {
      const parts = { p: { params: { v: null }, devices: { s: { type: "source", value: "$v" } } } };
      const { all } = await load(JSON.stringify({ parts, devices: { a: { type: "p", v: value } } }));
      assert.deepEqual(all("value"), { "a.s": value });
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("each fault in a part or its use is said once, with how to mend it", async () => {
  const using = (keys: string): string => `${CHANNEL}devices: { one: { type: source, value: 1 }, a: { ${keys} } }`;
  const part = (device: string): string =>
    `parts: { p: { devices: { d: ${device} } } }
devices: { a: { type: p } }`;
  const faults: [string, RegExp][] = [
    [using("type: channel, inputs: { in: one }"), /a\.offset is missing/],
    [using("type: channel, offset: 0, gian: 1"), /no parameter "gian"[^]*"gain"/],
    [using("type: chanel"), /"channel"/],
    [using("type: channel, offset: 0"), /a\.amp reads "external\.in", but a has no such input/],
    [using("type: channel, offset: 0, inputs: { in: one, spare: none }"), /no device "none"/],
    [part("{ type: p }"), /the part p holds itself/],
    [part("{ type: source, value: $v }"), /no parameter "v"/],
    [part("{ type: source, value: $index }"), /Only a device with "copies"/],
    ["devices: { m: { type: motor, copies: 2 }, k: { type: sink, inputs: { a: m.3 } } }", /m holds: 1, 2/],
    ["devices: { m: { type: motor, copies: 0 } }", /at least 1/],
  ];
  for (const [text, expected] of faults) {
    const message = await refusalOf(text);
    assert.match(message, expected);
    assert.equal(message.match(/^test\.yaml:\d+:\d+: /gm)?.length, 1, message);
  }
});

Deno.test("vectors that multiply beyond the limit are refused", async () => {
  const text = "devices: { a: { type: system, copies: 1000, devices: { b: { type: sink, copies: 1000 } } } }";
  assert.match(await refusalOf(text), /more than 200000 components/);
});
