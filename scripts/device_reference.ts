// `deno task device-reference`: writes docs/devices.md from the devices' declarations.
import { describeType, rolesOf, tablesOf, type TypeDescription } from "../src/cli/describe_type.ts";
import { BUILT_IN_DEVICES } from "../src/devices/mod.ts";

const INTRODUCTION = `<!-- deno-fmt-ignore-file -->
<!-- Written by \`deno task device-reference\` from the declarations in src/devices/. -->

# Devices

\`beamtwin devices TYPE\` prints the same in a terminal. [The config file](config.md) has the keys that all devices share,
and [Plug-ins](plugins.md) tells how to add a type.

A writable parameter is also a signal, which can be changed during a run. Every output is also a signal that can be read.
An input's default is what it reads without a wire. Ports and units are shown as they are at the default parameters.`;

function section(about: TypeDescription): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  const tables = tablesOf(about).map(([title, rows]) => {
    const cells = rows.map(([name, kind, fallback, description]) => {
      return [`\`${name}\``, kind, fallback && fallback !== "required" ? `\`${fallback}\`` : fallback, description];
    });
    const filled = (_: string, column: number): boolean => cells.some((row) => row[column] !== "");
    return [[title, "Kind", "Default", "Meaning"], ["---", "---", "---", "---"], ...cells]
      .map((row) => line(row.filter(filled))).join("\n");
  });
  return [`## ${about.type}`, `${about.description ?? ""} ${rolesOf(about)}`.trim(), ...tables].join("\n\n");
}

export function deviceReference(): string {
  const names = [...BUILT_IN_DEVICES.keys()].sort();
  const contents = names.map((name) => `[${name}](#${name})`).join(", ");
  const sections = names.map((name) => section(describeType(BUILT_IN_DEVICES.get(name)!)));
  return `${[INTRODUCTION, contents, ...sections].join("\n\n")}\n`;
}

if (import.meta.main) Deno.writeTextFileSync(new URL("../docs/devices.md", import.meta.url), deviceReference());
