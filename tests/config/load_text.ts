import assert from "node:assert/strict";
import { type ConfigFile, loadSpec } from "../../src/config/mod.ts";
import { type PrepareOptions, type prepareSpec, Simulation, typesWith } from "../../src/simulation/mod.ts";
import { InputError, type Problem } from "../../src/spec/mod.ts";

type Loaded = Awaited<ReturnType<typeof prepareSpec>>;

/** Loads files that hold no macros, which needs no waiting. */
export function loadAtOnce(files: readonly ConfigFile[], options: PrepareOptions): Loaded {
  const types = typesWith(options.devices);
  return { ...loadSpec(files, { ...options, types }), types };
}

/** Loads texts as the files 1.yaml, 2.yaml and so on. */
export function loadText(texts: string | string[], options: PrepareOptions = {}): Loaded {
  return loadAtOnce([texts].flat().map((text, index) => ({ name: `${index + 1}.yaml`, text })), options);
}

export function simulate(texts: string | string[], options?: PrepareOptions): Simulation {
  const { spec, types } = loadText(texts, options);
  return new Simulation(spec, { types, out: "" });
}

export function refusalOf(attempt: () => unknown): InputError {
  try {
    attempt();
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown;
    throw thrown;
  }
  assert.fail("it was accepted");
}

export function errorsOf(texts: string | string[], options?: PrepareOptions): Problem[] {
  return refusalOf(() => loadText(texts, options)).problems.filter(({ severity }) => severity === "error");
}

/** The one error of a file, as its message and its hint. */
export function errorOf(texts: string | string[], options?: PrepareOptions): string {
  const errors = errorsOf(texts, options).map(({ message, hint }) => hint ? `${message}. ${hint}` : message);
  assert.equal(errors.length, 1, errors.join("\n"));
  return errors[0];
}
