import { z } from "./schema.ts";

const EXECUTION_MODELS = ["direct", "openmpi", "intelmpi", "srunmpi", "manual"] as const;

/** The keys that say how a program is started. They are yMMSL's. */
export function programShape() {
  const text = z.string({ error: "must be text" });
  const texts = z.union([text, z.array(text)], { error: "must be text, or a list of texts" });
  return {
    executable: text.optional().describe("The program. Shell text, unless it names a file."),
    args: texts.optional().describe("Its arguments, as shell text."),
    script: texts.optional().describe("A whole start script, in place of the other keys."),
    env: z.record(z.string().regex(/^\+?[^=\0+][^=\0]*$/, "must be a variable's name"), text).optional()
      .describe("Variables, taken as they are. `+NAME` appends to one."),
    virtual_env: text.optional().describe("A Python environment to activate."),
    modules: texts.optional().describe("Environment modules to load."),
    base_env: z.enum(["manager", "clean", "login"]).optional().describe("The environment that it starts from."),
    execution_model: z.enum(EXECUTION_MODELS).optional().describe("Started directly, through MPI, or by hand."),
    folder: text.meta({ format: "path" }).default(".").describe("Where its relative paths start."),
  };
}

export type Program = z.input<z.ZodObject<ReturnType<typeof programShape>>>;

/** What is wrong with a program's keys taken together, if anything. */
export function programFault(program: Program): string | undefined {
  const clash = (["executable", "args", "env", "virtual_env", "modules", "base_env"] as const)
    .find((key) => program[key] !== undefined);
  if (program.script !== undefined && clash) return `must not have both "script" and "${clash}": either of the two`;
  return undefined;
}
