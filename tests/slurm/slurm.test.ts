import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { dirname } from "node:path";
import { example, model, printedBy, program } from "../muscle/with_muscle.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin, FROM_SOURCE } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { RunningProcess } from "../support/process.ts";
import { pythonPath } from "../support/python.ts";
import { type Scratch, scratch } from "../support/scratch.ts";

const BEAMTWIN = [Deno.execPath(), ...FROM_SOURCE];
const KNIFE_EDGE = checkoutPath("examples/knife_edge");
const NAMESPACES = ["--net", "--uts", "--pid"];

const packageOf = (cases: string): Scratch =>
  scratch({ "package.json": '{ "name": "a", "version": "1", "beamtwin": "a.yaml" }', "a.yaml": `cases:\n${cases}` });

const runsOf = (json: string): { status: string; error?: string; reused: boolean }[] => JSON.parse(json).runs;

Deno.test("without Slurm, --slurm is refused", async () => {
  using folder = scratch();
  const { code, stderr } = await beamtwin(["cases", KNIFE_EDGE, "--slurm"], {
    cwd: folder.path,
    env: { PATH: folder.path },
  });
  assert.equal(code, 2);
  assert.match(stderr, /cannot run Slurm's scontrol/);
});

const programs = ["slurmctld", "slurmd", "sbatch", "munged", "nsenter", "taskset"];

testWith({ programs, root: true, namespace: true, python: "muscle" }, "on a one-node Slurm", async (t) => {
  using home = scratch();
  const cpu = /(\d+)$/m.exec(/^Cpus_allowed_list.*/m.exec(Deno.readTextFileSync("/proc/self/status"))![0])![1];
  await using daemons = new RunningProcess(
    "unshare",
    [...NAMESPACES, "--fork", "--kill-child", "--mount-proc", "bash", checkoutPath("tests/slurm/cluster.sh"), cpu],
    { cwd: home.path, timeoutMs: 600_000 },
  );
  await daemons.waitFor(/slurmd started/);
  const first = Deno.readTextFileSync(`/proc/${daemons.pid}/task/${daemons.pid}/children`).trim();
  const env = {
    SLURM_CONF: home.join("slurm.conf"),
    PATH: `${dirname(await pythonPath("muscle"))}:${Deno.env.get("PATH")}`,
  };
  /** Only a job needs the cluster's process ids, and a command that stays outside them can be sent signals. */
  const start = (folder: Scratch, ...command: string[]): RunningProcess =>
    new RunningProcess("nsenter", ["--target", first, "--net", "--uts", ...command], { cwd: folder.path, env });
  const output = async (folder: Scratch, ...command: string[]): Promise<string> => {
    const { code, stdout, stderr } = await start(folder, ...command).finished();
    assert.equal(code, 0, stderr);
    return stdout;
  };
  const queue = (): Promise<string> => output(home, "squeue", "--noheader");
  await eventually(async () => (await output(home, "sinfo", "--noheader")).includes("idle"));

  await t.step("an array, narrower than its runs, gathers the summary of a local run", async () => {
    using local = scratch();
    using remote = scratch();
    const args = [
      "cases",
      KNIFE_EDGE,
      "--mixin",
      "Counting noise",
      "--seeds",
      "1..3",
      "--out",
      "it's %a here",
      "--json",
    ];
    const [here, there] = await Promise.all([
      beamtwin(args, { cwd: local.path }),
      start(remote, ...BEAMTWIN, ...args, "--slurm").finished(),
    ]);
    assert.match(there.stderr, /^Submitted Slurm job \d+, an array of 4\.\n$/);
    assert.deepEqual([there.code, runsOf(there.stdout).map(({ status }) => status)], [0, Array(6).fill("ok")]);
    for (const file of ["it's %a here/summary.csv", "it's %a here/summary.json"]) {
      assert.equal(remote.read(file), local.read(file));
    }
    assert.equal(there.stdout, here.stdout);

    const again = await start(remote, ...BEAMTWIN, ...args, "--slurm").finished();
    assert.deepEqual([again.stderr, runsOf(again.stdout).every(({ reused }) => reused)], ["", true]);
  });

  await t.step("a run that fails, hangs or is cancelled stops no other", async () => {
    using folder = packageOf(`
  - { title: Good, configuration: { driver: { command: [sh, -c, "echo $SLURM_ARRAY_TASK_ID $BEAMTWIN_SEED"] } } }
  - { title: Bad, configuration: { driver: { command: [sh, -c, "echo no licence >&2; exit 3"] } } }
  - { title: Hangs, configuration: { driver: { command: sleep 600 }, timeout: 100 ms } }
  - { title: Cancelled, configuration: { driver: { command: [sh, -c, "scancel $SLURM_ARRAY_JOB_ID'_3'; sleep 600"] } } }`);
    const { code, stdout } = await start(folder, ...BEAMTWIN, "cases", ".", "--slurm", "--seed", "7", "--json")
      .finished();
    const [good, bad, hangs, cancelled] = runsOf(stdout);
    assert.deepEqual([code, good.status], [1, "ok"]);
    assert.equal(folder.read(globSync("out/Good*/stdout.txt", { cwd: folder.path })[0]), "0 7\n");
    assert.match(bad.error!, /exit code 3[^]*no licence/);
    assert.match(hangs.error!, /time limit of 100 ms/);
    assert.match(cancelled.error!, /Slurm ended task \d+_3 [^]*CANCELLED/);
  });

  await t.step(
    "Ctrl-C cancels the job, the next call cancels that of a killed one, and Slurm's objections are passed on",
    async () => {
      using folder = packageOf(
        '  - { title: Long, configuration: { driver: { command: [sh, -c, "touch ../began; sleep 600"] } } }',
      );
      const cases = [...BEAMTWIN, "cases", ".", "--slurm"];
      await using killed = start(folder, ...cases);
      await eventually(() => existsSync(folder.join("out/began")));
      await killed.stop("SIGKILL");
      await using interrupted = start(folder, ...cases);
      const [id] = /\d+/.exec(await interrupted.waitFor("Submitted"))!;
      assert.match(await queue(), new RegExp(`^ *${id}_.*\\n$`));
      assert.deepEqual([(await interrupted.stop()).code, await queue()], [130, ""]);
      await using tooWide = start(folder, ...cases, "--sbatch=--nodes=3");
      await tooWide.waitFor(/^warning: Slurm job \d+ waits, for the reason PartitionNodeLimit/);
      await tooWide.stop();
      const refused = await start(folder, ...cases, "--sbatch=--partition=nowhere").finished();
      assert.equal(refused.code, 1);
      assert.match(refused.stderr, /^beamtwin: sbatch failed: .*invalid partition/);
    },
  );

  await t.step("in an allocation, the planner takes Slurm's nodes and srun starts the programs", async () => {
    const body = 'print(os.environ["SLURMD_NODENAME"], "SLURM_STEP_ID" in os.environ, os.environ["MUSCLE_BIND_LIST"])';
    using folder = scratch({
      "a.py": program("", body),
      "a.ymmsl": model({ a: {} }, {}, { resources: { a: { threads: 1 } } }),
    });
    const plan = await output(folder, "salloc", "-n3", ...BEAMTWIN, "plan", example("ensemble.ymmsl"), "--json");
    const cores = Object.values(JSON.parse(plan).instances).flatMap((nodes) => Object.values(nodes!).flat());
    assert.equal(Math.max(...cores), 2);
    await output(folder, "salloc", "-n1", ...BEAMTWIN, "run", "a.ymmsl");
    assert.equal(printedBy("a", folder), `node1 True ${cpu}\n`);
    // Slurm counts four CPUs, and a step may use one.
    await output(folder, "salloc", "-n4", ...BEAMTWIN, "run", "a.ymmsl", "--out", "wide");
    assert.equal(printedBy("a", folder, "wide"), `node1 True ${cpu}\n`);

    await output(
      folder,
      "sbatch",
      "-n2",
      "--wrap",
      [...BEAMTWIN, "run", example("reaction_diffusion.ymmsl"), "--out", "pair", "; echo $? >code"].join(" "),
    );
    await eventually(() => existsSync(folder.join("code")) && folder.read("code"));
    assert.equal(folder.read("code"), "0\n");
    // Each of 400 small steps takes 0.25% away.
    assert.ok(Math.abs(Number(/total (\S+)/.exec(printedBy("macro", folder, "pair"))![1]) - 0.9975 ** 400) < 1e-12);
  });
});
