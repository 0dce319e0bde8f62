import { join } from "node:path";
import { recoverScan } from "../../acquisition/mod.ts";
import { setAside } from "../../simulation/mod.ts";
import { describeFailure, InputError, printable } from "../../spec/mod.ts";
import { clearWriterMark, isInUse, loadHdf5, numbersIn, scanFilesOf } from "../../storage/mod.ts";
import { counted, log, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

function entriesOf(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => join(folder, name));
  } catch (thrown) {
    throw new InputError(`cannot read ${folder}: ${describeFailure(thrown)}`, "Give the --out folder of a run.");
  }
}

export const recover: Verb = {
  name: "recover",
  description: "Make the files of a killed run readable, without resuming it.",
  example: "out",
  declare: (command) => command.argument("<DIR>", "the run's --out").option("--json", "print the result as JSON"),
  async run([folder], { json }: { json?: boolean }): Promise<number> {
    const entries = entriesOf(folder);
    const scans = numbersIn(folder, "scan").reverse().map((number) => scanFilesOf(folder, number));
    const journals = entries.includes(join(folder, "journal")) ? entriesOf(join(folder, "journal")) : [];
    if ([...journals, ...scans.map(({ documents }) => documents)].some(isInUse)) {
      throw new InputError(`a run in ${folder} is still going`);
    }
    await loadHdf5();
    const recovered: { file: string; points?: number }[] = [];
    let failures = 0;
    for (const files of scans) {
      try {
        if (entries.includes(setAside(files.nexus))) Deno.renameSync(setAside(files.nexus), files.nexus);
        else if (!entries.includes(files.nexus)) continue;
        const points = recoverScan(files);
        if (points !== undefined) recovered.push({ file: files.nexus, points });
      } catch (thrown) {
        failures++;
        log(printable(`beamtwin: ${files.nexus} cannot be recovered: ${describeFailure(thrown)}`));
      }
    }
    // Detectors' own files.
    for (const file of entries) if (/\.h(df)?5$/i.test(file) && clearWriterMark(file)) recovered.push({ file });

    if (json) print(JSON.stringify({ recovered }));
    else if (recovered.length + failures === 0) print("All files were whole.");
    for (const { file, points } of json ? [] : recovered) {
      print(printable(`Recovered ${file}${points === undefined ? "" : `: ${counted(points, "point")}`}`));
    }
    return failures > 0 ? 1 : 0;
  },
};
