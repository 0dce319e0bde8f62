import {
  ExpressionError,
  namesIn,
  parsePythonFunction,
  type Place,
  type Problems,
  pythonName,
  type Sourced,
  splitAddress,
  suggest,
  writePython,
  z,
} from "../../../spec/mod.ts";
import { type ComponentDraft, type Link, linked, type WireDraft } from "../../draft.ts";
import { paramsOf } from "../peer_keys.ts";
import type { Lowering } from "./lowering.ts";

type Drafts = ReadonlyMap<string, ComponentDraft>;

/** ophyd's names for signals, where ours differ. Empty is the device's main one. */
const SIGNALS: ReadonlyMap<string, string> = new Map([["readback", ""], ["motor_is_moving", "moving"]]);

/** Our address for a dotted path of ophyd's, or for a reading's name such as `bpm4i_readback`. */
function addressOf(path: string, drafts: Drafts): string {
  const dotted = drafts.has(path) ? path : path.replace(/_(readback|setpoint|motor_is_moving)$/, ".$1");
  const [owner, part] = splitAddress(dotted, drafts);
  const signal = part && (SIGNALS.get(part) ?? part.replaceAll(".", "_"));
  return signal ? `${owner}.${signal}` : owner;
}

/** A signal whose input is not there is left out, so that the rest of the file can still be used. */
const link = (inputs: ReadonlyMap<string, Sourced>, problems: Problems): Link => (own, drafts) => {
  const wires = new Map<string, WireDraft | null>();
  for (const [port, { value: path, at }] of inputs) {
    if (own.inputs.has(port)) continue;
    const from = addressOf(path as string, drafts);
    const [owner] = splitAddress(from, drafts);
    const source = linked(owner, drafts);
    wires.set(port, { from, at });
    if (own.enabled === false || source && source.enabled !== false && !source.unavailable) continue;
    const unavailable = source ? `its input ${owner} cannot be used` : `there is no device "${owner}" for its input`;
    const hint = source ? undefined : suggest(owner, drafts.keys(), "Devices");
    problems.warn(at, `${own.name} is left out: ${unavailable}`, hint);
    return { ...own, unavailable };
  }
  return { ...own, inputs: new Map([...wires, ...own.inputs]) };
};

/** The place of a fault in the source, and its line where the file does not show that by itself. */
function faultAt(source: string, offset: number, at?: Place): { at?: Place; hint?: string } {
  const before = source.slice(0, offset).split("\n");
  const text = source.split("\n")[before.length - 1];
  if (!at?.line || !/:\s*\|[-+\d]*\s*$/.test(at.text ?? "")) {
    return { at, hint: `On its line ${before.length}: ${text}` };
  }
  return { at: { file: at.file, line: at.line + before.length, column: before.at(-1)!.length + 1, text } };
}

export const computedSignal: Lowering = ({ name, config, whole, problems }) => {
  const method = config.take("compute_method", z.string());
  config.take("input_signals", z.array(z.string()).nullish());
  if (!method || config.faulty) return [];
  const inputs = new Map<string, Sourced>();
  for (const input of config.raw("input_signals")?.parts?.values() ?? []) {
    let port = pythonName(input.value as string);
    while (inputs.has(port)) port += "_";
    inputs.set(port, input);
  }
  try {
    const tree = parsePythonFunction(method.value, [...inputs.keys()]);
    const used = new Map(namesIn(tree).map((port) => [port, inputs.get(port)!]));
    const params = paramsOf(whole, { expression: { value: writePython(tree), at: method.at } });
    return [{ type: "formula", params, link: link(used, problems) }];
  } catch (thrown) {
    if (!(thrown instanceof ExpressionError)) throw thrown;
    const { at, hint = "" } = faultAt(method.value, thrown.offset, method.at);
    const advice = "beamtwin runs no Python; docs/expressions.md lists what it understands.";
    problems.error(at, `${name}'s compute_method: ${thrown.message}`, `${hint && `${hint.trimEnd()} — `}${advice}`);
    return [];
  }
};
