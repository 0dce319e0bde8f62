// The names that programs may rely on. `deno task release-names` adds today's to the list of released ones.
import { existsSync } from "node:fs";
import { Command } from "npm:commander@15.1.0";
import { VERBS } from "../../src/cli/verbs/mod.ts";
import * as api from "../../src/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin, start } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";

const LIST = checkoutPath("tests/released/names.txt");

export function releasedNames(): string[] {
  return existsSync(LIST) ? Deno.readTextFileSync(LIST).split(/\r?\n/).filter(Boolean) : [];
}

async function jsonOf(...args: string[]) {
  const { code, stdout, stderr } = await beamtwin(args);
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

function exported(): string[] {
  const types = Array.from(
    Deno.readTextFileSync(checkoutPath("src/mod.ts")).matchAll(/\btype (?:\{ )?(\w+)/g),
    ([, name]) => name,
  );
  const providers = Object.keys(api.providers).map((name) => `providers.${name}`);
  return [...Object.keys(api), ...types, ...providers].map((name) => `export ${name}`);
}

function flags(): string[] {
  return VERBS.flatMap((verb) => {
    const command = new Command(verb.name);
    verb.declare(command);
    const spellings = command.options.filter(({ hidden }) => !hidden).flatMap(({ short, long }) => [short, long]);
    return [`verb ${verb.name}`, ...spellings.filter(Boolean).map((flag) => `flag ${verb.name} ${flag}`)];
  });
}

async function routes(): Promise<string[]> {
  using folder = scratch();
  await using running = start(["run", "--no-scans", "--serve", "0"], { cwd: folder.path });
  const [url] = /http:\/\/[\d.:]+/.exec(await running.waitFor("ready"))!;
  const { paths } = await (await fetch(`${url}/api/openapi.json`)).json();
  await running.stop("SIGKILL");
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods!).map((method) => `route ${method.toUpperCase()} ${path}`)
  );
}

/** The keys that a JSON schema allows, however it is put together. Those of each device type come from `devices`. */
function* keysIn(schema: unknown, path: string): Generator<string> {
  if (typeof schema !== "object" || schema === null) return;
  for (const [word, part] of Object.entries(schema)) {
    if (word === "then") continue;
    if (word !== "properties") yield* keysIn(part, path);
    else {
      for (const [key, inner] of Object.entries(part)) yield* [`key ${path}${key}`, ...keysIn(inner, `${path}${key}.`)];
    }
  }
}

async function devices(): Promise<string[]> {
  const types: Record<string, Record<string, object>> = await jsonOf("devices", "--json");
  return Object.entries(types).flatMap(([type, parts]) => [
    `type ${type}`,
    ...["params", "inputs", "outputs", "signals"].flatMap((part) =>
      Object.keys(parts[part]).map((name) => `type ${type} ${part} ${name}`)
    ),
  ]);
}

async function pvs(): Promise<string[]> {
  using folder = scratch({ "b.yaml": "devices: { x: { type: motor }, cam: { type: camera }, s: { type: shutter } }" });
  const records: { name: string }[] = await jsonOf("pvs", folder.join("b.yaml"), "--epics", "P:", "--json");
  return records.map(({ name }) => `pv ${name}`);
}

export async function presentNames(): Promise<Set<string>> {
  const keys = keysIn(await jsonOf("schema"), "");
  return new Set([...exported(), ...flags(), ...await routes(), ...keys, ...await devices(), ...await pvs()]);
}

if (import.meta.main) {
  const names = (await presentNames()).union(new Set(releasedNames()));
  Deno.writeTextFileSync(LIST, `${[...names].sort().join("\n")}\n`);
}
