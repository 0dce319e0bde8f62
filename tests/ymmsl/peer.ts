import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

/** What a function of peer.py gives for each case. */
export async function askPeer<Answer>(
  question: string,
  cases: unknown[],
  env?: Record<string, string>,
): Promise<Answer[]> {
  using folder = scratch({ "cases.json": JSON.stringify(cases) });
  const script = new URL("peer.py", import.meta.url);
  return JSON.parse(await runPython("muscle", script, [question, folder.join("cases.json")], { env }));
}
