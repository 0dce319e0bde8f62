import assert from "node:assert/strict";
import { globSync } from "node:fs";
import * as fc from "fast-check";
import type { ConfigFile } from "../../src/config/mod.ts";
import { defineDevice, z } from "../../src/mod.ts";
import type { Answer, Remote, Request } from "../../src/kernel/mod.ts";
import { decode, Dispatcher, encode, Share } from "../../src/kernel/split/mod.ts";
import { type PeerEvent, Post } from "../../src/simulation/kafka/post.ts";
import { prepareSpec, Simulation, Trace } from "../../src/simulation/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";

/** It shows all that an update can depend on, and now and then sends nothing, the same again, or NaN. */
const mixer = (type: string, delays: boolean) =>
  defineDevice({
    type,
    delays,
    params: z.object({ period: z.number(), gain: z.number().default(1) }),
    settings: ["gain"],
    inputs: { a: z.number().default(0), b: z.number().default(0) },
    outputs: { value: z.number(), list: z.unknown() },
    signals: { offset: { schema: z.number(), writable: true } },
    state: () => ({ offset: 0, held: 0, at: -1 }),
    update({ params, state, inputs, outputs, random, time, elapsed, wakeIn }): void {
      const draw = random.uniform();
      const sum = (params.gain * (inputs.a + 2 * inputs.b) + state.offset + elapsed + Math.floor(3 * draw)) % 5;
      if (draw < 0.85 && !(delays && state.at === time)) outputs.value = delays ? state.held : sum;
      if (draw < 0.5) outputs.list = draw < 0.2 ? outputs.list : [NaN, inputs.a];
      Object.assign(state, { held: (state.held + sum) % 7, at: time });
      if (params.period > 0 && (time === 0 || draw < 0.9)) wakeIn(params.period);
    },
  });
const devices = [mixer("mixer", false), mixer("lagger", true)];

interface Course {
  /** The process of the component of each rank; in one process with no messages if left out. */
  readonly processOf?: (rank: number) => number;
  /** Whether the process is lost, and replaced, in place of the run's nth answer. */
  readonly isLost?: (answer: number) => boolean;
  readonly until: number;
  readonly halfway?: (simulation: Simulation) => void;
}

/** The trace, and the order in which processes were asked and awaited. */
async function traceOf(
  file: ConfigFile,
  { processOf, isLost, until, halfway }: Course,
): Promise<{ trace: string[]; talk: string[] }> {
  const { spec, types } = await prepareSpec([file], { devices });
  using folder = scratch();
  const simulation = new Simulation(spec, { types, out: folder.path });
  const [trace, talk]: string[][] = [[], []];
  const all = Array.from(simulation.kernel.components.values(), ({ rank }) => rank);
  let answers = 0;
  const remotes = Array.from(Map.groupBy(all, processOf ?? Number), ([process, ranks]): Remote => {
    let share = new Share(spec, types);
    let request: string;
    return {
      ranks,
      ask(asked): void {
        talk.push(`ask ${process}`);
        request = encode(asked);
      },
      answer(): Answer | undefined {
        talk.push(`await ${process}`);
        if (isLost?.(answers++)) return void (share = new Share(spec, types));
        return decode(encode(share.answer(decode<Request>(request))));
      },
    };
  });
  if (processOf) simulation.kernel.delegate(Dispatcher.over(remotes, spec.seed));
  Trace.follow(simulation.kernel, (line) => trace.push(line));
  await simulation.startScans(spec.scans);
  await simulation.run({ until: until / 2 });
  halfway?.(simulation);
  await simulation.run({ until });
  simulation.activeScan?.abort("enough");
  return { trace, talk };
}

const fileOf = (config: object): ConfigFile => ({ name: "a.yaml", text: JSON.stringify(config) });

Deno.test("however a system with loops, writes and faults is split, and whenever a process is replaced, its trace is that of one process", async () => {
  const node = fc.record({
    lags: fc.boolean(),
    period: fc.constantFrom(0, 2, 3, 6),
    sources: fc.array(fc.nat(), { maxLength: 2 }),
    process: fc.nat(2),
  });
  const property = fc.asyncProperty(fc.array(node, { minLength: 2, maxLength: 9 }), fc.nat(), async (nodes, pick) => {
    const entries = nodes.map(({ lags, period, sources }, index) => {
      // Only a lagger may read those after it.
      const reach = lags ? nodes.length : index;
      const wires = reach > 0 ? sources.map((source, slot) => ["ab"[slot], `d${source % reach}.value`]) : [];
      return [`d${index}`, { type: lags ? "lagger" : "mixer", period, inputs: Object.fromEntries(wires) }];
    });
    const [held, written] = [pick % nodes.length, (pick >> 4) % nodes.length];
    const faults = [{ kind: "force", target: `d${held}.value`, value: 4, at: "5 ns", for: "9 ns" }];
    const file = fileOf({ devices: Object.fromEntries(entries), faults });
    const halfway = ({ signals }: Simulation): void => {
      signals.get(`d${written}.offset`).write(2);
      signals.get(`d${held}.gain`).write(3);
    };
    const { trace } = await traceOf(file, { until: 40, halfway });
    for (const isLost of [undefined, (answer: number) => (answer + pick) % (2 + pick % 7) === 0]) {
      const split = await traceOf(file, { until: 40, halfway, isLost, processOf: (rank) => nodes[rank].process });
      assert.deepEqual(split.trace, trace);
    }
  });
  // The second waits for another process, and must still read the third as it was before the tick.
  const overtaken = [
    { lags: false, period: 2, sources: [], process: 1 },
    { lags: true, period: 0, sources: [0, 2], process: 0 },
    { lags: true, period: 2, sources: [2], process: 0 },
  ];
  await fc.assert(property, { seed: 1, numRuns: 120, examples: [[overtaken, 0]] });
});

