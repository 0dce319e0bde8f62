import { existsSync } from "node:fs";
import { checkoutPath } from "../support/checkout.ts";

export interface Block {
  readonly language: string;
  readonly code: string;
  /** Of its opening fence. */
  readonly line: number;
  /** The file that its first line names. */
  readonly name?: string;
}

const FENCED = /^( *)(`{3,})(\w*).*\n([^]*?)^ *\2 *$/gm;

/** The manual's pages, as paths from the checkout. */
export const PAGES: readonly string[] = [
  "README.md",
  ...Array.from(Deno.readDirSync(checkoutPath("docs")), ({ name }) => `docs/${name}`).sort(),
].filter((page) => page.endsWith(".md") && existsSync(checkoutPath(page)));

export function blocksOf(page: string): Block[] {
  return Array.from(page.matchAll(FENCED), ({ 1: indent, 3: language, 4: body, index }) => {
    const code = body.replaceAll(new RegExp(`^${indent}`, "gm"), "");
    const name = /^(?:#|\/\/) ([\w./-]+\.\w+)\n/.exec(code)?.[1];
    return { language, code, line: page.slice(0, index).split("\n").length, name };
  });
}

/** The targets of the links and pictures that stay within the project. */
export function linksOf(page: string): string[] {
  const prose = page.replace(FENCED, "").replace(/`[^`\n]*`/g, "");
  return Array.from(prose.matchAll(/(?:\]\(|^\[[^\]]+\]: |\b(?:src|href)=")([^\s)"]+)/gm), ([, target]) => target)
    .filter((target) => !/^[a-z]+:/.test(target));
}

/** The headings' anchors, as GitHub makes them. */
export function anchorsOf(page: string): string[] {
  return Array.from(
    page.replace(FENCED, "").matchAll(/^#+ (.*)/gm),
    ([, heading]) => heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"),
  );
}
