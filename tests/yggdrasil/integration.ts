import assert from "node:assert/strict";
import { prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { InputError, RunError } from "../../src/spec/mod.ts";
import type { Scratch } from "../support/scratch.ts";

export const IMPORTS = "from yggdrasil.interface.YggInterface import *\nfrom yggdrasil import units\n";

/** A Python model that sends on whatever it receives. */
export const relay = (input: string, output: string): string =>
  `${IMPORTS}source, target = ${input}, ${output}
while (got := source.recv())[0]:
    target.send(got[1])
`;

interface Options {
  readonly files?: readonly string[];
  /** The interpreter of every Python model, for those that need NumPy. */
  readonly python?: string;
}

/** Runs files to their end in this process, and gives what the models printed. */
export async function integrate(folder: Scratch, { files = ["run.yml"], python }: Options = {}): Promise<string> {
  const paths = files.map((file) => folder.join(file));
  const models = [...(await prepareSpec(paths, {})).spec.components.values()].filter(({ params }) =>
    params.language === "python"
  );
  const settings = python ? models.map(({ name }) => `${name}.interpreter=[${JSON.stringify(python)}]`) : [];
  const { spec, types } = await prepareSpec(paths, { settings });
  const simulation = new Simulation(spec, { types, out: folder.join("out") });
  const programs = simulation.programs!;
  const lines: string[] = [];
  programs.options = { log: (line) => lines.push(line) };
  const guard = AbortSignal.timeout(120_000);
  guard.onabort = () => programs.interrupt();
  try {
    await simulation.run();
    await programs.finish(guard);
  } finally {
    guard.onabort = null;
    await programs.stop();
  }
  return lines.join("\n");
}

/** The message with which the files are refused, or their run fails. */
export async function failureOf(folder: Scratch, options?: Options): Promise<string> {
  const thrown = await integrate(folder, options).then(() => assert.fail("the run succeeded"), (thrown) => thrown);
  if (thrown instanceof InputError || thrown instanceof RunError) return thrown.message;
  throw thrown;
}

/** A table's rows, without its header. */
export const rowsIn = (text: string): string[] => text.split("\n").filter((line) => /^[^#]/.test(line));
