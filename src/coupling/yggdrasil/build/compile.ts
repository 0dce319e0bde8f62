/** Builds models in C, C++ and Fortran. */

import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { ModelParams } from "../../../devices/mod.ts";
import { describeFailure } from "../../../spec/mod.ts";
import { functionMain } from "./c_function.ts";
import { digest, isKept } from "../cache.ts";
import { compilerFor, FORTRAN_FLAGS, interfaceFor, type Language, languageOf, LIBRARIES } from "./compilers.ts";
import { fortranMain } from "./fortran_function.ts";
import type { Toolbox } from "../toolbox.ts";

const contentOf = (path: string): string =>
  existsSync(path) && Deno.statSync(path).isFile ? digest(Deno.readFileSync(path)) : "";

/** The files that a compiler's rule for make names after its colon. */
function prerequisitesIn(rule: string): string[] {
  return (rule.replaceAll("\\\n", " ").split(/:\s/)[1]?.split("\n")[0].match(/(\\.|\S)+/g) ?? []).map((word) =>
    word.replace(/\\(.)/g, "$1")
  );
}

/** A build is used again until its command, a source, a header or a library that it names has changed. */
export async function compile(tools: Toolbox, params: ModelParams): Promise<string[]> {
  const { working_dir, build = {}, args: [first, ...rest] } = params;
  const language = params.language as Language;
  const listed = [...build.source_files ?? [], ...rest.filter(languageOf)].map((path) => tools.source(path));
  const own = languageOf(first) || params.function ? tools.source(first) : undefined;
  const beside = [".c", ".cpp", ".f90"].map((extension) =>
    resolve(working_dir, first.replace(/\.(out|exe)$/, "") + extension)
  );
  const main = own ?? (listed.length > 0 ? undefined : beside.find(existsSync));
  const isFlag = (word: string): boolean => /^-([lLIDO]|W[la]|std=|fopenmp$|pthread$)/.test(word);
  const args = rest.filter((word) => !isFlag(word) && !languageOf(word));
  if (!main && listed.length === 0) return [tools.source(first), ...args];

  // Fortran's modules have to be compiled before the program that uses them.
  const sources = [...listed.filter((path) => path !== main), ...main ? [main] : []];
  const { flags: interfaceFlags, objects } = await interfaceFor(tools, language, build.compiler);
  const linksOnly = (word: string): boolean => /^-([lL]|Wl)/.test(word);
  const flags = [
    ...language === "fortran" ? FORTRAN_FLAGS : ["-O2"],
    ...rest.filter((word) => isFlag(word) && !linksOnly(word)),
    ...build.compiler_flags ?? [],
    // Last, so that the model's own headers win.
    ...interfaceFlags,
  ];
  const linker = compilerFor(tools, language, build.linker ?? build.compiler);
  const linkFlags = [...rest.filter(isFlag), ...build.compiler_flags ?? [], ...build.linker_flags ?? [], ...LIBRARIES];
  let wrapper: string | undefined;
  try {
    const write = language === "fortran" ? fortranMain : functionMain;
    wrapper = params.function && write(main!, Deno.readTextFileSync(main!), params);
  } catch (thrown) {
    throw tools.refusal(describeFailure(thrown));
  }

  const recipe = join(
    tools.home,
    "built",
    digest(JSON.stringify([working_dir, sources, flags, linker, linkFlags, wrapper, objects])),
  );
  const stateOf = (paths: string[]): string => digest(JSON.stringify(paths.map((path) => [path, contentOf(path)])));
  const list = `${recipe}.json`;
  const earlier = isKept(list) && !build.afresh
    ? `${recipe}-${stateOf(JSON.parse(Deno.readTextFileSync(list)))}`
    : undefined;
  if (earlier && isKept(earlier)) return [earlier, ...args];

  const aside = Deno.makeTempDirSync({ dir: dirname(recipe), prefix: "unfinished-" });
  try {
    const needed = new Set([
      ...sources,
      ...linkFlags.filter((word) => word[0] !== "-").map((word) => resolve(working_dir, word)),
    ]);
    const compiled = sources.map((_, index) => join(aside, `${index}.o`));
    for (const [index, source] of sources.entries()) {
      const isWrapped = wrapper !== undefined && source === main;
      const path = isWrapped ? join(aside, { c: "main.c", "c++": "main.cpp", fortran: "main.F90" }[language]) : source;
      if (isWrapped) Deno.writeTextFileSync(path, wrapper!);
      const sourceLanguage = isWrapped ? language : languageOf(source) ?? language;
      const compiler = compilerFor(tools, sourceLanguage, sourceLanguage === language ? build.compiler : undefined);
      const modules = sourceLanguage === "fortran" ? ["-J", aside, `-I${dirname(source)}`] : [];
      await tools.run([
        ...compiler,
        "-c",
        ...flags,
        ...modules,
        "-MMD",
        "-MF",
        join(aside, "rule"),
        path,
        "-o",
        compiled[index],
      ]);
      for (const file of prerequisitesIn(Deno.readTextFileSync(join(aside, "rule")))) {
        needed.add(resolve(working_dir, file));
      }
    }
    await tools.run([...linker, ...compiled, ...objects, ...linkFlags, "-o", join(aside, "model")]);
    const paths = [...needed].filter((path) => !path.startsWith(tools.home));
    const program = `${recipe}-${stateOf(paths)}`;
    Deno.renameSync(join(aside, "model"), program);
    Deno.writeTextFileSync(join(aside, "list"), JSON.stringify(paths));
    Deno.renameSync(join(aside, "list"), list);
    return [program, ...args];
  } finally {
    Deno.removeSync(aside, { recursive: true });
  }
}
