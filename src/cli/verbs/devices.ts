import { InputError, printable, suggest } from "../../spec/mod.ts";
import { describeType, rolesOf, tablesOf, type TypeDescription } from "../describe_type.ts";
import { addPluginFlag, type PluginFlags } from "../flags.ts";
import { loadTypes } from "../load_system.ts";
import { print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

function summary({ type, description = "", params }: TypeDescription): string[] {
  const names = Object.keys(params);
  return [`${type}: ${description}`, `    ${names.length > 0 ? names.join(", ") : "no parameters"}`];
}

function details(about: TypeDescription): string[] {
  const lines = [`${about.type}: ${about.description ?? ""}`, rolesOf(about)].filter(Boolean);
  for (const [title, rows] of tablesOf(about)) {
    const width = Math.max(...rows.map(([name]) => name.length));
    lines.push("", `${title}s`);
    for (const [name, kind, fallback, description] of rows) {
      const note = fallback === "required" ? "; required" : fallback && `; default ${fallback}`;
      lines.push(`  ${name.padEnd(width)}  ${kind}${note}`);
      if (description) lines.push(`  ${" ".repeat(width)}  ${description}`);
    }
  }
  return lines;
}

export const devices: Verb = {
  name: "devices",
  description: "List the kinds of device, or one's parameters, ports and signals.",
  example: "motor",
  declare(command): void {
    addPluginFlag(command.argument("[TYPE]", "a kind of device")).option("--json", "print one JSON value");
  },
  async run([name], flags: PluginFlags): Promise<void> {
    const types = await loadTypes(flags);
    const names = [...types.keys()].sort();
    if (name !== undefined && !types.has(name)) {
      throw new InputError(`there is no type "${name}"`, suggest(name, names, "Types", { most: 99 }));
    }
    const all = (name === undefined ? names : [name]).map((type) => describeType(types.get(type)!));
    if (flags.json) {
      const result = name === undefined ? Object.fromEntries(all.map((about) => [about.type, about])) : all[0];
      return print(JSON.stringify(result, null, 2));
    }
    const lines = name === undefined ? all.flatMap(summary) : details(all[0]);
    print(lines.map((line) => printable(line.replaceAll("`", "").trimEnd())).join("\n"));
  },
};
