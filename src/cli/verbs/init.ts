import { dirname, extname, join } from "node:path";
import demo from "../../../examples/demo.yaml" with { type: "text" };
import { describeFailure, InputError, printable } from "../../spec/mod.ts";
import starter from "../starter.yaml" with { type: "text" };
import { print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

const NAME = "beamline.yaml";

export const init: Verb = {
  name: "init",
  description: "Write a small beamline to start from.",
  example: "my_beamline.yaml",
  declare(command): void {
    command.argument("[FILE]", `the new file, or its folder (default: ${NAME})`)
      .option("--demo", "write the demo beamline, which run takes when it has no file")
      .option("--json", "print the result as one JSON value");
  },
  async run([given = NAME], flags: { json?: boolean; demo?: boolean }): Promise<void> {
    const stat = await Deno.stat(given).catch(() => undefined);
    const path = (stat ? stat.isDirectory : extname(given) === "") ? join(given, NAME) : given;
    try {
      await Deno.mkdir(dirname(path), { recursive: true });
      await Deno.writeTextFile(path, flags.demo ? demo : starter, { createNew: true });
    } catch (thrown) {
      const exists = await Deno.lstat(path).catch(() => undefined);
      if (exists) throw new InputError(`${path} exists, and is never overwritten`, "Give another name.");
      throw new InputError(`cannot write ${path}: ${describeFailure(thrown)}`);
    }
    print(
      flags.json ? JSON.stringify({ files: [path] }) : printable(`Wrote ${path}. Run it with: beamtwin run ${path}`),
    );
  },
};
