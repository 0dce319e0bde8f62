import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { describeFailure, type Place, type Problem } from "../../spec/mod.ts";

const POSITION = /(file:\/\/\S+?):(\d+):(\d+)/g;
/** The folder of the running program: `src/`, or the bundle's. */
const OWN = new URL(import.meta.url.endsWith(".ts") ? "../.." : ".", import.meta.url).href;

function shortPath(url: string): string {
  const path = fileURLToPath(url);
  const near = relative(Deno.cwd(), path);
  return near.startsWith("..") || isAbsolute(near) ? path : near;
}

/** The innermost spot in the user's own code that an error's message or stack names. */
export function placeOf(thrown: unknown): Place | undefined {
  const stack = stripVTControlCharacters(thrown instanceof Error ? thrown.stack ?? "" : "");
  const [, url, line, column] =
    stack.matchAll(POSITION).find(([, url]) => !url.startsWith(OWN) && !/\/(node_modules|npm)\//.test(url)) ?? [];
  if (!url) return undefined;
  const at = { file: shortPath(url), line: Number(line), column: Number(column) };
  try {
    return { ...at, text: Deno.readTextFileSync(at.file).split(/\r?\n/)[at.line - 1] };
  } catch {
    return at;
  }
}

/** Why a module did not load, without the runtime's own excerpt and URLs. */
export function loadProblem(file: string, thrown: unknown): Problem {
  const [first] = stripVTControlCharacters(describeFailure(thrown)).split("\n");
  const reason = first.replace(/ at file:\S+$/, "").replace(/file:\/\/[^\s",']+/g, shortPath)
    .replace(/^Loading unprepared module: (.*), imported from: (.*)$/, "$2 imports $1, which cannot be found");
  const hint = /not found|cannot be found|import map|not a dependency|not prefixed/i.test(reason)
    ? 'A plug-in imports "beamtwin" (which has z), node: modules, and files by path with their extension.'
    : undefined;
  return { severity: "error", at: placeOf(thrown) ?? { file }, message: `cannot load the plug-in: ${reason}`, hint };
}

/** What a plug-in's code threw, with the spot in it. */
export function describeWithPlace(thrown: unknown): string {
  const at = placeOf(thrown);
  const reason = describeFailure(thrown)
    .replace(/^Cannot add property (.*), object is not extensible$/, 'it sets "$1", which is not one of its outputs')
    .replace(/^Cannot set property (.*) of .* which has only a getter$/, 'it sets "$1", which can only be read');
  return at ? `${reason} (${at.file}:${at.line}:${at.column})` : reason;
}
