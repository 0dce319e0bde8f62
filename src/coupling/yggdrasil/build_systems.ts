import { existsSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { ModelParams } from "../../devices/mod.ts";
import { buildFilesOf, RunError } from "../../spec/mod.ts";
import { digest, isKept } from "./cache.ts";
import { compilerFor, COMPILERS, interfaceFor, languageOf, LIBRARIES } from "./compilers.ts";
import type { Toolbox } from "./toolbox.ts";

/** make and CMake decide for themselves what is stale. They get the interface through their usual variables. */
export async function compileWithBuildSystem(tools: Toolbox, params: ModelParams): Promise<string[]> {
  const { working_dir, build = {}, args: [first, ...args] } = params;
  const at = (path: string | undefined): string | undefined => path && resolve(working_dir, path);
  const language = build.target_language ?? languageOf(first) ?? languageOf(build.source_files?.[0] ?? "") ?? "c";
  const target = build.target ?? (languageOf(first) ? basename(first, extname(first)) : basename(first));
  const { includes, objects } = await interfaceFor(tools, language, build.compiler);
  const quoted = (words: readonly string[]): string =>
    words.map((word) => /[\s'"]/.test(word) ? JSON.stringify(word) : word).join(" ");
  const flags = quoted([...build.compiler_flags ?? [], ...includes]);
  const linkFlags = quoted(
    [...objects, ...build.linker_flags ?? [], "-Wl,--no-as-needed", ...LIBRARIES].filter((flag) =>
      Deno.build.os === "linux" || !flag.startsWith("-Wl,--no")
    ),
  );
  const compiler = quoted(compilerFor(tools, language, build.compiler));
  const file = tools.source(buildFilesOf(params).find(existsSync) ?? buildFilesOf(params)[0]);
  const { tool, tool_flags = [] } = build;
  const own = COMPILERS[language];
  const env = {
    ...Object.fromEntries(Object.values(COMPILERS).map((one) => [one.flags, `${tools.env[one.flags] ?? ""} ${flags}`])),
    [build.env_compiler ?? own.variable]: compiler,
    [build.env_compiler_flags ?? own.flags]: `${tools.env[own.flags] ?? ""} ${flags}`,
    ...(build.env_linker || build.linker) && { [build.env_linker ?? "LD"]: build.linker ?? compiler },
    [build.env_linker_flags ?? "LDFLAGS"]: `${tools.env.LDFLAGS ?? ""} ${linkFlags}`,
  };
  let places: string[];
  if (params.language === "make") {
    const cwd = at(build.sourcedir) ?? dirname(file);
    await tools.run([
      tools.find("make", tool ?? "make"),
      "-f",
      file,
      ...tool_flags,
      ...build.afresh ? ["-B"] : [],
      target,
    ], { cwd, env });
    places = [at(build.builddir) ?? cwd, cwd];
  } else {
    const cmake = tools.find("CMake", tool ?? "cmake");
    const { configuration = "Release" } = build;
    const identity = digest(JSON.stringify([file, env, configuration, tool_flags]));
    const folder = at(build.builddir) ?? join(tools.home, "built", identity);
    if (!build.builddir) isKept(folder);
    const settings = [
      `-DCMAKE_BUILD_TYPE=${configuration}`,
      "-DCMAKE_POLICY_VERSION_MINIMUM=3.5",
      "--no-warn-unused-cli",
      "-Wno-dev",
      ...build.linker ? [`-DCMAKE_LINKER=${build.linker}`] : [],
      ...tool_flags,
    ];
    await tools.run([
      cmake,
      "-S",
      dirname(file),
      "-B",
      folder,
      ...settings,
      `-DCMAKE_EXE_LINKER_FLAGS=${env[build.env_linker_flags ?? "LDFLAGS"]}`,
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
