import type { ConfigFile } from "../../src/config/mod.ts";
import { prepareSpec, Simulation, Trace } from "../../src/simulation/mod.ts";
import { NS_PER_SECOND } from "../../src/spec/mod.ts";

export interface Line {
  t: number;
  component: string;
  inputs: Record<string, unknown>;
  outputs: Record<string, unknown>;
}

/** What `--trace` writes for a run that ends at `seconds`, or else by itself. */
export async function traceOf(file: ConfigFile, seconds?: number): Promise<Line[]> {
  const { spec, types } = await prepareSpec([file], {});
  const simulation = new Simulation(spec, { types, out: "out" });
  const lines: Line[] = [];
  Trace.follow(simulation.kernel, (line) => lines.push(JSON.parse(line)));
  await simulation.run({ until: seconds && seconds * NS_PER_SECOND });
  return lines;
}
