import assert from "node:assert/strict";
import { type PrepareOptions, prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { InputError, type Problem } from "../../src/spec/mod.ts";

/** Loads texts as the files 1.yaml, 2.yaml and so on. */
export function loadText(texts: string | string[], options: PrepareOptions = {}): ReturnType<typeof prepareSpec> {
  return prepareSpec([texts].flat().map((text, index) => ({ name: `${index + 1}.yaml`, text })), options);
}

export async function simulate(texts: string | string[], options?: PrepareOptions): Promise<Simulation> {
  const { spec, types } = await loadText(texts, options);
  return new Simulation(spec, { types, out: "" });
}

export async function refusalOf(attempt: () => unknown): Promise<InputError> {
  try {
    await attempt();
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown;
    throw thrown;
  }
  assert.fail("it was accepted");
}

export async function errorsOf(texts: string | string[], options?: PrepareOptions): Promise<Problem[]> {
  const { problems } = await refusalOf(() => loadText(texts, options));
  return problems.filter(({ severity }) => severity === "error");
}

/** The one error of a file, as its message and its hint. */
export async function errorOf(texts: string | string[], options?: PrepareOptions): Promise<string> {
  const errors = (await errorsOf(texts, options)).map(({ message, hint }) => hint ? `${message}. ${hint}` : message);
  assert.equal(errors.length, 1, errors.join("\n"));
  return errors[0];
}
