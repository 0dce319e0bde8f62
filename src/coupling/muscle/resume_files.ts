import { rmSync } from "node:fs";
import { join, sep } from "node:path";
import { localTime, nameStamp } from "../launch/run_folder.ts";
import { yamlText } from "../workflow/yaml_text.ts";
import type { Cut } from "./snapshots.ts";

function describe(model: string, cut: Cut): string {
  const rows = Array.from(cut, ([name, { timestamp, wallclock_time, is_final_snapshot, triggers }]) => [
    name,
    ...[timestamp, wallclock_time].map((seconds) => String(+seconds.toPrecision(6))),
    is_final_snapshot ? "Final" : "Intermediate",
    triggers.join(", "),
  ]);
  const table = [["Instance", "t", "Wall time", "Type", "Triggers"], ...rows]
    .map((row) => `${row.map((cell) => cell.padEnd(13)).join(" ").trimEnd()}\n`);
  return `Workflow snapshot for ${model} taken on ${localTime().slice(0, 19)}.\n${table.join("")}`;
}

/** A run's `snapshots/`: the files from which beamtwin and muscle_manager alike resume. */
export class ResumeFiles {
  readonly #folder: string;
  readonly #model: string;
  readonly #keep?: number;
  readonly #kept: { path: string; cut: Cut }[] = [];
  #latest = { stamp: "", count: 0 };

  /** With `keep`, older files go, and so do the instances' snapshots that only they name. */
  constructor(folder: string, model: string, keep?: number) {
    this.#folder = folder;
    this.#model = model;
    this.#keep = keep;
    Deno.mkdirSync(join(folder, "snapshots"), { recursive: true });
  }

  write(cut: Cut): void {
    const stamp = nameStamp();
    const { count } = this.#latest = { stamp, count: stamp === this.#latest.stamp ? this.#latest.count + 1 : 0 };
    const path = join(this.#folder, "snapshots", `snapshot_${stamp}${count > 0 ? `_${count}` : ""}.ymmsl`);
    const resume = new Map(Array.from(cut, ([name, { snapshot_filename }]) => [name, snapshot_filename]));
    const text = yamlText({ ymmsl_version: "v0.2", description: describe(this.#model, cut), resume });
    Deno.writeTextFileSync(`${path}.unfinished`, text);
    Deno.renameSync(`${path}.unfinished`, path);
    if (this.#keep === undefined || this.#kept.push({ path, cut }) <= this.#keep) return;

    const oldest = this.#kept.shift()!;
    const unused = [...oldest.cut].filter(([name, snapshot]) => this.#kept[0].cut.get(name) !== snapshot);
    for (const path of [oldest.path, ...unused.map(([, { snapshot_filename }]) => join(snapshot_filename))]) {
      if (path.startsWith(this.#folder + sep)) rmSync(path, { force: true });
    }
  }
}
