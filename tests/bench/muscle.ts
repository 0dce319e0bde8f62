import assert from "node:assert/strict";
import { completeModel } from "../../src/coupling/mod.ts";
import { allocate } from "../../src/coupling/planner/mod.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { example, model, muscleManager, printedBy, program, startIsolated, succeeds } from "../muscle/with_muscle.ts";
import { buildBinary } from "../support/binary.ts";
import { scratch } from "../support/scratch.ts";
import { askPeer } from "../ymmsl/peer.ts";
import { type Benchmark, leastOf } from "./benchmark.ts";

async function secondsFor(job: () => unknown): Promise<number> {
  const started = performance.now();
  await job();
  return (performance.now() - started) / 1000;
}

/** A driver that calls an ensemble of macro models, each of which calls a micro model. */
function nestedEnsemble(instances: number): string {
  const multiplicity = instances / 2;
  return model({
    driver: { ports: { o_i: "call", s: "back" } },
    macro: { ports: { f_init: "start", o_i: "call", s: "back", o_f: "end" }, multiplicity },
    micro: { ports: { f_init: "start", o_f: "end" }, multiplicity },
  }, {
    "driver.call": "macro.start",
    "macro.call": "micro.start",
    "micro.end": "macro.back",
    "macro.end": "driver.back",
  });
}

/** Reading the file and planning it on virtual nodes of 16 cores, without start-up on either side. */
export const planner: Benchmark = {
  name: "planner",
  async measure() {
    using folder = scratch();
    const pathFor = (instances: number) => folder.write(`${instances}.ymmsl`, nestedEnsemble(instances));
    const ours = (instances: number) => {
      const path = pathFor(instances);
      const plan = async () => allocate(completeModel((await prepareSpec([path], {})).spec), 16);
      return () => secondsFor(async () => assert.equal((await plan()).nodes, Math.ceil(instances / 32)));
    };
    const [small, middle, large] = await leastOf(5, ours(1000), ours(10_000), ours(100_000));
    const [theirs] = await askPeer<number>("seconds_to_plan", [{ path: pathFor(1000), cores: 16, nodes: 0 }]);
    return [{
      what: "planning 1,000 instances",
      unit: "instances/s",
      value: 1000 / small,
      against: { name: "libmuscle", value: 1000 / theirs },
      target: { atLeast: 100 },
    }, {
      what: "planning one instance among 100,000",
      unit: "µs",
      value: large / 100_000 * 1e6,
      against: { name: "among 10,000", value: middle / 10_000 * 1e6 },
      target: { atMost: 3 },
    }];
  },
};

/** The reaction-diffusion example from launch to exit. */
export const pair: Benchmark = {
  name: "muscle-pair",
  async measure() {
    using folder = scratch();
    const binary = folder.join("beamtwin");
    await buildBinary(binary);
    let runs = 0;
    const ours = async () => {
      const command = [binary, "run", example("reaction_diffusion.ymmsl")];
      const running = await startIsolated(command, folder.path, { XDG_CACHE_HOME: folder.path });
      assert.equal((await running.finished()).code, 0);
    };
    const theirs = async () =>
      assert.equal((await muscleManager(["out/configuration.ymmsl"], folder, `${++runs}`)).code, 0);
    const [value, peer] = await leastOf(7, () => secondsFor(ours), () => secondsFor(theirs));
    const against = { name: "muscle_manager", value: peer };
    return [{ what: "a MUSCLE3 pair, start to exit", unit: "s", value, against, target: { atMost: 0.5 } }];
  },
};

const CALLS = 3000;

/** One Python program is called by a device, and by another Python program. It times the calls itself. */
export const exchange: Benchmark = {
  name: "muscle-exchange",
  async measure() {
    const echo = { ports: { f_init: "in", o_f: "out" } };
    const body = 'times.append(time.perf_counter())\nit.send("out", Message(0, data=it.receive("in").data))';
    using folder = scratch({
      "echo.py": `times = []\n${program("F_INIT: in, O_F: out", body)}print((times[-1] - times[0]) / (len(times) - 1))`,
      "caller.py": program(
        "O_I: out, S: in",
        `for t in range(${CALLS}):\n    it.send("out", Message(t, data=1.0))\n    it.receive("in")`,
      ),
      "pair.ymmsl": model({ echo, caller: { ports: { o_i: "out", s: "in" } } }, {
        "caller.out": "echo.in",
        "echo.out": "caller.in",
      }),
      "echo.ymmsl": model({ echo }, {}),
      "devices.yaml": `devices:
  one: { type: source, value: 1 }
  echo: { inputs: { in: one }, period: 1 }
  sink: { type: sink, inputs: { in: echo.out } }`,
    });
    let runs = 0;
    const perCall = (...args: string[]) => async () => {
      await succeeds([...args, "--out", `${++runs}`], folder);
      return Number(printedBy("echo", folder, `${runs}`));
    };
    const [ours, theirs] = await leastOf(
      7,
      perCall("echo.ymmsl", "devices.yaml", "--until", `${CALLS}`),
      perCall("pair.ymmsl"),
    );
    const against = { name: "another Python program", value: 1 / theirs };
    return [{
      what: "a device calling a Python program",
      unit: "calls/s",
      value: 1 / ours,
      against,
      target: { atLeast: 1 },
    }];
  },
};
