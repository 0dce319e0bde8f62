import { existsSync } from "node:fs";
import { corpusPath } from "./corpus.ts";
import { offlinePrefix } from "./offline.ts";
import { browserPath, findProgram, kafkaPath } from "./programs.ts";
import { basePython, type PythonEnvironment, pythonPath } from "./python.ts";

/** What a test needs besides Deno. */
export interface Needs {
  corpus?: boolean;
  python?: PythonEnvironment;
  browser?: boolean;
  /** A network namespace of its own, for a peer that listens on all interfaces. */
  namespace?: boolean;
  /** Java, and the broker that scripts/install-kafka.sh fetches. */
  kafka?: boolean;
  /** To be root, as Slurm's daemons must. */
  root?: boolean;
  /** Programs on PATH, such as `git` or `redis-server`. */
  programs?: string[];
}

/** Each thing that this machine lacks, as `group: reason`. */
export function lacking(needs: Needs): string[] {
  const found: string[] = [];
  if (needs.corpus && !existsSync(corpusPath())) {
    found.push(`corpus: ${corpusPath()} is missing; set BEAMTWIN_CORPUS`);
  }
  if (needs.python && !basePython()) {
    found.push(`python/${needs.python}: Python 3.11 or later, with venv, is not on PATH`);
  }
  if (needs.browser && !browserPath()) {
    found.push("browser: Chromium is not on PATH; install it or set BEAMTWIN_BROWSER");
  }
  if (needs.kafka && !(findProgram("java") && existsSync(kafkaPath()))) {
    found.push("kafka: it needs Java, and scripts/install-kafka.sh");
  }
  if (needs.namespace && offlinePrefix().length === 0) {
    found.push("namespace: unshare and ip cannot make a network namespace here");
  }
  if (needs.root && Deno.uid() !== 0) found.push("root: this is another user");
  for (const program of needs.programs ?? []) {
    if (!findProgram(program)) found.push(`${program}: it is not on PATH`);
  }
  return found;
}

/** A `Deno.test` that is skipped where something it needs is lacking, and fails there if `CI=true`. */
export function testWith(needs: Needs, name: string, fn: (t: Deno.TestContext) => void | Promise<void>): void {
  const [lack] = lacking(needs);
  if (lack === undefined) {
    Deno.test(name, async (t) => {
      if (needs.python) await pythonPath(needs.python);
      await fn(t);
    });
  } else if (Deno.env.get("CI") === "true") {
    Deno.test(name, () => {
      throw new Error(`CI may not skip a test, and this one needs ${lack}`);
    });
  } else {
    // The name carries the reason, so plain `deno test` shows it, and scripts/test.ts reads it from the report.
    Deno.test({ name: `${name} [needs ${lack}]`, ignore: true, fn });
  }
}
