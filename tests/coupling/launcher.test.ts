import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { claimRunFolder } from "../../src/coupling/launch/run_folder.ts";
import { describeExit, Launcher, prepareLaunch } from "../../src/coupling/launch/mod.ts";
import type { Program, Seat } from "../../src/coupling/launch/program.ts";
import { checkoutPath } from "../support/checkout.ts";
import { testWith } from "../support/needs.ts";
import { RunningProcess } from "../support/process.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { isAlive } from "./processes.ts";
import { eventually } from "../support/eventually.ts";

/** What a program prints, started from the folder as the instance "a b". */
async function printed(folder: Scratch, program: Program, seat?: Seat): Promise<string> {
  const launcher = new Launcher();
  const home = Deno.makeTempDirSync({ dir: folder.path, prefix: "a b" });
  const { exited, log } = launcher.launch(prepareLaunch({ folder: folder.path, ...program }, home, {}, seat));
  const exit = await exited;
  await launcher.stop();
  return exit.code === 0 ? Deno.readTextFileSync(`${home}/stdout.txt`) : describeExit(exit, log);
}

function tool(folder: Scratch, name: string, script: string): void {
  Deno.chmodSync(folder.write(name, `#!/bin/sh\n${script}\n`), 0o755);
}

Deno.test("arguments are shell text, and variables, environments and modules are not", async () => {
  using folder = scratch({ "$(touch x)/bin/activate": "export ACTIVE=yes" });
  const env = { A: "$(touch x); `b` 'c'", "+PATH": `:${folder.path}` };
  tool(folder, "module", 'echo "$2"');
  const program = { executable: "echo", args: ['"$A"', "$ACTIVE $((1 + 2))"], env, modules: "gcc/12 `id`;$ACTIVE" };
  assert.equal(
    await printed(folder, { ...program, virtual_env: "./$(touch x)" }),
    "gcc/12\n`id`;\n$(touch x); `b` 'c' yes 3\n",
  );
});

Deno.test("a program and a source file are found beside the file that names them", async () => {
  using folder = scratch({ "model.sh": 'echo "$1 in ${PWD##*/}"' });
  tool(folder, "my tools/solve", "echo solved");
  assert.equal(await printed(folder, { executable: "my tools/solve" }), "solved\n");
  assert.equal(await printed(folder, { executable: "sh", args: "-e model.sh model.sh" }), "model.sh in workdir\n");
});

Deno.test("a script runs under its own interpreter, and a login environment starts bare", async () => {
  using folder = scratch();
  assert.equal(await printed(folder, { script: ["#!/usr/bin/env -S sed 1d", "as it is"] }), "as it is\n");
  assert.equal(await printed(folder, { script: "echo {1..3}" }), "1 2 3\n");
  const env = { HOME: folder.path };
  folder.write(".profile", "export FROM_PROFILE=1; cd /");
  const args = "$FROM_PROFILE ${PWD##*/} ${NO_COLOR-bare}";
  assert.equal(await printed(folder, { executable: "echo", args, base_env: "login", env }), "1 workdir bare\n");
});

Deno.test("a failure is told with its exit code and last lines", async () => {
  using folder = scratch();
  assert.match(await printed(folder, { executable: "no-such-solver" }), /exit code 127.*\n.*no-such-solver: not found/);
  assert.match(await printed(folder, { script: "seq 5000 >&2; kill -SEGV $$" }), /SIGSEGV.*\n {2}\| 4981\n[^]*5000$/);
});

Deno.test("Intel MPI and srun are told the planned hosts and CPUs", async () => {
  using folder = scratch();
  for (const name of ["mpirun", "srun"]) {
    tool(
      folder,
      `bin/${name}`,
      '/usr/bin/printf "%s\\n" "$*${I_MPI_PIN_DOMAIN:+ $I_MPI_PIN_DOMAIN}"; cat "$MUSCLE_RANKFILE"',
    );
  }
  const program = { executable: "solver", env: { PATH: `${folder.join("bin")}:/usr/bin:/bin` } };
  const ranks = [{ host: "n1", cpus: [0, 1] }, { host: "n1", cpus: [2, 3] }, { host: "n2", cpus: [64, 65] }];
  const seat = { ranks, threads: 2, pinned: true };
  assert.match(
    await printed(folder, { ...program, execution_model: "intelmpi" }, seat),
    /^-n 3 -machinefile .*rankfile solver \[0x3,0xc,0x30000000000000000\]\nn1:2\nn2:1\n$/,
  );
  assert.equal(
    await printed(folder, { ...program, execution_model: "srunmpi" }, seat),
    "-n 3 -m arbitrary --overlap --cpu-bind=mask_cpu:0x3,0xc,0x30000000000000000 solver\nn1\nn1\nn2\n",
  );
  const { command } = prepareLaunch(program, folder.join("far"), {}, { ...seat, ranks: [ranks[2]], inJob: true });
  assert.deepEqual([command[0], command[5]], ["srun", "--nodelist=n2"]);
});

testWith({ programs: ["taskset"] }, "a pinned program runs on its CPUs alone", async () => {
  using folder = scratch();
  const seat = { ranks: [{ host: hostname(), cpus: [0] }], threads: 1, pinned: true };
  const program = { executable: "grep", args: "Cpus_allowed_list /proc/self/status" };
  assert.match(await printed(folder, program, seat), /:\s+0\n$/);
});

/** Leaves a child in a process group of its own, as mpirun does, and neither heeds SIGTERM. */
const STUBBORN = "trap '' TERM; set -m; sleep 600 & echo $$ $! >pids.new; mv pids.new pids; sleep 600";

Deno.test("no process outlives a launcher that is stopped, or one that is killed", async () => {
  using folder = scratch();
  const launcher = new Launcher();
  const { exited } = launcher.launch(prepareLaunch({ script: STUBBORN }, folder.join("stopped")));
  const source = `import { Launcher, prepareLaunch } from "${checkoutPath("src/coupling/launch/mod.ts")}";
    new Launcher().launch(prepareLaunch({ script: ${JSON.stringify(STUBBORN)} }, "killed"));`;
  const args = ["run", "-A", "-c", checkoutPath("deno.json"), folder.write("parent.ts", source)];
  await using parent = new RunningProcess(Deno.execPath(), args, { cwd: folder.path });
  const files = ["stopped", "killed"].map((name) => folder.join(name, "workdir/pids"));
  await eventually(() => files.every(existsSync));
  const [stopped, killed] = files.map((file) => Deno.readTextFileSync(file).split(" ").map(Number));
  assert.ok([...stopped, ...killed].every(isAlive));

  parent.signal("SIGKILL");
  await launcher.stop();
  assert.deepEqual(await exited, { code: 137, signal: "SIGKILL", stopped: true });
  assert.ok(!stopped.some(isAlive));
  await eventually(() => !killed.some(isAlive));
});

Deno.test("each run has a folder of its own", () => {
  using folder = scratch();
  const folders = [1, 2, 3].map(() => claimRunFolder(folder.join("out"), "m"));
  assert.equal(folders[0], folder.join("out"));
  assert.match(folders[1], /out\/run_m_\d{8}_\d{6}$/);
  assert.equal(new Set(folders).size, 3);
});
