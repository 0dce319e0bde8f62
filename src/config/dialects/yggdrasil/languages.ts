/** A model's language, and the keys that go with it. */

import { COMPILED_LANGUAGES, isMapping, languageOfSource, type Sourced, sourced, suggest } from "../../../spec/mod.ts";
import { Entry, itemsOf, listOf, mapOf, some, textsOf } from "./entries.ts";

const COMPILED: readonly string[] = COMPILED_LANGUAGES;
const RUN = ["python", "r", ...COMPILED, "make", "cmake", "executable", "timesync"];
/** Each with the keys that it alone has. */
const REFUSED: Readonly<Record<string, string>> = {
  julia: "",
  matlab: "use_symunit",
  lpy: "",
  mpi: "",
  dummy: "",
  osr: "copy_xml_to_osr sync_vars_in sync_vars_out update_interval disable_python_c_api with_asan",
  pytorch: "weights input_transform output_transform",
  sbml: "integrator integrator_settings only_output_final_step reset selections skip_start_time start_time steps",
};

const mainName = (name: string): string => name.toLowerCase().replace(/^(cpp|cxx)$/, "c++") || "executable";

/** From `language`, an old-style `driver`, or else the source file's extension. */
export function languageOf(entry: Entry, source = ""): string {
  const driver = entry.text("driver")?.replace(/ModelDriver$/, "");
  const byExtension = languageOfSource(source) ?? "executable";
  const written = entry.text("language") ?? (driver === "GCC" ? (byExtension === "c++" ? "c++" : "c") : driver) ??
    byExtension;
  const [language, known] = [mainName(written), [...RUN, ...Object.keys(REFUSED)]];
  if (!known.includes(language)) {
    const key = entry.parts.has("language") ? "language" : "driver";
    entry.error(
      key,
      `${entry.owner} has the unknown ${key} "${entry.text(key)}"`,
      suggest(language, known, "Languages", { most: 20 }),
    );
  }
  return language;
}

/** Why a model cannot be run, at the key that says so. */
export function refusalOf(entry: Entry, language: string): Sourced | undefined {
  const because = (key: string, why: string): Sourced => sourced(why, (entry.raw(key) ?? entry.raw("name"))?.at);
  entry.accept("repository_commit");
  if (Object.hasOwn(REFUSED, language)) {
    entry.accept(...REFUSED[language].split(" "));
    const instead = 'Any program can take part as a "json-lines" component.';
    return because("language", `the language ${language} is not supported. ${instead}`);
  }
  if (entry.raw("repository_url")) {
    return because(
      "repository_url",
      '"repository_url" is not supported. Clone it, and name the folder as "working_dir".',
    );
  }
  if (!entry.parts.has("function") || ["python", "r", ...COMPILED].includes(language)) return undefined;
  return because(
    "function",
    `"function" is not supported for ${language}. Call the interface from a program of its own.`,
  );
}

/** Those of its own language, and those of others. */
export function dependenciesOf(entry: Entry, own: string): Sourced | undefined {
  const others = entry.raw("additional_dependencies");
  if (others && !isMapping(others.value)) {
    entry.error("additional_dependencies", `${entry.owner}.additional_dependencies must map languages to packages`);
  }
  return some(
    [[own, entry.raw("dependencies")] as const, ...others?.parts ?? []].flatMap(([language, packages]) =>
      itemsOf(packages).map((written) => {
        const one = new Entry(`${entry.owner}'s dependency`, written, entry.problems, "package");
        const keys = ["package", "package_manager", "arguments"].map((key) => [key, one.text(key)]);
        one.reportRest("error");
        return mapOf(written.at, { ...Object.fromEntries(keys), language: mainName(language) });
      })
    ),
  );
}

export function interpreterOf(entry: Entry, language: string): Sourced | undefined {
  if ([...COMPILED, "make", "cmake", "executable"].includes(language)) return undefined;
  const [name, flags] = [entry.raw("interpreter"), textsOf(entry.raw("interpreter_flags"))];
  if (entry.isOn("skip_interpreter")) return listOf([], entry.at);
  return name || flags.length > 0
    ? listOf([name ?? sourced(language === "r" ? "Rscript" : "python", entry.at), ...flags])
    : undefined;
}

export function wrapperOf(entry: Entry): Sourced | undefined {
  const words = (text: string): Sourced[] => text.split(/\s+/).filter(Boolean).map((word) => sourced(word, entry.at));
  const tools = ["strace", "valgrind"].flatMap((tool) => {
    const flags = textsOf(entry.raw(`${tool}_flags`));
    if (entry.isOn(`with_${tool}`)) return [...words(tool), ...flags];
    if (flags.length > 0) entry.warnIdle(`${tool}_flags`, `"with_${tool}" is not on`);
    return [];
  });
  return some([...words(entry.text("with_debugger") ?? ""), ...tools]);
}

export function buildOf(entry: Entry, language: string): Sourced | undefined {
  const afresh = entry.isOn("overwrite") || undefined;
  const isSystem = language === "make" || language === "cmake";
  if (!isSystem && !COMPILED.includes(language)) return undefined;
  // yggdrasil takes make and CMake for the compilers of such models, so their name and flags may stand under those keys.
  const tool = isSystem && /make$/.test(entry.text("compiler") ?? "") ? entry.raw("compiler") : undefined;
  const toolFlag = language === "make" ? /^(-j\d*$|--jobs|\w+=)/ : /^-(D[\w:]+=|G.)/;
  const toolFlags = isSystem
    ? textsOf(entry.raw("compiler_flags")).filter(({ value }) => toolFlag.test(`${value}`))
    : [];
  // A definition may be meant for either.
  const isForCompiler = ({ value }: Sourced): boolean =>
    /^-D\w+=/.test(`${value}`) || !toolFlags.some((flag) => flag.value === value);
  const either = (...keys: string[]): Sourced | undefined =>
    keys.map((key) => entry.raw(key)).find((part) => part && part !== tool);
  const keysFor = (key: string): string[] => isSystem ? [`target_${key}`, key] : [key];
  const standard = language === "fortran" ? entry.text("standard") : undefined;
  const sanitizer = entry.isOn("with_asan") ? [sourced("-fsanitize=address", entry.at)] : [];
  const flags = (key: string): Sourced[] => [...keysFor(key).flatMap((one) => textsOf(entry.raw(one))), ...sanitizer];
  // Our interface has no Python in it to disable.
  entry.accept("disable_python_c_api");
  const target = isSystem ? entry.text("target_language") : undefined;
  const build = mapOf(entry.at, {
    source_files: some(textsOf(entry.raw("source_files"))),
    compiler: either(...keysFor("compiler")),
    compiler_flags: some([
      ...flags("compiler_flags").filter(isForCompiler),
      ...standard ? [sourced(`-std=${standard}`, entry.at)] : [],
    ]),
    linker: either(...keysFor("linker")),
    linker_flags: some(flags("linker_flags")),
    afresh,
    ...isSystem && {
      tool,
      tool_flags: some(toolFlags),
      ...Object.fromEntries(
        ["target", "builddir", "env_compiler", "env_compiler_flags", "env_linker", "env_linker_flags"].map((
          key,
        ) => [key, entry.raw(key)]),
      ),
      target_language: target && mainName(target),
      buildfile: language === "make" ? either("buildfile", "makefile") : either("buildfile"),
      sourcedir: either(language === "make" ? "makedir" : "sourcedir"),
      configuration: language === "cmake" ? either("configuration") : undefined,
    },
  });
  return build.parts!.size > 0 ? build : undefined;
}
