import type { Problems } from "../../../spec/mod.ts";

const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const SECTION = /\{\{([#^])\s*(\w+)\s*\}\}([^]*?)\{\{\/\s*\2\s*\}\}/g;
const TAG = /\{\{![^]*?\}\}|\{\{(\{|&)?\s*([\w.-]+)\s*\}\}(\}?)/g;

/** yggdrasil fills its files in before it parses them, so they have to be known by their text. */
export const isTemplate = (text: string): boolean =>
  text.includes("{{") && /^\s?"?(models?|connections?|include)"?\s*:/m.test(text) &&
  !/^"?(ymmsl_version|devices)\b/m.test(text);

/** Mustache, with the environment for values. What is left out keeps its line ends, so that places stay true. */
export function fillTemplate(file: string, template: string, problems: Problems): string {
  const lineEnds = (text: string): string => text.replace(/[^\n]+/g, "");
  const withSections = (text: string): string =>
    text.replace(
      SECTION,
      (_, kind, name, body) => !Deno.env.get(name) === (kind === "^") ? withSections(body) : lineEnds(body),
    );
  const text = withSections(template);
  return text.replace(
    TAG,
    (all: string, raw: string | undefined, name: string | undefined, brace: string, offset: number) => {
      if (name === undefined) return lineEnds(all);
      const value = Deno.env.get(name);
      const before = text.slice(0, offset).split("\n");
      if (value === undefined && !/(^|\s)#/.test(before.at(-1)!)) {
        const at = {
          file,
          line: before.length,
          column: before.at(-1)!.length + 1,
          text: text.split("\n")[before.length - 1],
        };
        problems.warn(at, `the environment variable ${name} is not set, so nothing stands here`);
      }
      return (raw ? value ?? "" : value?.replace(/[&<>"]/g, (mark) => ESCAPES[mark]) ?? "") +
        (raw === "{" ? "" : brace);
    },
  );
}
