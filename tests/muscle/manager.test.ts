import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { besidePrefix } from "../support/offline.ts";
import { outputOf } from "../support/process.ts";
import { pythonPath } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import {
  example,
  model,
  MUSCLE,
  muscleManager,
  olderMuscle,
  printedBy,
  program,
  run,
  startBeamtwin,
  succeeds,
} from "./with_muscle.ts";

const PAIR = example("reaction_diffusion.ymmsl");

testWith(MUSCLE, "a macro-micro pair gives muscle_manager's numbers", async (t) => {
  using folder = scratch();
  await succeeds([PAIR], folder);
  const whole = printedBy("macro", folder);
  // Diffusion keeps the total, and each of 400 small steps takes 0.25% away.
  assert.ok(Math.abs(Number(/total (\S+)/.exec(whole)![1]) - 0.9975 ** 400) < 1e-12, whole);

  await t.step("from the configuration that the run leaves", async () => {
    assert.equal((await muscleManager(["out/configuration.ymmsl"], folder, "theirs")).code, 0);
    assert.equal(printedBy("macro", folder, "theirs"), whole);
    const layout = (out: string) => globSync("instances/**", { cwd: folder.join(out) }).sort();
    assert.deepEqual(layout("out"), layout("theirs"));
  });

  await t.step("under each older libmuscle", async () => {
    for (const version of ["0.10.0", "0.9.1"] as const) {
      await succeeds([PAIR, "--out", version], folder, { PYTHONPATH: await olderMuscle(version) });
      assert.equal(printedBy("macro", folder, version), whole);
      assert.equal(globSync(`${version}/snapshots/*.ymmsl`, { cwd: folder.path }).length, 3);
    }
  });

  await t.step("after a crash, with either manager resuming from the other's snapshots", async () => {
    const source = Deno.readTextFileSync(example("diffusion.py"));
    // It fails past 1.2 s unless it has resumed, and says where it started.
    const crashing = source.replace("t += dt", "t += dt\n        assert t < 1.2 or 'saved' in dir()")
      .replace("saved.data.array", "saved.data.array\n        print(f'from {t:.1f}')");
    const text = folder.read("out/configuration.ymmsl").replace(
      example("diffusion.py"),
      folder.write("crash.py", crashing),
    );
    const file = folder.write("crash.ymmsl", text);
    const [ours, theirs] = await Promise.all([run([file, "--out", "a"], folder), muscleManager([file], folder, "b")]);
    assert.deepEqual([ours.code, theirs.code], [1, 1]);
    assert.match(ours.stderr, /beamtwin: macro ended with exit code 1\. [^]*\| AssertionError\nStopped: micro\.\n$/);
    const newest = globSync("a/snapshots/*.ymmsl", { cwd: folder.path }).sort().at(-1)!;
    await Promise.all([
      muscleManager([file, newest], folder, "c"),
      succeeds(["--resume", "a"], folder),
      succeeds([file, "--resume", "b", "--out", "d"], folder),
    ]);
    for (const out of ["c", "a/run_*", "d"]) assert.equal(printedBy("macro", folder, out), `from 1.0\n${whole}`, out);
  });
});

testWith(MUSCLE, "an ensemble, each member with settings of its own, gives muscle_manager's numbers", async () => {
  using folder = scratch();
  await succeeds([example("ensemble.ymmsl")], folder);
  assert.equal((await muscleManager(["out/configuration.ymmsl"], folder, "theirs")).code, 0);
  assert.equal(printedBy("sweep", folder), printedBy("sweep", folder, "theirs"));
  assert.match(printedBy("sweep", folder), /^k 0.5 leaves 0.6064.*\nk 1.0 leaves 0.3676.*\nk 2.0 leaves 0.1350.*\n$/);
});

