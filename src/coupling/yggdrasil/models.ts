/** Gets the models' processes ready, starts them, and tidies up after them. */

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { ModelParams, TimesyncParams } from "../../devices/mod.ts";
import type { ComponentSpec } from "../../spec/mod.ts";
import type { Launched } from "../launch/mod.ts";
import type { Instance, Roster } from "../launch/roster.ts";
import { commandFor, pythonFor } from "./commands.ts";
import { checkDependencies } from "./dependencies.ts";
import { Echo } from "./echo.ts";
import type { Seat } from "./network.ts";
import { Switchboard } from "./switchboard.ts";
import { Toolbox, unpackInterface } from "./toolbox.ts";

interface Model {
  readonly params: ModelParams;
  readonly tools: Toolbox;
  readonly command: readonly string[];
  /** Those of its products that were not there before the run, and so are its own to remove. */
  readonly products: readonly string[];
}

export class Models {
  /** By the name of its task. */
  readonly instances = new Map<string, Instance>();
  readonly #models = new Map<string, Model>();
  readonly #echoes: Echo[] = [];
  readonly #roster: Roster;
  readonly #fail: (thrown: unknown) => void;
  #home = "";
  /** For transforms, filters and timesyncs: the Python that a timesync names, or else the first Python model's. */
  #functions!: Pick<ModelParams, "working_dir" | "env" | "language" | "interpreter">;
  #switchboard?: Switchboard;

  constructor(roster: Roster, fail: (thrown: unknown) => void) {
    [this.#roster, this.#fail] = [roster, fail];
  }

  /** Builds all before any starts: one after the other, since they may share a folder. */
  async prepare(components: readonly ComponentSpec[], log: (text: string) => void): Promise<void> {
    this.#home = await unpackInterface(this.#roster);
    const ofType = (wanted: string): ComponentSpec[] => components.filter(({ type }) => type === wanted);
    const models = ofType("yggdrasil").map(({ name, params, at }) => ({
      params: params as ModelParams,
      tools: new Toolbox(name, params as ModelParams, this.#home, this.#roster, at),
    }));
    const like = models.find(({ params }) => params.language === "python")?.params;
    const { working_dir = Deno.cwd(), env } = like ?? models.at(0)?.params ?? {};
    const named = ofType("timesync").map(({ params }) => (params as TimesyncParams).interpreter).find(Boolean);
    this.#functions = { working_dir, env, language: "python", interpreter: named ?? like?.interpreter };
    const timesyncs = ofType("timesync").map(({ name, params, at }) => ({
      params: { ...this.#functions, dependencies: (params as TimesyncParams).dependencies },
      tools: new Toolbox(name, this.#functions, this.#home, this.#roster, at),
    }));
    for (const { params, tools } of [...models, ...timesyncs]) await checkDependencies(tools, params, log);
    for (const { params, tools } of models) {
      const [wrapper, ...flags] = params.wrapper ?? [];
      const command = [...wrapper ? [tools.find(wrapper, wrapper), ...flags] : [], ...await commandFor(tools, params)];
      const products = params.products?.map((path) => resolve(params.working_dir, path)).filter((path) =>
        !existsSync(path)
      );
      this.#models.set(tools.name, { params, tools, command, products: products ?? [] });
    }
  }

  start({ session, copy, stopReading, leave }: Seat): void {
    const { model, params, task } = session;
    const { tools, command } = this.#models.get(model)!;
    const line = (this.#switchboard ??= new Switchboard(this.#fail)).admit(session);
    const env = {
      ...tools.env,
      ...line.env,
      YGG_SUBPROCESS: "True",
      YGG_MODEL_NAME: model,
      YGG_MODEL_INDEX: String([...this.#models.keys()].indexOf(model)),
      YGG_MODEL_LANGUAGE: params.language === "r" ? "R" : params.language,
      YGG_MODEL_COPIES: String(params.instances),
      ...(params.instances > 1 || params.allow_threading) && { YGG_THREADING: "1" },
      ...params.instances > 1 && { YGG_MODEL_COPY: String(copy) },
    };
    const instance = this.#roster.enrol(task.name);
    const logFolder = this.#roster.folderOf(instance);
    const { exited } = this.#roster.launch(instance, { command, env, cwd: params.working_dir, logFolder });
    instance.state = "running";
    this.instances.set(task.name, instance);
    this.#echoes.push(new Echo(task.name, logFolder));
    // The streams of one that failed stay open, so that no other model fails for want of them and takes the blame.
    exited.then(async ({ code }) => {
      if (code !== 0) return;
      stopReading();
      await line.drained();
      // Fortran's STOP ends a program with code 0.
      if (!session.isInFunction) return leave();
      this.#roster.fail(`${task.name} ended inside its function, so that a call has no result`, instance);
    }).catch(this.#fail);
  }

  launchFunctions(): Launched {
    const params = this.#functions;
    const tools = new Toolbox("a function in a transform, filter or timesync", params, this.#home, this.#roster);
    const command = [...pythonFor(tools, params.interpreter), "-m", "yggdrasil._functions"];
    const instance = this.#roster.enrol("python-functions");
    // Whoever calls it tells of its failure, and knows which function that was.
    this.#roster.dismiss(instance, 0);
    const logFolder = this.#roster.folderOf(instance);
    return this.#roster.launch(instance, { command, env: tools.env, cwd: params.working_dir, logFolder, piped: true });
  }

  async validate(): Promise<void> {
    for (const { params: { validation_command }, tools } of this.#models.values()) {
      if (validation_command) await tools.run(["/bin/sh", "-c", validation_command], { as: "validation" });
    }
  }

  /** What they have printed since the last look. */
  news(isLast = false): string[] {
    return this.#echoes.flatMap((echo) => echo.news(isLast));
  }

  close(): void {
    this.#switchboard?.close();
    for (const path of this.#models.values().flatMap(({ products }) => products)) {
      if (existsSync(path)) Deno.removeSync(path, { recursive: true });
    }
  }
}
