import { existsSync, statSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import type { ModelParams } from "../../devices/mod.ts";
import { type InputError, type Place, refusal, RunError } from "../../spec/mod.ts";
import type { Instance, Roster } from "../launch/roster.ts";
import { cached, cacheFolder, digest, prune, writeFiles } from "./cache.ts";
import { INTERFACE_FILES } from "./interface_files.ts";

type Env = Record<string, string>;

/** In wall milliseconds. */
const FOR_AN_ANSWER = 60_000;

/** The interface modules on disk, and what has been built with them. */
export async function unpackInterface(roster: Roster): Promise<string> {
  const folder = join(cacheFolder(() => roster.folder), digest(JSON.stringify(INTERFACE_FILES)));
  await cached(folder, (aside) => writeFiles(aside, INTERFACE_FILES));
  for (const part of [dirname(folder), join(folder, "built")]) prune(part);
  return folder;
}

/** What it takes to get one model ready: its environment, its tools, and a way to run them under its name. */
export class Toolbox {
  readonly env: Env;
  readonly #roster: Roster;
  #instance?: Instance;

  constructor(
    readonly name: string,
    readonly params: Pick<ModelParams, "working_dir" | "env">,
    readonly home: string,
    roster: Roster,
    readonly at?: Place,
  ) {
    this.#roster = roster;
    const env = { ...Deno.env.toObject(), ...params.env };
    const first = (folder: string, others?: string): string =>
      [join(home, folder), ...others ? [others] : []].join(delimiter);
    this.env = {
      PYTHONUNBUFFERED: "1",
      ...env,
      PYTHONPATH: first("python", env.PYTHONPATH),
      R_LIBS: first("r-library", env.R_LIBS),
    };
  }

  /** The path of the first of these programs that there is. */
  find(what: string, ...names: string[]): string {
    const paths = names.flatMap((name) =>
      name.includes("/")
        ? resolve(this.params.working_dir, name)
        : (this.env.PATH ?? "").split(delimiter).map((folder) => resolve(folder, name))
    );
    const found = paths.find((path) => existsSync(path) && statSync(path).isFile());
    if (found) return found;
    throw new RunError(
      `${this.name} needs ${what}, and ${names[0]} was not found${names[0].includes("/") ? "" : " on PATH"}`,
    );
  }

  /** The absolute path of a file that the model names. */
  source(path: string): string {
    const full = resolve(this.params.working_dir, path);
    if (existsSync(full)) return full;
    throw this.refusal(`${full} does not exist`);
  }

  refusal(why: string): InputError {
    return refusal(this.at, `${this.name} cannot be run: ${why}`);
  }

  /** What a short command prints. Undefined if it fails, or there is no such program. */
  async ask([program, ...args]: readonly string[]): Promise<string | undefined> {
    try {
      const options = { args, env: this.env, cwd: this.params.working_dir, signal: AbortSignal.timeout(FOR_AN_ANSWER) };
      const { success, stdout } = await new Deno.Command(program, { ...options, stdin: "null" }).output();
      return success ? new TextDecoder().decode(stdout) : undefined;
    } catch {
      return undefined;
    }
  }

  /** If it fails, the run ends with its last lines. */
  async run(
    command: readonly string[],
    { cwd = this.params.working_dir, env = {} as Env, as = "build" } = {},
  ): Promise<void> {
    const name = `${this.name}.${as}`;
    const instance = this.#instance = this.#instance?.name === name ? this.#instance : this.#roster.enrol(name);
    const logFolder = this.#roster.folderOf(instance);
    const { code } = await this.#roster.launch(instance, { command, env: { ...this.env, ...env }, cwd, logFolder })
      .exited;
    if (code !== 0) throw new RunError(`${name} failed`);
  }
}
