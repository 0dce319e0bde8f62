import { existsSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { ModelParams } from "../../../devices/mod.ts";
import { buildFilesOf, RunError } from "../../../spec/mod.ts";
import { digest, isKept, markUsed } from "../cache.ts";
import {
  compilerFor,
  COMPILERS,
  FORTRAN_FLAGS,
  interfaceFor,
  type Language,
  languageOf,
  LIBRARIES,
} from "./compilers.ts";
import type { Toolbox } from "../toolbox.ts";

interface Job {
  readonly tools: Toolbox;
  readonly build: NonNullable<ModelParams["build"]>;
  readonly file: string;
  readonly target: string;
  readonly env: Record<string, string>;
  /** An entry in the cache that is for this way of building alone. */
  readonly entry: string;
  /** The program, if it is in one of these folders or where the model says. */
  find(folders: readonly string[]): string | undefined;
}

const quoted = (words: readonly string[]): string =>
  words.map((word) => /[\s'"()]/.test(word) ? JSON.stringify(word) : word).join(" ");

/** C's interface also serves C++, so only a build of nothing but Fortran needs another. */
function languageIn(buildFile: string): Language {
  const named = Deno.readTextFileSync(buildFile).match(/\w\.\w+/g)?.flatMap((file) => languageOf(file) ?? []) ?? [];
  return named.length > 0 && named.every((language) => language === "fortran") ? "fortran" : "c";
}

/** make cannot tell that a program was built by hand, without the interface, or with other flags. The entry can. */
async function runMake({ tools, build, file, target, env, entry, find }: Job): Promise<string | undefined> {
  const cwd = resolve(tools.params.working_dir, build.sourcedir ?? dirname(file));
  const folders = [resolve(tools.params.working_dir, build.builddir ?? cwd), cwd];
  const state = (program = find(folders)): string => program ? `${Deno.statSync(program).mtime?.getTime()}` : "";
  const isOurs = !build.afresh && isKept(entry) && Deno.readTextFileSync(entry) === state();
  const make = [tools.find("make", build.tool ?? "make"), ...build.tool_flags ?? []];
  await tools.run([...make, "-f", file, ...isOurs ? [] : ["-B"], target], { cwd, env });
  Deno.writeTextFileSync(entry, state());
  return find(folders);
}

async function runCmake(job: Job, definitions: readonly string[]): Promise<string | undefined> {
  const { tools, build, file, target, env, entry, find } = job;
  const cmake = tools.find("CMake", build.tool ?? "cmake");
  const { configuration = "Release" } = build;
  const folder = resolve(tools.params.working_dir, build.builddir ?? entry);
  const settings = [
    `-DCMAKE_BUILD_TYPE=${configuration}`,
    "-DCMAKE_POLICY_VERSION_MINIMUM=3.5",
    "--no-warn-unused-cli",
    "-Wno-dev",
    ...build.linker ? [`-DCMAKE_LINKER=${build.linker}`] : [],
    ...definitions,
    ...build.tool_flags ?? [],
  ];
  await tools.run([cmake, "-S", dirname(file), "-B", folder, ...settings], { env });
  const afresh = build.afresh ? ["--clean-first"] : [];
  await tools.run([cmake, "--build", folder, "--config", configuration, "--target", target, ...afresh], { env });
  markUsed(entry);
  return find([folder, join(folder, configuration), join(folder, "bin")]);
}

/** make and CMake decide for themselves what is stale. They get the interface through their usual variables. */
export async function compileWithBuildSystem(tools: Toolbox, params: ModelParams): Promise<string[]> {
  const { working_dir, build = {}, args: [first, ...args] } = params;
  const target = build.target ?? (languageOf(first) ? basename(first, extname(first)) : basename(first));
  const file = tools.source(buildFilesOf(params).find(existsSync) ?? buildFilesOf(params)[0]);
  const language = build.target_language ?? languageOf(first) ?? languageOf(build.source_files?.[0] ?? "") ??
    languageIn(file);
  const { flags: interfaceFlags, objects } = await interfaceFor(tools, language, build.compiler);
  const flags = quoted([...build.compiler_flags ?? [], ...interfaceFlags]);
  // A Makefile may put the libraries before the objects that need them.
  const anywhere = Deno.build.os === "linux" ? ["-Wl,--no-as-needed"] : [];
  const linkFlags = `${tools.env.LDFLAGS ?? ""} ${
    quoted([...objects, ...build.linker_flags ?? [], ...anywhere, ...LIBRARIES])
  }`;
  const compiler = quoted(compilerFor(tools, language, build.compiler));
  const own = COMPILERS[language];
  const ownFlags = language === "fortran" ? `${quoted(FORTRAN_FLAGS)} ${flags}` : flags;
  const env = {
    ...Object.fromEntries(Object.values(COMPILERS).map((one) => [one.flags, `${tools.env[one.flags] ?? ""} ${flags}`])),
    [build.env_compiler ?? own.variable]: compiler,
    [build.env_compiler_flags ?? own.flags]: `${tools.env[own.flags] ?? ""} ${ownFlags}`,
    ...(build.env_linker || build.linker) && { [build.env_linker ?? "LD"]: build.linker ?? compiler },
    [build.env_linker_flags ?? "LDFLAGS"]: linkFlags,
  };
  const entry = join(
    tools.home,
    "built",
    digest(JSON.stringify([file, target, env, build.configuration, build.tool_flags])),
  );
  const named = languageOf(first) ? [] : [resolve(working_dir, first)];
  const find = (folders: readonly string[]): string | undefined =>
    [...folders.map((folder) => resolve(folder, target)), ...named].find(existsSync);
  const job = { tools, build, file, target, env, entry, find };
  const program = params.language === "make"
    ? await runMake(job)
    : await runCmake(job, [`-DCMAKE_EXE_LINKER_FLAGS=${linkFlags}`, `-DCMAKE_${own.cmake}_FLAGS=${ownFlags}`]);
  if (!program) throw new RunError(`${tools.name} was built by ${file}, but there is no program ${target}`);
  return [program, ...args];
}
