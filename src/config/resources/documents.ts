import { type Sourced, sourced } from "../../spec/mod.ts";
import { parseJson, type ScalarRules, withoutComments, yaml12, YamlFile } from "../../storage/mod.ts";
import { defineReader, type Reading } from "./loader.ts";

/** Past this many characters, the places of values cost more time than they are worth. */
const MOST_PLACED = 500_000;

function readYaml(text: string, scalars: ScalarRules, { file, problems }: Reading): Sourced {
  return new YamlFile(file, text).read({ scalars, repeatedKey: "error" }, problems);
}

export const yaml = defineReader({ hasMacros: true, read: (input) => readYaml(input.text(), yaml12, input) });

const jsonScalars: ScalarRules = (spelling) => /NaN|Infinity/.test(spelling) ? Number(spelling) : yaml12(spelling);

export const json = defineReader({
  hasMacros: true,
  read(input): Sourced {
    const text = withoutComments(input.text());
    const value = parseJson(text);
    if (text.length > MOST_PLACED) return sourced(value, { file: input.file, line: 1, column: 1 });
    // JSON is YAML, but for tabs, which can only be white space here.
    return readYaml(text.replaceAll("\t", " "), jsonScalars, input);
  },
});
