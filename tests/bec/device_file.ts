import assert from "node:assert/strict";
import { InputError, load, type LoadOptions, type Twin } from "../../src/mod.ts";
import { scratch } from "../support/scratch.ts";

export interface Image {
  shape: number[];
  dtype: string;
  data: Uint16Array;
}

/** One entry of a BEC device file, on one line. */
export function entry(name: string, deviceClass: string, deviceConfig: unknown = null, rest: object = {}): string {
  return `${name}: ${
    JSON.stringify({ deviceClass, deviceConfig, enabled: true, readoutPriority: "monitored", ...rest })
  }\n`;
}

export async function loadText(text: string, options?: LoadOptions): Promise<Twin> {
  using folder = scratch({ "devices.yaml": text });
  return await load(folder.join("devices.yaml"), options);
}

/** The message with which a file is refused. */
export async function refusalOf(loading: Promise<Twin>): Promise<string> {
  const thrown = await loading.then(() => assert.fail("it loaded"), (thrown) => thrown);
  assert.ok(thrown instanceof InputError, thrown.stack);
  return thrown.message;
}

export async function exposed(twin: Twin, camera: string): Promise<Image> {
  await twin.set(`${camera}.trigger`, true);
  return twin.read<Image>(camera);
}

/** A table of a scan's event-model documents, by column. */
export function tableOf(documents: string, stream = "primary"): Record<string, number>[] {
  const all = Deno.readTextFileSync(documents).trim().split("\n").map((line) => JSON.parse(line));
  const uid = all.find(([kind, { name }]) => kind === "descriptor" && name === stream)?.[1].uid;
  return all.filter(([kind, { descriptor }]) => kind === "event" && descriptor === uid).map(([, { data }]) => data);
}
