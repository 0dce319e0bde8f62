import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { LaunchRequest } from "./launcher.ts";
import { type Program, type Rank, type Seat, usesMpi } from "./program.ts";

type Env = Record<string, string>;

/** An interpreter's first argument, which may lie beside the file that names it. */
const SOURCE_FILE = /^((?:-\S+\s+|run\s+)*)([\w.+][\w./+-]*\.(?:py|jl|R|m|sh|js|mjs|ts|rb|pl|lua|jar))(?=\s|$)/;

/** One word for a shell, in quotes if it needs them. */
export function shellWord(text: string): string {
  return /^[\w/.,:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** One word in which `~`, `$NAME` and `${NAME}` are expanded, and nothing is run. */
function expanded(text: string): string {
  const escaped = text.replace(/\$\{\w+\}|\$\w+|(["\\`$])/g, (all, special) => special ? `\\${special}` : all);
  return `"${escaped.replace(/^~(?=\/|$)/, "$HOME")}"`;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function baseEnvironment(kind: Program["base_env"]): Env {
  const env = Deno.env.toObject();
  if (kind === "login") {
    // Without Slurm's variables, srun would ask for a job of its own.
    return Object.fromEntries(
      Object.entries(env).filter(([name]) => /^(HOME|LOGNAME|SHELL|TERM|USER|SLURM_\w+)$/.test(name)),
    );
  }
  if (kind !== "clean" || !env.VIRTUAL_ENV) return env;
  const { VIRTUAL_ENV, VIRTUAL_ENV_PROMPT: _, _OLD_VIRTUAL_PYTHONHOME: home, ...rest } = env;
  const PATH = (env.PATH ?? "").split(":").filter((folder) => folder !== join(VIRTUAL_ENV, "bin")).join(":");
  return { ...rest, PATH, ...home && { PYTHONHOME: home } };
}

const mask = ({ cpus }: Rank): string => cpus.reduce((bits, cpu) => bits | 1n << BigInt(cpu), 0n).toString(16);

/** The words before the program, and what they need in the environment and in the rank file. */
function placement(
  program: Program,
  { ranks, pinned }: Seat,
  file: string,
): { start: string; env?: Env; file?: string } {
  const masks = ranks.map((rank) => `0x${mask(rank)}`).join(",");
  const lines = (line: (rank: Rank, index: number) => string): string => `${ranks.map(line).join("\n")}\n`;
  switch (program.execution_model) {
    case "openmpi": {
      const start = "mpirun -np $MUSCLE_MPI_PROCESSES --oversubscribe";
      if (!pinned) return { start };
      return {
        start: `${start} --rankfile "$MUSCLE_RANKFILE" --use-hwthread-cpus --bind-to hwthread`,
        env: { OMPI_MCA_plm_slurm_args: "--overlap" },
        file: lines(({ host, cpus }, index) => `rank ${index}=${host} slot=${cpus}`),
      };
    }
    case "intelmpi": {
      const start = "mpirun -n $MUSCLE_MPI_PROCESSES";
      if (!pinned) return { start };
      return {
        start: `${start} -machinefile "$MUSCLE_RANKFILE"`,
        env: { I_MPI_JOB_RESPECT_PROCESS_PLACEMENT: "off", I_MPI_PIN_DOMAIN: `[${masks}]` },
        file: Array.from(Map.groupBy(ranks, ({ host }) => host), ([host, all]) => `${host}:${all.length}\n`).join(""),
      };
    }
    case "srunmpi":
      return {
        start: `srun -n $MUSCLE_MPI_PROCESSES -m arbitrary --overlap --cpu-bind=mask_cpu:${masks}`,
        env: { SLURM_HOSTFILE: file },
        file: lines(({ host }) => host),
      };
    default:
      return {
        start: pinned ? '$(command -v taskset >/dev/null && echo taskset "$MUSCLE_BIND_MASK")' : "",
        env: { MUSCLE_BIND_LIST: ranks[0].cpus.join(), MUSCLE_BIND_MASK: mask(ranks[0]).toUpperCase() },
      };
  }
}

/** The program with what lies in its `folder` named in full, so that it means the same from anywhere. */
export function locateBeside(program: Program): Program {
  const { executable, args, virtual_env, folder = "." } = program;
  const beside = (path: string): string | undefined => {
    const full = resolve(folder, path);
    return isFile(full) ? shellWord(full) : undefined;
  };
  const located = (all: string, flags: string, path: string): string => beside(path) ? flags + beside(path) : all;
  return {
    ...program,
    executable: executable?.includes("/") && beside(executable) || executable,
    args: args && [args].flat().join(" ").trim().replace(SOURCE_FILE, located),
    virtual_env: virtual_env && (/^[~$]/.test(virtual_env) ? virtual_env : resolve(folder, virtual_env)),
  };
}

function scriptFor(program: Program, start: string, workdir: string): string {
  const { script, executable, args, modules = [], virtual_env: environment, base_env } = locateBeside(program);
  if (script !== undefined) {
    const text = [script].flat().join("\n");
    return `${text.startsWith("#!") ? "" : "#!/bin/bash\n"}${text}\n`;
  }
  return [
    "#!/bin/bash",
    ...base_env === "login"
      ? [
        'for file in /etc/environment /etc/profile; do [ -f "$file" ] && . "$file"; done',
        'for file in ~/.bash_profile ~/.bash_login ~/.profile; do [ -f "$file" ] && { . "$file"; break; }; done',
        `cd ${shellWord(workdir)}`,
      ]
      : [],
    ...base_env === "clean" ? ["! type module >/dev/null 2>&1 || module purge"] : [],
    ...[modules].flat().flatMap((names) => names.match(/\S+/g) ?? []).map((one) =>
      `module load ${expanded(one)} || exit`
    ),
    ...environment ? [`. ${expanded(`${environment}/bin/activate`)} || exit`] : [],
    `${["exec", start, executable, args].filter(Boolean).join(" ")}\n`,
  ].join("\n");
}

/**
 * Fills an instance's folder with its start script and working folder, and says how to launch it.
 * `variables` tell the program who it is. The program's own `env` goes over them.
 */
export function prepareLaunch(program: Program, folder: string, variables: Env = {}, seat?: Seat): LaunchRequest {
  const [cwd, scriptFile, rankFile] = ["workdir", "run_script.sh", "rankfile"].map((name) => resolve(folder, name));
  Deno.mkdirSync(cwd, { recursive: true });
  const placed = seat && placement(program, seat, rankFile);
  const env = { ...baseEnvironment(program.base_env), ...variables, ...placed?.env };
  if (seat) env.MUSCLE_THREADS = env.OMP_NUM_THREADS = String(seat.threads);
  if (seat && (usesMpi(program) || seat.ranks.length > 1)) env.MUSCLE_MPI_PROCESSES = String(seat.ranks.length);
  if (placed?.file) Deno.writeTextFileSync(env.MUSCLE_RANKFILE = rankFile, placed.file);
  for (const [key, value] of Object.entries(program.env ?? {})) {
    const name = key.replace(/^\+/, "");
    env[name] = (name === key ? "" : env[name] ?? "") + value;
  }
  Deno.writeTextFileSync(scriptFile, scriptFor(program, placed?.start ?? "", cwd), { mode: 0o700 });

  // MPI's own starters reach the nodes of a job; anything else is sent there as a step.
  const node = seat?.inJob && !usesMpi(program) ? `--nodelist=${seat.ranks[0].host}` : undefined;
  const sent = node ? ["srun", "-N1", "-n1", "--overlap", "--cpu-bind=none", node, "--whole", "--export=ALL"] : [];
  // Through its interpreter, since a scratch disk often forbids execution.
  const interpreter = /^#!\s*(.+)/.exec([program.script ?? []].flat().join("\n"))?.[1].trim().split(/\s+/);
  return { command: [...sent, ...interpreter ?? ["/bin/bash"], scriptFile], env, cwd, logFolder: resolve(folder) };
}