Deno.test("a chain in one process takes one message, and processes that need not wait for each other work at once", async () => {
  const link = (source?: string): object => ({
    type: "mixer",
    period: 0,
    inputs: source ? { a: `${source}.value` } : {},
  });
  const file = fileOf({ devices: { a: link(), b: link("a"), c: link("b"), d: link(), e: link("d"), f: link("c") } });
  const { talk } = await traceOf(file, { until: 0, processOf: (rank) => Number(rank >= 3) });
  assert.deepEqual(talk, ["ask 0", "ask 1", "await 0", "await 1", "ask 1", "await 1"]);
});

Deno.test("any number of wires from one process to another take two round trips a tick", async () => {
  const pairs = [0, 1, 2, 3, 4].flatMap((index) => [
    [`from${index}`, { type: "random", period: "1 ns" }],
    [`to${index}`, { type: "sink", inputs: { input: `from${index}.output` } }],
  ]);
  const { talk } = await traceOf(fileOf({ devices: Object.fromEntries(pairs) }), {
    until: 2,
    processOf: (rank) => rank % 2,
  });
  assert.deepEqual(talk.slice(-8), Array(2).fill(["ask 0", "await 0", "ask 1", "await 1"]).flat());
});

async function assertSplitsAlike(file: string): Promise<void> {
  const { trace } = await traceOf(file, { until: 2e9 });
  assert.deepEqual((await traceOf(file, { until: 2e9, processOf: (rank) => rank % 2 })).trace, trace, file);
}

Deno.test("the examples give the same trace when they are split", async () => {
  for (const name of ["demo", "faults", "parts", "ophyd_async_demo", "tickit_shutter"]) {
    await assertSplitsAlike(checkoutPath(`examples/${name}.yaml`));
  }
});

testWith({ corpus: true }, "tickit's own files give the same trace when they are split", async () => {
  const files = globSync(corpusPath("tickit/tickit{,-devices}/examples/configs/**/*.yaml"))
    // This one has an input without a wire, and is refused.
    .filter((file) => !file.endsWith("synchrotron_topup.yaml"));
  assert.ok(files.length > 10);
  for (const file of files) await assertSplitsAlike(file);
});

/** Two posts, and the records between them that are still to be delivered. */
function pair(): { posts: Post[]; events: PeerEvent[][]; records: string[]; ids: string[] } {
  const [events, records]: [PeerEvent[][], string[]] = [[[], []], []];
  const posts = events.map((told) => new Post("", (_, record) => records.push(record), (event) => told.push(event), 0));
  return { posts, events, records, ids: posts.map((post) => JSON.parse(post.beat()).from) };
}

Deno.test("messages arrive once and in order, however their records are lost, doubled and mixed up", () => {
  const fates = fc.array(fc.record({ pick: fc.nat(), copies: fc.nat(2) }), { maxLength: 30 });
  const property = fc.property(fc.array(fc.string({ unit: "binary" })), fates, fc.string(), (bodies, fates, junk) => {
    const { posts: [sender, receiver], events, records, ids } = pair();
    for (const body of bodies) sender.send(ids[1], "topic", body, 0);
    receiver.receive(junk, 0);
    for (const { pick, copies } of fates) {
      const taken = records.splice(pick % (records.length || 1), 1);
      for (let copy = 0; copy < copies; copy++) taken.forEach((record) => receiver.receive(record, 0));
    }
    sender.receive(receiver.beat(), 5000);
    for (const record of records) receiver.receive(record, 5000);
    sender.receive(receiver.beat(), 5000);
    assert.deepEqual(events[1], bodies.map((body) => ({ from: ids[0], body })));
    assert.equal(sender.waitingSince, Infinity);
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("a peer is lost after five silent seconds, but not for the broker's silence", () => {
  for (const [outage, expected] of [[0, 5500], [60_000, 80_500]]) {
    const { posts: [post], events: [events], ids } = pair();
    post.send(ids[1], "topic", "", 0);
    let now = outage;
    while (events.length === 0) post.receive(post.beat(), now += 500);
    assert.deepEqual([events, now], [[{ lost: ids[1] }], expected]);
  }
});

Deno.test("a process that has been given up while it was suspended learns so from the next beat", () => {
  const { posts: [scheduler, process], events, records, ids } = pair();
  process.send(ids[0], "topic", "offer", 0);
  scheduler.receive(records[0], 0);
  process.receive(scheduler.beat(), 0);
  for (let now = 500; now <= 6000; now += 500) scheduler.receive(scheduler.beat(), now);
  assert.deepEqual(events[1], []);
  process.receive(scheduler.beat(), 6000);
  assert.deepEqual(events[1], [{ lost: ids[0] }]);
});
