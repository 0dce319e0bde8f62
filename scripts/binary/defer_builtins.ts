import { getBuiltinModule } from "node:process";

/** An import from Node as the minifier spells it, which text that is embedded in the bundle does not. */
const IMPORT = /import(?: ([\w$]+) |\{([\w$, ]+)\})from"(node:[\w/]+)";/g;

/** What `deno bundle` adds for CommonJS libraries. */
const REQUIRE = /import ?\{ ?createRequire as (__deno_internal_createRequire) ?\} ?from ?"node:module";/;

/** Commander's class extends Node's emitter, which cannot wait, but it needs only these three methods of it. */
const COMMANDER = /import\{EventEmitter as ([\w$]+)\}from"node:events";(?=import [\w$]+ from"node:child_process")/;
const EMITTER = `class {
  #listeners = new Map();
  on(name, listener) { this.#listeners.set(name, [...this.#listeners.get(name) ?? [], listener]); return this; }
  emit(name, ...args) { for (const listener of this.#listeners.get(name) ?? []) listener.apply(this, args); }
  listenerCount(name) { return this.#listeners.get(name)?.length ?? 0; }
}`;

/** How a library asks whether it runs on Node. Deno would set up `process` to answer yes. */
const ON_NODE = 'typeof process=="object"&&process.versions?.node!==void 0';

const load = (module: string): string => `globalThis.process.getBuiltinModule("${module}")`;

/** A function that passes its call on cannot stand in for a class or a constant. */
function isPlainFunction(module: string, name: string): boolean {
  return /^[a-z]/.test(name) && typeof Reflect.get(getBuiltinModule(module)!, name) === "function";
}

function defer(statement: string, whole: string | undefined, list: string, module: string): string {
  if (whole) {
    if (typeof getBuiltinModule(module) === "function") return statement;
    const traps = `get:(_,key)=>${load(module)}[key],set:(_,key,to)=>Reflect.set(${load(module)},key,to)`;
    return `var ${whole}=new Proxy({},{${traps}});`;
  }
  const names = list.split(",").map((entry) => entry.split(" as "));
  if (!names.every(([name]) => isPlainFunction(module, name))) return statement;
  return names.map(([name, local = name]) => `function ${local}(...a){return ${load(module)}.${name}(...a)}`).join("");
}

/**
 * Minified code in which Node's modules load when they are first used, not when they are imported. Deno takes 10 to
 * 25 ms to set up each of them, and most starts call nothing in them.
 */
export function deferBuiltins(code: string): string {
  return code.replace(REQUIRE, (_, local) => `var ${local}=url=>id=>${load("node:module")}.createRequire(url)(id);`)
    .replace(COMMANDER, (_, local) => `var ${local}=${EMITTER};`)
    .replaceAll(ON_NODE, "!0")
    .replace(IMPORT, defer);
}