testWith(MUSCLE, "ports left to the programs, multicast, typed settings and logs all work", async () => {
  const echo = program(
    "F_INIT: in, O_F: out",
    'it.send("out", Message(0, data=it.receive("in").data + it.get_setting("add", "int")))',
  );
  using folder = scratch({
    "m.ymmsl": model({ a: {}, b: {}, c: {} }, { "a.out": ["b.in", "c.in"], "b.out": "a.b", "c.out": "a.c" }),
    "s.ymmsl": "ymmsl_version: v0.2\nsettings: { add: 1, c.add: 2, one: 1.0, ints: [1], rows: [[1.0]], no: no }",
    "a.py": program(
      "O_I: out, S: b c",
      `it.send("out", Message(0, data=10))
print(it.receive("b").data, it.receive("c").data, *(repr(it.get_setting(name)) for name in "one ints rows no".split()))
import logging; logging.warning("all is well")`,
    ),
    "b.py": echo,
    "c.py": echo,
  });
  await succeeds(["m.ymmsl", "s.ymmsl"], folder);
  assert.equal(printedBy("a", folder), "11 12 1.0 [1] [[1.0]] 'no'\n");
  assert.match(folder.read("out/muscle3_manager.log"), /^a +\S+ \S+ WARNING all is well$/m);
});

testWith({ ...MUSCLE, programs: ["mpirun"] }, "a program started by mpirun gets its planned ranks", async () => {
  const rank =
    'print(os.environ["OMPI_COMM_WORLD_RANK"], os.environ["OMPI_COMM_WORLD_SIZE"], sorted(os.sched_getaffinity(0)))';
  const implementations = { a: { executable: "python3", args: "a.py", execution_model: "openmpi" } };
  using folder = scratch({
    "m.ymmsl": model({ a: {} }, {}, { implementations, resources: { a: { mpi_processes: 3 } } }),
    // As in libmuscle's MPI programs, the first rank alone talks to the manager.
    "a.py": `import os\n${rank}\nif os.environ["OMPI_COMM_WORLD_RANK"] != "0": raise SystemExit\n${
      program("", "pass")
    }`,
  });
  const env = {
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    PYTHONUNBUFFERED: "",
    OMPI_MCA_oob_tcp_if_include: "lo",
  };
  const ranks = (out: string) => printedBy("a", folder, out).trim().split("\n").sort();
  await succeeds(["m.ymmsl"], folder, env);
  assert.deepEqual(ranks("out").map((line) => line.slice(0, 3)), ["0 3", "1 3", "2 3"]);
  await succeeds(["m.ymmsl", "--pin", "--out", "pinned"], folder, env);
  const planned = folder.read("pinned/instances/a/rankfile").match(/(?<=slot=)\d+/g)!;
  assert.deepEqual(ranks("pinned"), planned.map((cpu, rank) => `${rank} 3 [${cpu}]`));
});

testWith(
  { ...MUSCLE, programs: ["nsenter"] },
  "an instance is started by hand, and the API shows each one's state",
  async () => {
    using folder = scratch({
      "m.ymmsl": Deno.readTextFileSync(PAIR).replace(
        "executable: python3, args: diffusion.py",
        "execution_model: manual",
      )
        .replace("reaction.py", example("reaction.py")),
    });
    await using running = await startBeamtwin(["run", "m.ymmsl", "--serve", "8080", "--manager", "9000"], folder);
    const flags = (await running.waitFor("Start macro with: ")).split(" ").slice(3);
    assert.equal(flags[0], "--muscle-manager=tcp:127.0.0.1:9000");
    const [nsenter, ...beside] = besidePrefix(running.pid);
    const python = async (...args: string[]) =>
      await outputOf(nsenter, [...beside, await pythonPath("muscle"), ...args]);
    const states = async (): Promise<string> => {
      const script =
        "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8080); c.request('GET', '/api/status'); print(c.getresponse().read().decode())";
      const { programs } = JSON.parse(await python("-c", script));
      return programs.map(({ name, state }: Record<string, string>) => `${name} ${state}`).join();
    };
    await eventually(async () => await states() === "macro awaited,micro running");
    assert.match(await python(example("diffusion.py"), ...flags), /^total 0\.367/);
    await eventually(async () => await states() === "macro done,micro done");
  },
);

