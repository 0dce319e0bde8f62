import assert from "node:assert/strict";
import { existsSync, globSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkoutPath } from "../support/checkout.ts";
import { FROM_SOURCE } from "../support/cli.ts";
import type { Needs } from "../support/needs.ts";
import { offlinePrefix } from "../support/offline.ts";
import { type Outcome, outputOf, RunningProcess } from "../support/process.ts";
import { findProgram } from "../support/programs.ts";
import { pythonPath } from "../support/python.ts";
import type { Scratch } from "../support/scratch.ts";

export const MUSCLE: Needs = { python: "muscle", namespace: true };

export const example = (name: string): string => checkoutPath(`examples/coupling/${name}`);

/**
 * Starts a command with libmuscle's Python first on PATH. libmuscle listens on all interfaces and gives no address of
 * 127.x to its peers, so it gets a network of its own with one more address on loopback.
 */
export async function startIsolated(
  command: string[],
  cwd: string,
  env?: Record<string, string>,
): Promise<RunningProcess> {
  const [program, ...prefix] = offlinePrefix();
  assert.ok(program, "there are no network namespaces here");
  const setUp = ["/bin/sh", "-c", '"$0" address add 192.0.2.1/32 dev lo && exec "$@"', findProgram("ip")!];
  const PATH = `${dirname(await pythonPath("muscle"))}:${Deno.env.get("PATH")}`;
  return new RunningProcess(program, [...prefix, ...setUp, ...command], { cwd, env: { PATH, ...env } });
}

export function startBeamtwin(
  args: string[],
  { path }: Scratch,
  env?: Record<string, string>,
): Promise<RunningProcess> {
  return startIsolated([Deno.execPath(), ...FROM_SOURCE, ...args], path, env);
}

export async function run(args: string[], folder: Scratch, env?: Record<string, string>): Promise<Outcome> {
  return await (await startBeamtwin(["run", ...args], folder, env)).finished();
}

export async function succeeds(args: string[], folder: Scratch, env?: Record<string, string>): Promise<string> {
  const { code, stdout, stderr } = await run(args, folder, env);
  assert.equal(code, 0, stderr);
  return stdout;
}

/** The real manager, with `out` as its run folder. */
export async function muscleManager(files: string[], folder: Scratch, out: string): Promise<Outcome> {
  Deno.mkdirSync(folder.join(out));
  return await (await startIsolated(["muscle_manager", "--start-all", "--run-dir", out, ...files], folder.path))
    .finished();
}

export const printedBy = (instance: string, folder: Scratch, out = "out"): string =>
  folder.read(`${globSync(out, { cwd: folder.path })[0]}/instances/${instance}/stdout.txt`);

const YMMSL_OF = { "0.10.0": "0.17.0", "0.9.1": "0.16.0", "0.8.0": "0.14.0" };

/** For PYTHONPATH: an older libmuscle, which gets the rest of what it needs from the environment of the newest. */
export async function olderMuscle(version: keyof typeof YMMSL_OF): Promise<string> {
  const python = await pythonPath("muscle");
  const folder = join(dirname(python), "..", `muscle3-${version}`);
  using lock = await Deno.open(`${folder}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (existsSync(join(folder, "complete"))) return folder;
  rmSync(folder, { recursive: true, force: true });
  const packages = [`muscle3==${version}`, `ymmsl==${YMMSL_OF[version]}`];
  await outputOf(python, ["-m", "pip", "install", "--quiet", "--no-deps", "--target", folder, ...packages]);
  Deno.writeTextFileSync(join(folder, "complete"), "");
  return folder;
}

/** A program on libmuscle, as the body of its reuse loop. `ports` is as in `F_INIT: a b, O_F: c`. */
export function program(ports: string, body: string, flags = ""): string {
  const declared = ports.split(",").filter(Boolean).map((part) => part.trim().split(/:? /))
    .map(([operator, ...names]) => `Operator.${operator}: ${JSON.stringify(names)}`);
  return `import os, sys, time, numpy as np
from libmuscle import *
from ymmsl import Operator
it = Instance({${declared}}, ${flags || "InstanceFlags(0)"})
while it.reuse_instance():
${body.replace(/^/gm, "    ")}
`;
}

/** A v0.1 model whose component NAME runs NAME.py, unless `more` has another implementation of that name. */
export function model(
  components: Record<string, object>,
  conduits: Record<string, unknown>,
  more: object = {},
): string {
  const names = Object.keys(components);
  const { implementations, ...rest } = more as { implementations?: object };
  return JSON.stringify({
    ymmsl_version: "v0.1",
    model: {
      name: "m",
      components: Object.fromEntries(names.map((name) => [name, { implementation: name, ...components[name] }])),
      conduits,
    },
    implementations: {
      ...Object.fromEntries(names.map((name) => [name, { executable: "python3", args: `${name}.py` }])),
      ...implementations,
    },
    ...rest,
  });
}
