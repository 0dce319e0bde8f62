import { isMapping, type Problems, refusal, type Sourced } from "../../../spec/mod.ts";
import { pyYaml, YamlFile, type YamlRules } from "../../../storage/mod.ts";
import { identityOf, pathFrom } from "../../file_path.ts";
import { readText } from "../../read_text.ts";

const INCLUDE = "!include";
/** Counted with repeats, since a few files that each include the next twice stand for millions. */
const MOST_INCLUDES = 1000;

export const RULES: YamlRules = { scalars: pyYaml, repeatedKey: "warn", tags: [INCLUDE] };

/** An entry of the root, or its items if it is a list: the places where an include may stand. */
export function itemsOf(entry: Sourced): Sourced[] {
  return Array.isArray(entry.value) && !entry.tag ? [...entry.parts!.values()] : [entry];
}

function refuseNested({ tag, at, parts }: Sourced): void {
  if (tag) throw refusal(at, "!include brings in whole devices", "Give it as the value of a top-level key.");
  parts?.forEach(refuseNested);
}

/** The devices of a file and of all that it includes. Throws an InputError if one of the files cannot be had. */
export function entriesOf(root: Sourced, problems: Problems): Map<string, Sourced> {
  let includes = 0;

  const include = ({ value, at }: Sourced, chain: readonly string[]): Map<string, Sourced> => {
    if (typeof value !== "string" || value === "") throw refusal(at, "!include takes the path of a file");
    if (++includes > MOST_INCLUDES) throw refusal(at, `there are more than ${MOST_INCLUDES} includes`);
    const path = pathFrom(value, at!.file);
    if (chain.map(identityOf).includes(identityOf(path))) {
      throw refusal(at, `the includes form a cycle: ${[...chain, path].join(" → ")}`);
    }
    const included = new YamlFile(path, readText(path, problems, at)).read(RULES, problems);
    return gather(included, [...chain, path]);
  };

  const gather = (file: Sourced, chain: readonly string[]): Map<string, Sourced> => {
    const entries = new Map<string, Sourced>();
    const wanted: Sourced[] = [];
    if (file.value !== null && !isMapping(file.value)) {
      throw refusal(file.at, "a BEC file maps the names of devices to their entries");
    }
    for (const [name, entry] of file.parts ?? []) {
      const items = itemsOf(entry);
      if (items.length > 0 && items.every(({ tag }) => tag)) {
        for (const item of items) wanted.push(item);
      } else {
        refuseNested(entry);
        entries.set(name, entry);
      }
    }
    for (const item of wanted) {
      for (const [name, entry] of include(item, chain)) {
        const [former, present] = [entries.get(name), entry].map((one) =>
          one && `${one.keyAt!.file}:${one.keyAt!.line}`
        );
        if (former && former !== present) {
          problems.warn(item.at, `${name} from ${present} replaces the one at ${former}`);
        }
        entries.set(name, entry);
      }
    }
    return entries;
  };

  return gather(root, [root.at!.file]);
}
