import { InputError, type Problems } from "../spec/mod.ts";
import { yaml12, YamlFile } from "../storage/mod.ts";

/** A value typed on the command line, read as it would be in a native file. Text that is not YAML stays text. */
export function readFlagValue(text: string, problems: Problems): unknown {
  // Without quotes or brackets it is one scalar, so that "Sample #3" and "%" stay whole.
  if (!/^\s*["'[{]/.test(text)) return yaml12(text.trim());
  try {
    return new YamlFile("", text).read({ scalars: yaml12, repeatedKey: "error" }, problems).value;
  } catch (thrown) {
    if (thrown instanceof InputError) return text;
    throw thrown;
  }
}
