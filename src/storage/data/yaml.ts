/** A YAML document, as PyYAML reads and writes it. */

import { floatText, InputError, Problems, type Sourced } from "../../spec/mod.ts";
import { readWhole, readWholeText } from "../text/mod.ts";
import { YamlFile } from "../yaml/read_yaml.ts";
import { numberAsSpelled, pyYaml, type ScalarRules } from "../yaml/scalars.ts";
import { type Datum, isText, NdArray, Scalar, textOf, toDatum } from "./datum.ts";
import type { FileType } from "./file_type.ts";
import { combined } from "./joined.ts";
import { byKey, jsonText } from "./json.ts";

const [BINARY, TIMESTAMP] = ["tag:yaml.org,2002:binary", "tag:yaml.org,2002:timestamp"];
/** It stays text here, but PyYAML would make a date of it. */
const DATE = /^\d{4}-\d\d?-\d\d?$/;

/** PyYAML leaves `1e9` as text, but whoever writes that into data means the number. */
const scalars: ScalarRules = (spelling) =>
  /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)$|^[-+]\.\d+$/i.test(spelling) ? Number(spelling) : pyYaml(spelling);

function datumOf({ value, parts, spelling, tag }: Sourced): Datum {
  if (Array.isArray(value)) return Array.from(parts?.values() ?? value.map((value) => ({ value })), datumOf);
  if (parts) return new Map(Array.from(parts, ([key, part]) => [key, datumOf(part)]));
  if (tag === BINARY) return Uint8Array.fromBase64(spelling ?? "");
  return toDatum(typeof value === "number" ? numberAsSpelled(value, spelling) : value);
}

function yamlScalar(datum: Datum): string {
  if (isText(datum)) {
    const text = textOf(datum);
    if (/[^ -~]/.test(text)) return jsonText(text);
    const isPlain = /^[\w/(][\w./() -]*$(?<! )/.test(text) && scalars(text) === text && !DATE.test(text);
    return isPlain ? text : `'${text.replaceAll("'", "''")}'`;
  }
  const value = datum instanceof Scalar && datum.dtype.startsWith("float") ? Number(jsonText(datum)) : datum;
  if (typeof value !== "number") return jsonText(value);
  return floatText(value).replace(/^(-?\d+)e/, "$1.0e").replace(/inf|nan/, ".$&");
}

/** PyYAML's layout, which the library cannot make: sorted, a list flush with its key, and an item padded to the indent. */
function yamlLines(datum: Datum, indent: number, flow: boolean): string[] {
  const node = datum instanceof NdArray ? datum.items() : datum;
  if (!(node instanceof Map) && !Array.isArray(node)) return [yamlScalar(node)];
  const isBlock = (item: Datum): boolean =>
    !flow && (item instanceof Map || item instanceof NdArray ? item.size : Array.isArray(item) ? item.length : 0) > 0;
  const entries = node instanceof Map ? [...node].sort(byKey) : node.map((item) => ["", item] as const);
  const margin = " ".repeat(indent);
  const lines = entries.flatMap(([key, item]) => {
    const inner = yamlLines(item, indent, flow);
    if (node instanceof Map) {
      if (!isBlock(item)) return `${yamlScalar(key)}: ${inner[0]}`;
      return [`${yamlScalar(key)}:`, ...inner.map((line) => item instanceof Map ? margin + line : line)];
    }
    if (!isBlock(item)) return flow ? inner[0] : `- ${inner[0]}`;
    return inner.map((line, index) => (index === 0 ? "-".padEnd(indent) : margin) + line);
  });
  return isBlock(node) ? lines : [node instanceof Map ? `{${lines.join(", ")}}` : `[${lines.join(", ")}]`];
}

export const yaml: FileType = {
  *read(path, { encoding }) {
    const text = encoding ? new TextDecoder(encoding).decode(readWhole(path)) : readWholeText(path);
    if (text.trim() === "") return;
    const problems = new Problems();
    const root = new YamlFile(path, text).read({ scalars, repeatedKey: "warn", tags: [BINARY, TIMESTAMP] }, problems);
    if (problems.errors.length > 0) throw new InputError(problems.errors);
    yield { value: datumOf(root) };
  },
  whole(messages, { indent = 4, default_flow_style = false, newline = "\n" }) {
    const width = Math.max(2, typeof indent === "number" ? indent : indent.replaceAll("\t", "    ").length);
    return yamlLines(combined(messages), width, default_flow_style).join(newline) + newline;
  },
};
