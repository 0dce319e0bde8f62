import assert from "node:assert/strict";
import * as fc from "fast-check";
import { completeModel } from "../../src/coupling/mod.ts";
import type { Allocation, Nodes } from "../../src/coupling/planner/allocate.ts";
import { allocate, findHosts } from "../../src/coupling/planner/mod.ts";
import { loadText, refusalOf } from "../config/load_text.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { askPeer } from "./peer.ts";

interface Part {
  readonly multiplicity?: number[];
  readonly resources?: Record<string, number>;
  readonly shares?: boolean;
}

/** A sender, its operator, a receiver and its operator. */
type Link = readonly [number, "o_i" | "o_f", number, "f_init" | "s"];

/** Components c0, c1 and so on, with a pair of ports for each link. */
function modelText(parts: readonly Part[], links: readonly Link[]): string {
  const each = (write: (part: Part, index: number) => object, prefix = "") =>
    Object.fromEntries(parts.map((part, index) => [`${prefix}c${index}`, write(part, index)]));
  const portsOf = (index: number, operator: string) =>
    links.flatMap(([from, sent, to, received], link) =>
      from === index && sent === operator || to === index && received === operator ? [`p${link}`] : []
    );
  return JSON.stringify({
    ymmsl_version: "v0.2",
    models: {
      m: {
        components: each(({ multiplicity }, index) => ({
          description: "",
          implementation: `c${index}`,
          multiplicity,
          ports: Object.fromEntries(["f_init", "o_i", "s", "o_f"].map((key) => [key, portsOf(index, key)])),
        })),
        conduits: Object.fromEntries(links.map(([from, , to], link) => [`c${from}.p${link}`, `c${to}.p${link}`])),
      },
    },
    programs: each(({ resources = { threads: 1 }, shares }) => ({
      executable: "x",
      execution_model: resources.threads ? "direct" : "openmpi",
      can_share_resources: shares,
    })),
    resources: each(({ resources = { threads: 1 } }) => resources, "m."),
  });
}

const planOf = async (text: string, nodes: Nodes): Promise<Allocation> =>
  allocate(completeModel((await loadText(text)).spec, true), nodes);

const blocksOf = ({ instances }: Allocation) =>
  Object.fromEntries(Array.from(instances, ([name, { blocks }]) => [name, blocks.map(Object.values)]));

/** Each component is called by an earlier one, follows one, or stands alone. Most of those that are called return. */
const models = fc.array(
  fc.record({
    tie: fc.constantFrom("call", "call", "follow", "follow", "beside", "none"),
    earlier: fc.nat(),
    returns: fc.constantFrom(true, true, true, false),
    widens: fc.constantFrom(false, false, true),
    resources: fc.oneof(
      { weight: 3, arbitrary: fc.integer({ min: 1, max: 4 }).map((threads) => ({ threads })) },
      { weight: 1, arbitrary: fc.integer({ min: 1, max: 7 }).map((mpi_processes) => ({ mpi_processes })) },
    ),
  }),
  { minLength: 2, maxLength: 7, size: "max" },
).map((steps) => {
  const links: Link[] = [];
  const placed: { depth: number; caller?: number }[] = [];
  for (const [index, { tie, earlier, returns, widens }] of steps.entries()) {
    const other = earlier % index;
    if (index === 0 || tie === "none") {
      placed.push({ depth: +widens });
      continue;
    }
    const wider = Math.min(2, placed[other].depth + +widens);
    const caller = tie === "call" ? other : tie === "follow" ? placed[other].caller : undefined;
    const depth = tie === "follow" && widens && earlier % 2 && wider === 2 ? 1 : wider;
    placed.push({ depth, caller });
    links.push([other, tie === "follow" ? "o_f" : "o_i", index, tie === "beside" ? "s" : "f_init"]);
    if (returns && caller !== undefined && Math.abs(placed[caller].depth - depth) < 2) {
      links.push([index, "o_f", caller, "s"]);
    }
  }
  const parts = steps.map(({ resources }, index) => ({
    resources,
    multiplicity: [3, 2].slice(0, placed[index].depth),
  }));
  return modelText(parts, links);
});

