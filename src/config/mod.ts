export { type ConfigFile, type LoadOptions, loadSpec } from "./load_spec.ts";
export { showSpec, writeNative } from "./write_spec.ts";
export { readFlagValue } from "./yaml/read_yaml.ts";
