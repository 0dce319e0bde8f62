/** Builds models in C, C++ and Fortran, directly or through make or CMake. */

import { existsSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { ModelParams } from "../../devices/mod.ts";
import { describeFailure, InputError, RunError } from "../../spec/mod.ts";
import { functionMain } from "./c_function.ts";
import { cached, digest } from "./cache.ts";
import { fortranMain } from "./fortran_function.ts";
import type { Toolbox } from "./toolbox.ts";

type Language = "c" | "c++" | "fortran";

const COMPILERS = {
  c: { variable: "CC", flags: "CFLAGS", cmake: "C", names: ["cc", "gcc", "clang"] },
  "c++": { variable: "CXX", flags: "CXXFLAGS", cmake: "CXX", names: ["c++", "g++", "clang++"] },
  fortran: { variable: "FC", flags: "FFLAGS", cmake: "Fortran", names: ["gfortran"] },
};
const LIBRARIES = ["-lm", "-pthread"];

function languageOf(path: string): Language | undefined {
  const extension = extname(path);
  if (/^\.(f|for|f77|f9[05]|f0[38])$/i.test(extension)) return "fortran";
  return extension === ".c" ? "c" : /^\.(cpp|cc|cxx|c\+\+|C)$/.test(extension) ? "c++" : undefined;
}

function compilerFor(tools: Toolbox, language: Language, given?: string): string[] {
  const { variable, names, cmake } = COMPILERS[language];
  const [name, ...flags] = (given ?? tools.env[variable] ?? "").split(/\s+/).filter(Boolean);
  return [tools.find(`a ${cmake === "CXX" ? "C++" : cmake} compiler`, ...name ? [name] : names), ...flags];
}

/** Builds the interface, once for each compiler. Gives the flags that find its headers, and its objects. */
async function interfaceFor(
  tools: Toolbox,
  language: Language,
  given?: string,
): Promise<{ includes: string[]; objects: string[] }> {
  const compiled = (compiler: string[], source: string, flags: (aside: string) => string[]): Promise<string> => {
    const identity = digest(`${compiler} ${Deno.statSync(compiler[0]).mtime} ${source}`);
    return cached(
      join(tools.home, "built", identity),
      (aside) =>
        tools.run([...compiler, "-c", "-fPIC", ...flags(aside), join(tools.home, source), "-o", join(aside, "ygg.o")]),
    );
  };
  // A C++ or Fortran compiler of the GNU or LLVM kind also compiles C, so no second one is needed.
  const compiler = compilerFor(tools, language, given);
  const folders = [await compiled(compiler, "c/ygg.c", () => ["-O1", "-x", "c"])];
  if (language === "fortran") {
    folders.push(await compiled(compiler, "fortran/fygg.F90", (aside) => ["-ffree-line-length-none", "-J", aside]));
  }
  return {
    includes: [join(tools.home, "c"), ...folders.slice(1)].map((folder) => `-I${folder}`),
    objects: folders.map((folder) => join(folder, "ygg.o")),
  };
}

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
  const { includes, objects } = await interfaceFor(tools, language, build.compiler);
  const linksOnly = (word: string): boolean => /^-([lL]|Wl)/.test(word);
  const defaults = language === "fortran"
    ? ["-cpp", "-ffree-line-length-none", "-DWITH_GLOBAL_SCOPE(opening)=opening"]
    : ["-O2"];
  const flags = [
    ...defaults,
    ...includes,
    ...rest.filter((word) => isFlag(word) && !linksOnly(word)),
    ...build.compiler_flags ?? [],
  ];
  const linker = compilerFor(tools, language, build.linker ?? build.compiler);
  const linkFlags = [...rest.filter(isFlag), ...build.compiler_flags ?? [], ...build.linker_flags ?? [], ...LIBRARIES];
  let wrapper: string | undefined;
  try {
    const write = language === "fortran" ? fortranMain : functionMain;
    wrapper = params.function && write(main!, Deno.readTextFileSync(main!), params);
  } catch (thrown) {
    throw new InputError(`${tools.name} cannot be run: ${describeFailure(thrown)}`);
  }

  const recipe = join(
    tools.home,
    "built",
    digest(JSON.stringify([working_dir, sources, flags, linker, linkFlags, wrapper, objects])),
  );
  const stateOf = (paths: string[]): string => digest(JSON.stringify(paths.map((path) => [path, contentOf(path)])));
  const list = `${recipe}.json`;
  const earlier = existsSync(list) && !build.afresh
    ? `${recipe}-${stateOf(JSON.parse(Deno.readTextFileSync(list)))}`
    : undefined;
  if (earlier && existsSync(earlier)) return [earlier, ...args];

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
      const modules = sourceLanguage === "fortran" ? ["-J", aside] : [];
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

/** make and CMake decide for themselves what is stale. They get the interface through their usual variables. */
export async function compileWithBuildSystem(tools: Toolbox, params: ModelParams): Promise<string[]> {
  const { working_dir, build = {}, args: [first, ...args] } = params;
  const at = (path: string | undefined, from = working_dir): string | undefined => path && resolve(from, path);
  const language = build.target_language ?? languageOf(first) ?? languageOf(build.source_files?.[0] ?? "") ?? "c";
  const target = build.target ?? (languageOf(first) ? basename(first, extname(first)) : basename(first));
  const { includes, objects } = await interfaceFor(tools, language, build.compiler);
  const quoted = (words: readonly string[]): string =>
    words.map((word) => /[\s'"]/.test(word) ? JSON.stringify(word) : word).join(" ");
  const flags = quoted([...includes, ...build.compiler_flags ?? []]);
  const linkFlags = quoted(
    [...objects, ...build.linker_flags ?? [], "-Wl,--no-as-needed", ...LIBRARIES].filter((flag) =>
      Deno.build.os === "linux" || !flag.startsWith("-Wl,--no")
    ),
  );
  const compiler = quoted(compilerFor(tools, language, build.compiler));
  const names = params.language === "make"
    ? ["GNUmakefile", "makefile", "Makefile", "Makefile_linux"]
    : ["CMakeLists.txt"];
  const folders = build.sourcedir ? [at(build.sourcedir)!] : [dirname(at(first)!), working_dir];
  const file = folders.flatMap((folder) =>
    (build.buildfile ? [build.buildfile] : names).map((name) => at(name, folder)!)
  ).find(existsSync);
  if (!file) {
    throw new InputError(
      `${tools.name} cannot be run: there is no ${build.buildfile ?? names.at(-2) ?? names[0]} in ${folders[0]}`,
    );
  }

  const own = COMPILERS[language];
  const env = {
    ...Object.fromEntries(Object.values(COMPILERS).map((one) => [one.flags, `${tools.env[one.flags] ?? ""} ${flags}`])),
    [build.env_compiler ?? own.variable]: compiler,
    [build.env_compiler_flags ?? own.flags]: `${tools.env[own.flags] ?? ""} ${flags}`,
    ...build.env_linker && { [build.env_linker]: build.linker ?? compiler },
    [build.env_linker_flags ?? "LDFLAGS"]: `${tools.env.LDFLAGS ?? ""} ${linkFlags}`,
  };
  let places: string[];
  if (params.language === "make") {
    const cwd = at(build.sourcedir) ?? dirname(file);
    await tools.run([tools.find("make", "make"), "-f", file, ...build.afresh ? ["-B"] : [], target], { cwd, env });
    places = [at(build.builddir) ?? cwd, cwd];
  } else {
    const cmake = tools.find("CMake", "cmake");
    const { configuration = "Release" } = build;
    const folder = at(build.builddir) ?? join(tools.home, "built", digest(JSON.stringify([file, env, configuration])));
    const settings = [
      `-DCMAKE_BUILD_TYPE=${configuration}`,
      "-DCMAKE_POLICY_VERSION_MINIMUM=3.5",
      "--no-warn-unused-cli",
      "-Wno-dev",
    ];
    await tools.run([
      cmake,
      "-S",
      dirname(file),
      "-B",
      folder,
      ...settings,
      `-DCMAKE_EXE_LINKER_FLAGS=${env.LDFLAGS ?? ""}`,
      `-DCMAKE_${own.cmake}_FLAGS=${flags}`,
    ], { env });
    await tools.run([
      cmake,
      "--build",
      folder,
      "--config",
      configuration,
      "--target",
      target,
      ...build.afresh ? ["--clean-first"] : [],
    ], { env });
    places = [folder, join(folder, configuration), join(folder, "bin")];
  }
  const program = [...places.map((folder) => resolve(folder, target)), ...languageOf(first) ? [] : [at(first)!]].find(
    existsSync,
  );
  if (!program) throw new RunError(`${tools.name} was built, but there is no program ${target} in ${places[0]}`);
  return [program, ...args];
}
