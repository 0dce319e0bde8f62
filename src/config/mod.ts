export { componentSchema, fileSchema } from "./dialects/native.ts";
export { compilePattern, type Pattern } from "./listeners/pattern.ts";
export { addressFrom } from "./listeners/table_check.ts";
export { type Field, type NumberFormat, parseTemplate, segmentNames, type Template } from "./listeners/template.ts";
export { type ConfigFile, type LoadOptions, loadSpec, saveYmmsl } from "./load_spec.ts";
export { partSchema } from "./systems/parts.ts";
export { showSpec, writeNative } from "./write_spec.ts";
export { readFlagValue } from "./yaml/read_yaml.ts";
export { readSettingsFile, writeSettingsText } from "./settings_file.ts";
