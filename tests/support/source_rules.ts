// The rules that tests/layers.test.ts holds src/ to. They read Deno's own syntax tree, so comments and strings cannot
// trip them.
import { posix } from "node:path";

/** From the top down. A folder imports only from those after it. */
const LAYERS = [
  "cli",
  "dashboard",
  "adapters",
  "simulation",
  "config",
  "acquisition",
  "coupling",
  "devices",
  "storage",
  "signals",
  "kernel",
  "numeric",
  "spec",
];

const LIBRARY = /^npm:((?:@[^/@]+\/)?[^/@]+)@(\d+\.\d+\.\d+(?:-[\w.]+)?)(?:\/|$)/;
const IMPURE_GLOBALS = /^(setTimeout|setInterval|setImmediate|performance)$/;
const IMPURE_MEMBERS =
  /^(Date\.now|Temporal\.Now|process\.(hrtime|uptime)|AbortSignal\.timeout|Math\.random|crypto\.(getRandomValues|randomUUID))$/;
const IMPURE_MODULES = /^node:(timers|perf_hooks)/;

export interface Import {
  /** Undefined when it is computed at run time. */
  specifier: string | undefined;
  /** The `type` attribute, which an asset has and code has not. */
  type?: string;
}

type Node = Deno.lint.Node;

function visit(file: string, source: string, visitor: Deno.lint.LintVisitor): void {
  Deno.lint.runPlugin({ name: "source", rules: { visit: { create: () => visitor } } }, file, source);
}

/** Static and dynamic imports and re-exports, types included. */
export function importsOf(file: string, source: string): Import[] {
  const found: Import[] = [];
  const add = (node: Node, from: Node | null) => {
    if (!from) return;
    const specifier = from.type === "Literal" ? String(from.value) : undefined;
    found.push({ specifier, type: /with:?\s*\{\s*type:\s*"(\w+)"/.exec(source.slice(...node.range))?.[1] });
  };
  visit(file, source, {
    ImportDeclaration: (node) => add(node, node.source),
    ImportExpression: (node) => add(node, node.source),
    ExportAllDeclaration: (node) => add(node, node.source),
    ExportNamedDeclaration: (node) => add(node, node.source),
    TSImportType: ({ argument }) => add(argument, argument.type === "TSLiteralType" ? argument.literal : argument),
  });
  return found;
}

/** Why `file`, a path from the top of the checkout, may not make this import; undefined if it may. */
export function importFault(file: string, { specifier, type }: Import): string | undefined {
  if (specifier === undefined) {
    return file === "src/cli/plugins/import_plugin.ts"
      ? undefined
      : "a computed import can be neither checked nor bundled";
  }
  // That file is loaded by the bundle alone, where its imports are already inlined.
  if (type === "bytes" && file !== "src/storage/filter_bytes.ts") return "importing bytes needs an unstable flag";
  if (specifier.startsWith("node:") || LIBRARY.test(specifier)) return undefined;
  if (!specifier.startsWith(".")) return "a library is imported as npm:name@1.2.3";

  const target = posix.join(posix.dirname(file), specifier);
  const [from, to] = [file, target].map((path) => /^src\/([^/]+)\//.exec(path)?.[1]);
  if (!target.startsWith("src/")) {
    if (target.startsWith("wasm/")) return from === "numeric" ? undefined : "only numeric/ imports the WASM core";
    return type === undefined ? "code outside src/ is not part of the library" : undefined;
  }
  if (to === undefined) {
    const allowed = target === "src/mod.ts" && (from === undefined || from === "cli");
    return allowed ? undefined : "only cli/ imports from the top of src/, and only mod.ts";
  }
  if (from === to) return undefined;
  const unknown = [from, to].find((folder) => folder !== undefined && !LAYERS.includes(folder));
  if (unknown) return `${unknown}/ is not in the list of layers`;
  if (from !== undefined && LAYERS.indexOf(to) < LAYERS.indexOf(from)) return `${to}/ is above ${from}/`;
  return target === `src/${to}/mod.ts` ? undefined : `${to}/ is imported through its mod.ts`;
}

/** The names of libraries that are imported at more than one version. */
export function librariesWithSeveralVersions(imports: Import[]): string[] {
  const libraries = imports.map(({ specifier }) => LIBRARY.exec(specifier ?? "")).filter((match) => match !== null);
  return [...Map.groupBy(libraries, ([, name]) => name)]
    .filter(([, uses]) => new Set(uses.map(([, , version]) => version)).size > 1)
    .map(([name]) => name);
}

/** Each use of the wall clock, a timer or unseeded randomness. */
export function impuritiesOf(file: string, source: string): string[] {
  const found = importsOf(file, source).map(({ specifier }) => specifier ?? "").filter((s) => IMPURE_MODULES.test(s));
  const text = (node: Node) => source.slice(...node.range).replace(/^globalThis\./, "");
  visit(file, source, {
    Identifier: ({ name }) => void (IMPURE_GLOBALS.test(name) && found.push(name)),
    MemberExpression: (node) => void (IMPURE_MEMBERS.test(text(node)) && found.push(text(node))),
    NewExpression: (node) => void (/^new Date(\(\))?$/.test(text(node)) && found.push(text(node))),
    CallExpression: (node) => void (text(node.callee) === "Date" && found.push(text(node))),
  });
  return found;
}
