import type { Result } from "./benchmark.ts";

const figure = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 }).format;

/** A figure that is not positive and finite is a broken measurement, and meets no target. */
export function meetsTarget({ value, against, target }: Result): boolean {
  const held = value / (against?.value ?? 1);
  if (!(value > 0 && held > 0 && Number.isFinite(held))) return false;
  return "atLeast" in target ? held >= target.atLeast : held <= target.atMost;
}

function cells(result: Result): string[] {
  const { what, unit, value, against, target } = result;
  const bound = "atLeast" in target ? `≥ ${figure(target.atLeast)}` : `≤ ${figure(target.atMost)}`;
  return [
    what,
    `${figure(value)} ${unit}`,
    against ? `${against.name}: ${figure(against.value)} ${unit}` : "",
    against ? figure(value / against.value) : "",
    against ? bound : `${bound} ${unit}`,
    meetsTarget(result) ? "met" : "MISSED",
  ];
}

/** Markdown, so that it can go into the docs as it is. */
export function table(results: Result[]): string {
  const header = ["measure", "beamtwin", "against", "ratio", "target", "result"];
  const rows = results.map(cells);
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  return [header, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`)
    .join("\n");
}
