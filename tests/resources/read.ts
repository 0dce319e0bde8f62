import assert from "node:assert/strict";
import { readResource } from "../../src/config/mod.ts";
import { type PrepareOptions, prepareSpec, typesWith } from "../../src/simulation/mod.ts";
import { formatProblem, InputError } from "../../src/spec/mod.ts";
import { scratch } from "../support/scratch.ts";

export type Files = Record<string, string | Uint8Array>;
export type Request = Omit<Parameters<typeof readResource>[1], "types">;

/** A file as `resource --json` gives it. It must draw no warning. */
export async function resourceAt<Value = unknown>(path: string, request: Request = {}): Promise<Value> {
  const { value, warnings } = await readResource(path, { types: typesWith(), ...request });
  assert.deepEqual(warnings.map(formatProblem), []);
  return JSON.parse(JSON.stringify(value));
}

/** The first of the files. */
export async function read<Value = unknown>(files: Files, request?: Request): Promise<Value> {
  using folder = scratch(files);
  return await resourceAt(folder.join(Object.keys(files)[0]), request);
}

export async function warningsOf(files: Files): Promise<string> {
  using folder = scratch(files);
  const { warnings } = await readResource(folder.join(Object.keys(files)[0]), { types: typesWith() });
  return warnings.map(formatProblem).join("\n");
}

/** The first of the files as a config. */
export async function loadFiles(
  files: Files,
  options: PrepareOptions = {},
): ReturnType<typeof prepareSpec> {
  using folder = scratch(files);
  return await prepareSpec([folder.join(Object.keys(files)[0])], options);
}

/** The message of an InputError, without the scratch folder. */
export async function refusal(attempt: Promise<unknown>): Promise<string> {
  const thrown = await attempt.then(
    (value) => assert.fail(`it was accepted: ${JSON.stringify(value)}`),
    (thrown) => thrown,
  );
  if (!(thrown instanceof InputError)) throw thrown;
  return thrown.message.replace(/\/[^\s:]*beamtwin-test-\w+\//g, "");
}
