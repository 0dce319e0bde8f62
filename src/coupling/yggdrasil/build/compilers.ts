import { join } from "node:path";
import { COMPILED_LANGUAGES, languageOfSource } from "../../../spec/mod.ts";
import { cached, digest } from "../cache.ts";
import type { Toolbox } from "../toolbox.ts";

export type Language = typeof COMPILED_LANGUAGES[number];

export const COMPILERS = {
  c: { variable: "CC", flags: "CFLAGS", cmake: "C", names: ["cc", "gcc", "clang"] },
  "c++": { variable: "CXX", flags: "CXXFLAGS", cmake: "CXX", names: ["c++", "g++", "clang++"] },
  fortran: { variable: "FC", flags: "FFLAGS", cmake: "Fortran", names: ["gfortran"] },
};
/** By these a model that also runs alone tells that it is coupled. */
const DEFINITIONS = ["-DWITH_YGGDRASIL", "-DYGGVER_MAJOR=1"];
/** Fortran's interface is a module, which can hold no macro. */
export const FORTRAN_FLAGS = ["-cpp", "-ffree-line-length-none", "-DWITH_GLOBAL_SCOPE(opening)=opening"];
export const LIBRARIES = ["-lm", "-pthread"];

/** Undefined for what is not compiled. */
export function languageOf(path: string): Language | undefined {
  return COMPILED_LANGUAGES.find((language) => language === languageOfSource(path));
}

export function compilerFor(tools: Toolbox, language: Language, given?: string): string[] {
  const { variable, names, cmake } = COMPILERS[language];
  const [name, ...flags] = (given ?? tools.env[variable] ?? "").split(/\s+/).filter(Boolean);
  return [tools.find(`a ${cmake === "CXX" ? "C++" : cmake} compiler`, ...name ? [name] : names), ...flags];
}

/** Builds the interface, once for each compiler. Gives the flags that a model is compiled with, and its objects. */
export async function interfaceFor(
  tools: Toolbox,
  language: Language,
  given?: string,
): Promise<{ flags: string[]; objects: string[] }> {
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
    flags: [...DEFINITIONS, ...[join(tools.home, "c"), ...folders.slice(1)].map((folder) => `-I${folder}`)],
    objects: folders.map((folder) => join(folder, "ygg.o")),
  };
}
