import { Document, Scalar, visit } from "npm:yaml@2.9.1";
import { isMapping, type Problems, type Sourced } from "../spec/mod.ts";
import { pyYaml, YamlFile } from "../storage/mod.ts";
import { readText } from "./read_text.ts";

/** In a comment, since ophyd-async takes every key for a signal. */
const FORMAT = 1;

/** ophyd-async's settings: a mapping from dotted paths to values, or as it once was, a list of such mappings. */
export function readSettingsFile(path: string, problems: Problems): Map<string, Sourced> {
  const text = readText(path, problems);
  if (Number(/^# beamtwin settings, format (\d+)/.exec(text)?.[1]) > FORMAT) {
    problems.error(
      { file: path, line: 1, column: 1 },
      "these settings were saved by a later beamtwin",
      "Upgrade to read them.",
    );
    return new Map();
  }
  const root = new YamlFile(path, text).read({ scalars: pyYaml, repeatedKey: "error" }, problems);
  const mappings = Array.isArray(root.value) ? [...root.parts!.values()] : [root];
  for (const { value, at } of mappings) {
    if (!isMapping(value)) {
      problems.error(at, "settings are a mapping from signals to values", "For example: x.velocity: 2");
    }
  }
  return new Map(mappings.flatMap(({ value, parts }) => isMapping(value) ? [...parts!] : []));
}

/** Sorted, and spelled so that PyYAML reads each value as it is meant. */
export function writeSettingsText(values: ReadonlyMap<string, unknown>): string {
  const document = new Document(Object.fromEntries(values), {
    version: "1.1",
    sortMapEntries: true,
    aliasDuplicateObjects: false,
  });
  visit(document, {
    Seq: (_, list) => void (list.flow = true),
    Scalar(_, scalar): void {
      // PyYAML reads 1e-7 as text: its floats need a point.
      if (typeof scalar.value === "number" && /^-?\de/.test(String(scalar.value))) {
        scalar.tag = "tag:yaml.org,2002:float";
      }
      if (typeof scalar.value === "string" && pyYaml(scalar.value) !== scalar.value) scalar.type = Scalar.QUOTE_DOUBLE;
    },
  });
  const text = document.toString({ directives: false, lineWidth: 0, flowCollectionPadding: false });
  return `# beamtwin settings, format ${FORMAT}\n${text.trimEnd()}`;
}
