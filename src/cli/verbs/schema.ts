import { editorSchema } from "../editor_schema.ts";
import { addPluginFlag, type PluginFlags } from "../flags.ts";
import { loadTypes } from "../load_system.ts";
import { print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

export const schema: Verb = {
  name: "schema",
  description: "Print a JSON Schema of the native file, for editors.",
  example: "> beamtwin.schema.json",
  declare: (command) => addPluginFlag(command).option("--json", "the schema is JSON with or without this"),
  async run(_, flags: PluginFlags): Promise<void> {
    print(JSON.stringify(editorSchema(await loadTypes({ ...flags, json: true })), null, 2));
  },
};
