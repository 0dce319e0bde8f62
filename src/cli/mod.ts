import { Command, CommanderError, InvalidArgumentError } from "npm:commander@15.1.0";
import { describeFailure, formatProblem, InputError, printable, VERSION } from "../spec/mod.ts";
import { log, LOG_LEVELS, print, setLogLevel } from "./terminal.ts";
import { VERBS } from "./verbs/mod.ts";

/** Reading more errors than this helps nobody. */
const MOST_PROBLEMS_SHOWN = 200;

function report(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2;
  if (!(thrown instanceof InputError)) {
    log(`beamtwin: ${describeFailure(thrown).split("\n").map(printable).join("\n")}`);
    if (Deno.env.get("BEAMTWIN_STACK")) console.error(thrown);
    return 1;
  }
  const errors = thrown.problems.filter(({ severity }) => severity === "error");
  const shown = thrown.problems.length > MOST_PROBLEMS_SHOWN ? errors.slice(0, MOST_PROBLEMS_SHOWN) : thrown.problems;
  for (const problem of shown) log(`${problem.at ? "" : "beamtwin: "}${formatProblem(problem)}`);
  if (errors.length > MOST_PROBLEMS_SHOWN) log(`${errors.length} errors; the first ${MOST_PROBLEMS_SHOWN} are shown`);
  else if (errors.length > 1) log(`${errors.length} errors`);
  return 2;
}

function logLevelFlag(text: string): string {
  const level = LOG_LEVELS.find((level) => level === text.toUpperCase());
  if (!level) throw new InvalidArgumentError(`Give one of ${LOG_LEVELS.join(", ")}.`);
  setLogLevel(level);
  return level;
}

/** Runs one command line, and gives its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  let exitCode = 0;
  const program = new Command("beamtwin")
    .description("A virtual beamline: describe it in YAML, run it, and scan it.")
    .version(`beamtwin ${VERSION}`)
    .option(
      "--log-level <LEVEL>",
      "DEBUG shows each update and request; ERROR hides warnings (default: INFO)",
      logLevelFlag,
    )
    .showHelpAfterError("See --help.")
    .configureOutput({ writeOut: (text) => print(text.trimEnd()), writeErr: (text) => log(text.trimEnd()) })
    .exitOverride();
  // Declaring the flags of every verb would lengthen each start.
  const named = VERBS.filter(({ name }) => name === args[0]);
  for (const verb of named.length > 0 ? named : VERBS) {
    const command = program.command(verb.name).description(verb.description);
    verb.declare(command);
    command.addHelpText("after", `\nExample:\n  beamtwin ${verb.name} ${verb.example}`.trimEnd());
    command.action(async () => {
      exitCode = await verb.run(command.args, command.opts() as never) ?? 0;
    });
  }
  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (thrown) {
    return report(thrown);
  }
}
