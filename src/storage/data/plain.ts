/** The file types without a structure of their own, and those that hold one object. */

import { LineError, piecesOf, readWhole, readWholeText, textLines, withoutComments } from "../text/mod.ts";
import { writeFormatted } from "./c_format.ts";
import { bytesOf, type Datum, isText, type Message, textOf } from "./datum.ts";
import { rowsOf } from "./fields.ts";
import type { Content, FileType } from "./file_type.ts";
import { combined, mergedFields } from "./joined.ts";
import { byKey, jsonText, readJson } from "./json.ts";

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

export const json: FileType = {
  *read(path, { comment = "#" }) {
    const lines = readWholeText(path).split("\n");
    const kept = lines.map((line) => line.trimStart().startsWith(comment.trim() || "#") ? "" : line);
    const text = withoutComments(kept.join("\n"));
    if (text.trim() !== "") yield { value: readJson(text) };
  },
  whole(messages, { indent = 4, sort_keys = true, newline = "\n" }) {
    const style = { indent: typeof indent === "number" ? " ".repeat(indent) : indent, sorted: sort_keys };
    return jsonText(combined(messages), style).replaceAll("\n", newline);
  },
};