testWith({ python: "muscle" }, "each instance gets the very cores that libmuscle gives it", async () => {
  using folder = scratch();
  const machines = fc.record({ cores: fc.integer({ min: 4, max: 9 }), nodes: fc.constantFrom(0, 0, 1, 2, 3) });
  const cases = (await fc.sample(fc.tuple(models, machines), { seed: 1, numRuns: 200 }))
    .map(([text, machine], index) => ({ ...machine, text, path: folder.write(`${index}.ymmsl`, text) }));
  const answers = await askPeer("plan", cases);
  for (const [index, { text, cores, nodes }] of cases.entries()) {
    const ours = await planOf(text, nodes ? Array(nodes).fill(cores) : cores);
    assert.deepEqual(blocksOf(ours), answers[index]);
  }
});

const FOLLOW: Link = [0, "o_f", 1, "f_init"];

Deno.test("a program that cannot share keeps its cores, whichever is placed first", async () => {
  assert.deepEqual(blocksOf(await planOf(modelText([{}, {}], [FOLLOW]), 4)), { c0: [[0, [0]]], c1: [[0, [0]]] });
  for (const parts of [[{ shares: false }, {}], [{}, { shares: false }]]) {
    assert.deepEqual(blocksOf(await planOf(modelText(parts, [FOLLOW]), 4)), { c0: [[0, [0]]], c1: [[0, [1]]] });
  }
});

Deno.test("threads in MPI processes stay on a node, and whole nodes are reserved", async () => {
  const hybrid = { resources: { mpi_processes: 2, threads_per_mpi_process: 2 } };
  const whole = { resources: { nodes: 2, mpi_processes_per_node: 1 } };
  assert.deepEqual(blocksOf(await planOf(modelText([whole, hybrid, {}], []), 4)), {
    c0: [[2, [0, 1, 2, 3]], [3, [0, 1, 2, 3]]],
    c1: [[0, [1, 2]], [1, [0, 1]]],
    c2: [[0, [0]]],
  });
});

Deno.test("more threads than a node has cores is an error at the component", async () => {
  const { message } = await refusalOf(() => planOf(modelText([{ resources: { threads: 5 } }], []), 4));
  assert.match(message, /^1\.yaml:1:\d+: c0 needs 5 cores on one node, but a node has 4/);
});

Deno.test("two ensembles of 50,000 in a row share their cores, on virtual nodes and on too few real ones", async () => {
  const ensemble = { multiplicity: [50_000] };
  const text = modelText([ensemble, ensemble], [FOLLOW]);
  const { nodes, instances } = await planOf(text, 100);
  assert.equal(nodes, 500);
  assert.deepEqual(instances.get("c1[49999]")!.blocks, [{ node: 499, cores: [99] }]);
  assert.equal((await planOf(text, [10, 10])).crowded.length, 100_000 - 40);
});

Deno.test("Slurm's lists give the real nodes", () => {
  const env = { SLURM_JOB_ID: "1", SLURM_JOB_NODELIST: "a[08-10,3],b", SLURM_JOB_CPUS_PER_NODE: "4(x3),2,1" };
  assert.deepEqual(findHosts(env).map(({ name, cpus }) => `${name}:${cpus.length}`), [
    "a08:4",
    "a09:4",
    "a10:4",
    "a3:2",
    "b:1",
  ]);
});

Deno.test("plan draws the allocation, gives it as JSON, and says what is lacking", async () => {
  const parts = [{ resources: { threads: 2 } }, { multiplicity: [3] }];
  using folder = scratch({ "m.ymmsl": modelText(parts, [[0, "o_i", 1, "f_init"], [1, "o_f", 0, "s"]]) });
  const plan = (...flags: string[]) => beamtwin(["plan", folder.join("m.ymmsl"), "--cores-per-node", "2", ...flags]);
  const [json, short] = await Promise.all([plan("--json"), plan("--nodes", "1")]);
  assert.deepEqual(JSON.parse(json.stdout), {
    nodes: 2,
    instances: { c0: { 0: [0, 1] }, "c1[0]": { 0: [0] }, "c1[1]": { 0: [1] }, "c1[2]": { 1: [0] } },
  });
  assert.equal(short.stdout, "node 0\n  ██  c0\n  █▒  c1[0] … c1[2]\n4 instances on 1 node.\n");
  assert.match(short.stderr, /needs 2 nodes of 2 cores, and has 2 cores on 1\. These will compete for cores: c1\[2\]/);
});
