import { isMapping, type Sourced } from "../../../spec/mod.ts";
import type { Dialect } from "../../draft.ts";
import { lowerEntry } from "./device_entry.ts";
import { entriesOf, itemsOf, RULES } from "./includes.ts";

const isDevice = ({ value }: Sourced): boolean =>
  isMapping(value) && ("deviceClass" in value || "readoutPriority" in value);

/** A file is recognised before any dialect's tags are known, so the tag is looked for on the value's line. */
const isInclude = ({ value, at }: Sourced): boolean =>
  typeof value === "string" && /(^|[\s[,])!include\s/.test(at?.text ?? "");

/** BEC's device file: a mapping from names to entries. */
export const bec: Dialect = {
  rules: RULES,
  recognises: ({ value, parts }) =>
    isMapping(value) && [...parts!.values()].some((entry) => isDevice(entry) || itemsOf(entry).some(isInclude)),
  lower: (root, problems) => ({
    components: [...entriesOf(root, problems)].flatMap(([name, entry]) => lowerEntry(name, entry, problems)),
  }),
};