testWith(MUSCLE, "an ensemble's snapshots are matched slot by slot, and it resumes from them", async () => {
  const checkpoints = { simulation_time: [{ at: 2 }] };
  using folder = scratch({
    "m.ymmsl": model({ a: {}, b: { multiplicity: 2 } }, { "a.out": "b.in", "b.out": "a.in" }, { checkpoints }),
    "a.py": program(
      "O_I: out[], S: in[]",
      `if it.resuming(): t, x = it.load_snapshot().data
if it.should_init(): t, x = 0, [1, 10]
print(t)
while t < 4:
    for slot in (0, 1): it.send("out", Message(t, data=x[slot]), slot)
    t, x = t + 1, [it.receive("in", slot).data for slot in (0, 1)]
    if it.should_save_snapshot(t): it.save_snapshot(Message(t, data=[t, x]))
print(x)
it.should_save_final_snapshot()`,
      "USES_CHECKPOINT_API",
    ),
    "b.py": program(
      "F_INIT: in, O_F: out",
      'it.send("out", Message(0, data=2 * it.receive("in").data))',
      "KEEPS_NO_STATE_FOR_NEXT_USE",
    ),
  });
  await succeeds(["m.ymmsl"], folder);
  const [file, ...others] = globSync("out/snapshots/*", { cwd: folder.path });
  assert.deepEqual(others, []);
  await succeeds(["m.ymmsl", "--resume", file, "--out", "again"], folder);
  assert.deepEqual([printedBy("a", folder), printedBy("a", folder, "again")], ["0\n[16, 160]\n", "2\n[16, 160]\n"]);
});

testWith(MUSCLE, "programs that take their ports from the model get its filters and timelines", async () => {
  const loop = (more: string) =>
    `x = 1\nfor t in range(3):\n    it.send("out", Message(t, data=x))\n    x += it.receive("in").data${more}\nprint(x)`;
  using folder = scratch({
    "m.ymmsl": `ymmsl_version: v0.2
models:
  m:
    components:
      k: { description: "", ports: { o_f: out }, implementation: k }
      a: { description: "", ports: { timeline x: { o_i: out, s: in } }, implementation: a }
      b: { description: "", ports: { o_i: out, s: in k }, implementation: b }
    matching_timelines: { a.x: b }
    conduits: { k.out: repeat b.k, a.out: b.in, b.out: a.in }
programs:
${["k", "a", "b"].map((name) => `  ${name}: { executable: python3, args: ${name}.py }`).join("\n")}`,
    "k.py": program("", 'it.send("out", Message(0, data=5))'),
    "a.py": program("", loop("")),
    "b.py": program("", loop(' + it.receive("k").data')),
  });
  await succeeds(["m.ymmsl"], folder);
  assert.deepEqual([printedBy("a", folder), printedBy("b", folder)], ["23\n", "28\n"]);
});

testWith(MUSCLE, "a run ends by itself where last leads onto the outermost timeline", async () => {
  using folder = scratch({
    "m.ymmsl": `ymmsl_version: v0.2
models:
  m:
    components:
      a: { description: "", ports: { o_i: out, o_f: end }, implementation: a, multiplicity: 2 }
      b: { description: "", ports: { f_init: final end }, implementation: b }
    conduits: { a.out: last b.final, a.end: b.end }
programs: { a: { executable: python3, args: a.py }, b: { executable: python3, args: b.py } }
settings: { "a[0].x": 1, "a[1].x": 10 }`,
    "a.py": program(
      "O_I: out, O_F: end",
      'for t in range(4):\n    it.send("out", Message(t, data=t * it.get_setting("x")))\nit.send("end", Message(4, data=7))',
    ),
    "b.py": program(
      "F_INIT: final[] end[]",
      'print([it.receive(port, slot).data for port in ("final", "end") for slot in (0, 1)])',
    ),
  });
  await succeeds(["m.ymmsl"], folder);
  assert.equal(printedBy("b", folder), "[3, 30, 7, 7]\n");
});
