import { describeFailure, listNames, suggest, z } from "../spec/mod.ts";
import type { DeviceType, SignalDeclaration } from "./device.ts";

type Plain = Record<string, unknown>;
type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];

const isObject = (value: unknown): value is Plain =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof z.ZodType);
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === "string");

const TEXT: Rule = ["text", (value) => typeof value === "string"];
const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
const CODE: Rule = ["a function", (value) => typeof value === "function"];
const SCHEMA: Rule = ["a schema, such as z.number()", (value) => value instanceof z.ZodType];
const PORTS: Rule = ["schemas by name, such as { flux: z.number() }", isObject];
const orCode = ([wanted, holds]: Rule): Rule => [wanted, (value) => holds(value) || typeof value === "function"];

const DEVICE_KEYS: Record<keyof DeviceType, Rule> = {
  type: ["a name without spaces", (value) => typeof value === "string" && /^[^\s\p{Cc}]+$/u.test(value)],
  description: TEXT,
  params: ["z.object({ … })", (value) => value instanceof z.ZodObject],
  settings: ["a list of parameters' names", isNames],
  inputs: orCode(PORTS),
  anyInputs: FLAG,
  outputs: orCode(PORTS),
  delays: FLAG,
  state: ["a function that gives the first state", CODE[1]],
  signals: ["declarations by name", isObject],
  units: CODE,
  main: TEXT,
  readings: orCode(["a list of signals' names", isNames]),
  move: TEXT,
  trigger: TEXT,
  doubt: CODE,
  reopen: CODE,
  update: CODE,
};

const SIGNAL_KEYS: Record<keyof SignalDeclaration, Rule> = {
  schema: SCHEMA,
  description: TEXT,
  writable: FLAG,
  read: CODE,
  write: CODE,
  done: CODE,
  limits: CODE,
  alarm: CODE,
  dtype: CODE,
};

function keyFaults(given: Plain, rules: Record<string, Rule>, required: readonly string[], path = ""): string[] {
  return [...new Set([...required, ...Object.keys(given)])].flatMap((key) => {
    if (!Object.hasOwn(rules, key)) return `${path}${key} is not a key. ${suggest(key, Object.keys(rules), "Keys")}`;
    const [wanted, holds] = rules[key];
    try {
      if (given[key] === undefined) return required.includes(key) ? `${path}${key} is missing; give ${wanted}` : [];
      return holds(given[key]) ? [] : `${path}${key} must be ${wanted}`;
    } catch (thrown) {
      // `params` is made as it is read, which fails for anything but an object's schema.
      return `${path}${key} must be ${thrown instanceof TypeError ? wanted : `${wanted}: ${describeFailure(thrown)}`}`;
    }
  });
}

/** A dot would be taken for the one in DEVICE.PORT. */
function nameFaults(path: string, name: string): string[] {
  return /^[^.\p{Cc}]+$/u.test(name) ? [] : [`"${name}" cannot be a name in ${path}; use letters, digits and _`];
}

export function portFaults(side: string, ports: unknown): string[] {
  if (!isObject(ports)) return [`${side} must be ${PORTS[0]}`];
  return Object.entries(ports).flatMap(([name, schema]) =>
    schema instanceof z.ZodType ? nameFaults(side, name) : `${side}.${name} must be ${SCHEMA[0]}`
  );
}

function partFaults(type: DeviceType, reserved: readonly string[]): string[] {
  const ports = (["inputs", "outputs"] as const)
    .flatMap((side) => isObject(type[side]) ? portFaults(side, type[side]) : []);
  const params = Object.entries(type.params.shape).flatMap(([name, schema]) => {
    if (reserved.includes(name)) return `params.${name} needs another name: every device has ${listNames(reserved)}`;
    return schema instanceof z.ZodType ? nameFaults("params", name) : `params.${name} must be ${SCHEMA[0]}`;
  });
  const signals = Object.entries(type.signals ?? {}).flatMap(([name, signal]: [string, unknown]) => {
    if (!isObject(signal)) return `signals.${name} must be a declaration, such as { schema: z.number() }`;
    const faults = [...nameFaults("signals", name), ...keyFaults(signal, SIGNAL_KEYS, ["schema"], `signals.${name}.`)];
    if (!signal.read && !type.state) faults.push(`signals.${name} has no read, and there is no state to read it from`);
    return faults;
  });
  return [...params, ...ports, ...signals];
}

function mentionFaults(type: DeviceType): string[] {
  const { settings = [], signals = {}, outputs = {}, readings } = type;
  const faults: string[] = [];
  const check = (key: string, name: string | undefined, known: readonly string[], kind: string): void => {
    if (name === undefined || known.includes(name)) return;
    faults.push(`${key} names "${name}", which is not a ${kind}. ${suggest(name, known, `Its ${kind}s`)}`);
  };
  for (const name of settings) check("settings", name, Object.keys(type.params.shape), "parameter");
  const writable = Object.keys(signals).filter((name) => signals[name].writable || signals[name].write);
  for (const key of ["move", "trigger"] as const) check(key, type[key], [...writable, ...settings], "writable signal");
  // Outputs that follow from the parameters are not known yet.
  if (typeof outputs === "function") return faults;
  const readable = [...new Set([...Object.keys(signals), ...Object.keys(outputs), ...settings])];
  check("main", type.main, readable, "signal");
  for (const name of Array.isArray(readings) ? readings : []) check("readings", name, readable, "signal");
  return faults;
}

/** What is wrong with a declaration that no compiler has checked. `reserved` are the keys of every component. */
export function declarationFaults(type: DeviceType, reserved: readonly string[]): string[] {
  // Each stage relies on the one before.
  const keys = keyFaults(type as unknown as Plain, DEVICE_KEYS, ["type", "update"]);
  if (keys.length > 0) return keys;
  const parts = partFaults(type, reserved);
  return parts.length > 0 ? parts : mentionFaults(type);
}
