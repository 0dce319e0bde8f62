/** The file types without a structure of their own, and those that hold one object. */

import { parse } from "npm:yaml@2.9.1";
import { floatText } from "../../spec/mod.ts";
import { writeFormatted } from "./c_format.ts";
import { bytesOf, type Datum, describeDatum, isText, type Message, NdArray, Scalar, textOf, toDatum } from "./datum.ts";
import { namedFields, rowsOf } from "./fields.ts";
import { type Content, type FileType, LineError } from "./file_type.ts";
import { byKey, jsonText, readJson } from "./json.ts";
import { piecesOf, readWhole, readWholeText, textLines } from "./read_lines.ts";

/** Text as it is, values through their format, and anything else as a line of JSON. */
function asContent(message: Message): Content {
  const { value, format } = message;
  if (isText(value)) return value;
  if (format) return Array.from(rowsOf(message), (row) => writeFormatted(row, format)).join("");
  return Array.isArray(value) && value.length === 1 && isText(value[0]) ? value[0] : `${jsonText(value)}\n`;
}

function* rawLines(path: string, follow?: boolean): Generator<Message | undefined> {
  for (const piece of piecesOf(path, follow)) {
    if (!piece) yield undefined;
    for (let start = 0; piece && start < piece.length;) {
      yield { value: piece.slice(start, start = piece.indexOf(10, start) + 1 || piece.length) };
    }
  }
}

export const binary: FileType = {
  *read(path, { read_meth, append }) {
    if (read_meth === "readline") return yield* rawLines(path, append);
    const value = readWhole(path);
    if (value.length > 0) yield { value };
  },
  stream: () => asContent,
};

export const ascii: FileType = {
  *read(path, options) {
    for (const line of textLines(path, options)) {
      if (!line?.startsWith(options.comment ?? "# ")) yield line === undefined ? line : { value: bytesOf(`${line}\n`) };
    }
  },
  stream: ({ newline }) => (message) =>
    newline ? textOf(asContent(message)).replaceAll("\n", newline) : asContent(message),
};

/** The messages of a file of named values, as one mapping. */
export function mergedFields(messages: readonly Message[]): Map<string, Datum> {
  return new Map(messages.flatMap((message) => {
    if (message.value instanceof Map || message.names) return [...namedFields(message)];
    throw new Error(`such a file holds named values, but ${describeDatum(message.value)} came`);
  }));
}

export const map: FileType = {
  *read(path, { delimiter = "\t", comment = "#", newline }) {
    const value = new Map<string, Datum>();
    for (const [index, line] of [...textLines(path, { newline })].entries()) {
      if (line!.trim() === "" || line!.startsWith(comment.trim() || "#")) continue;
      const at = line!.indexOf(delimiter);
      if (at < 0) {
        throw new LineError(index + 1, `there is no ${JSON.stringify(delimiter)} between a key and its value`);
      }
      const [key, text] = [line!.slice(0, at).trim(), line!.slice(at + delimiter.length).trim()];
      try {
        value.set(key, readJson(text));
      } catch {
        value.set(key, text.replace(/^'(.*)'$/, "$1"));
      }
    }
    yield { value };
  },
  whole: (messages, { delimiter = "\t", newline = "\n" }) =>
    [...mergedFields(messages)].sort(byKey).map(([key, item]) => key + delimiter + jsonText(item) + newline).join(""),
};

/** Lists are joined, and so are mappings with no key in common. Otherwise the messages make a list. */
function combined(messages: readonly Message[]): Datum {
  const values = messages.map((message) => message.form && message.names ? namedFields(message) : message.value);
  if (values.length === 1) return values[0];
  if (values.every(Array.isArray)) return values.flat();
  const entries = values.flatMap((value) => value instanceof Map ? [...value] : []);
  const isOne = values.every((value) => value instanceof Map) && new Map(entries).size === entries.length;
  return isOne ? new Map(entries) : values;
}

export const json: FileType = {
  *read(path, { comment = "#" }) {
    const lines = readWholeText(path).split("\n");
    const text = lines.map((line) => line.trimStart().startsWith(comment.trim() || "#") ? "" : line).join("\n");
    if (text.trim() !== "") yield { value: readJson(text) };
  },
  whole(messages, { indent = 4, sort_keys = true, newline = "\n" }) {
    const style = { indent: typeof indent === "number" ? " ".repeat(indent) : indent, sorted: sort_keys };
    return jsonText(combined(messages), style).replaceAll("\n", newline);
  },
};

const YAML_OPTIONS = {
  version: "1.1",
  intAsBigInt: true,
  mapAsMap: true,
  uniqueKeys: false,
  logLevel: "error",
} as const;

function yamlScalar(datum: Datum): string {
  if (isText(datum)) {
    const text = textOf(datum);
    if (/[^ -~]/.test(text)) return jsonText(text);
    const isPlain = /^[\w/(][\w./() -]*$(?<! )/.test(text) &&
      (/^[yn]$/i.test(text) || parse(text, YAML_OPTIONS) === text);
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
    // PyYAML, unlike YAML 1.1, takes y and n for text.
    const customTags = (tags: unknown[]): never[] =>
      (tags as { tag: string; test?: RegExp }[]).map((tag) =>
        tag.tag.endsWith("bool") ? { ...tag, test: new RegExp(`(?=..)${tag.test!.source}`) } : tag
      ) as never[];
    if (text.trim() !== "") yield { value: toDatum(parse(text, { ...YAML_OPTIONS, customTags })) };
  },
  whole(messages, { indent = 4, default_flow_style = false, newline = "\n" }) {
    const width = Math.max(2, typeof indent === "number" ? indent : indent.replaceAll("\t", "    ").length);
    return yamlLines(combined(messages), width, default_flow_style).join(newline) + newline;
  },
};
