import { InputError, merged, type Problems, sourcedMap, splitAddress } from "../../spec/mod.ts";
import { brokenComponent, type ComponentDraft, type WireDraft } from "../draft.ts";
import { amend, applySetting, type Setting } from "../merge_drafts.ts";
import { innerNames, type Parts, withContents } from "./contents.ts";
import { EXTERNAL, type Scope, type ScopedWire, WireFollower } from "./scope_wires.ts";

const MOST_COMPONENTS = 200_000;
const MOST_DEPTH = 1000;

export interface Flattened {
  /** By full name, as `SYSTEM.DEVICE`, with each system's devices in its place. */
  readonly drafts: Map<string, ComponentDraft>;
  /** Systems' inputs and exposed outputs that nothing reads. Their sources still have to exist. */
  readonly loose: readonly { readonly reader: string; readonly wire: WireDraft }[];
}

/** What later files and flags say of the devices inside a system. */
interface Changes {
  readonly components: ComponentDraft[];
  readonly settings: Setting[];
}

/** A Zebra's AND1_ENA and the like are parameters of the gates inside it, where it has them. */
function handOutRegisters(zebra: ComponentDraft, gates: Map<string, ComponentDraft>): ComponentDraft {
  const registers = zebra.params.parts?.get("registers");
  if (!registers?.parts || Array.isArray(registers.value)) return zebra;
  const rest = [...registers.parts].filter(([register, value]) => {
    const [, name, kind] = /^((?:AND|OR)[1-4])_(ENA|INV)$/.exec(register) ?? [];
    const gate = gates.get(name);
    if (!gate) return true;
    const given = sourcedMap([[kind === "ENA" ? "enable" : "invert", value]], gate.params.at);
    gates.set(name, { ...gate, params: merged(given, gate.params) });
    return false;
  });
  return { ...zebra, params: sourcedMap([...zebra.params.parts!, ["registers", sourcedMap(rest)]], zebra.params.at) };
}

/** Merges the entries of one scope, and sets aside what they say of devices further in. */
function fill(scope: Scope, { components, settings }: Changes, parts: Parts, problems: Problems): Map<string, Changes> {
  const { members } = scope;
  const further = new Map<string, Changes>();
  const inside = (address: string): [Changes, string] | undefined => {
    const [owner, rest] = splitAddress(address, members);
    if (rest === undefined || !members.has(owner)) return undefined;
    const held = innerNames(members.get(owner)!, parts).some((name) => `${rest}.`.startsWith(`${name}.`));
    if (held && !further.has(owner)) further.set(owner, { components: [], settings: [] });
    return held ? [further.get(owner)!, rest] : undefined;
  };
  const stamp = (wire: ScopedWire | null): ScopedWire | null => wire && { scope, ...wire };
  for (const component of components) {
    const draft = {
      ...component,
      inputs: new Map(Array.from(component.inputs, ([port, wire]) => [port, stamp(wire)])),
    };
    const [changes, name] = inside(draft.name) ?? [];
    if (changes) changes.components.push({ ...draft, name: name! });
    else if (scope.prefix !== "" && draft.name === EXTERNAL) {
      problems.error(draft.at, `inside a system, "${EXTERNAL}" stands for its inputs`, "Give the device another name.");
    } else amend(members, draft, problems);
  }
  for (const setting of settings) {
    const [changes, address] = inside(setting.address) ?? [];
    if (changes) changes.settings.push({ ...setting, address: address! });
    else applySetting(members, setting, problems);
  }
  for (const [name, draft] of members) {
    // A setting may have brought a wire.
    if (settings.length > 0) {
      members.set(name, { ...draft, inputs: new Map(Array.from(draft.inputs, ([port, wire]) => [port, stamp(wire)])) });
    }
  }
  return further;
}

/** Merges files and settings, and takes the devices out of their systems, so that nesting costs nothing in a run. */
export function flatten(top: Changes, allParts: Parts, problems: Problems): Flattened {
  const drafts = new Map<string, ComponentDraft>();
  const systems: Scope[] = [];
  let count = 0;

  const add = (draft: ComponentDraft): void => {
    const first = drafts.get(draft.name);
    if (first) {
      problems.error(draft.at, `"${draft.name}" already names the device on line ${first.at?.line}`, "Rename one.");
    } else drafts.set(draft.name, draft);
  };

  const expand = (
    scope: Scope,
    further: Map<string, Changes>,
    using: readonly string[],
    outer?: ComponentDraft,
  ): void => {
    for (const [short, member] of scope.members) {
      if (++count > MOST_COMPONENTS) {
        throw new InputError(`there are more than ${MOST_COMPONENTS} components, which is the limit`);
      }
      const name = scope.prefix + short;
      const type = member.type?.value as string;
      const looped = allParts.has(type) && using.includes(type);
      if (looped) problems.error(member.type!.at, `the part ${type} holds itself, in ${name}`);
      if (using.length > MOST_DEPTH) throw new InputError(`systems are nested more than ${MOST_DEPTH} deep`);
      let draft = looped ? brokenComponent(name, member.at) : withContents(member, name, allParts, problems);
      if (outer) {
        const enabled = outer.enabled === false ? false : draft.enabled;
        const tags = outer.tags ? [...new Set([...outer.tags, ...draft.tags ?? []])] : draft.tags;
        draft = {
          ...draft,
          name,
          enabled,
          tags,
          readOnly: outer.readOnly || draft.readOnly,
          readout: draft.readout ?? outer.readout,
        };
      }
      scope.members.set(short, draft);
      if (!draft.contents || draft.broken) {
        add(draft);
        continue;
      }
      const inner: Scope = {
        prefix: `${name}.`,
        members: new Map(),
        inner: new Map(),
        inputs: draft.inputs,
        expose: new Map(),
      };
      for (const [port, wire] of draft.contents.expose) inner.expose.set(port, { ...wire, scope: inner });
      scope.inner.set(short, inner);
      systems.push(inner);
      const { components = [], settings = [] } = further.get(short) ?? {};
      const deeper = fill(
        inner,
        { components: [...draft.contents.components, ...components], settings },
        allParts,
        problems,
      );
      if (type === "zebra") draft = handOutRegisters(draft, inner.members);
      if (draft.portNames) {
        problems.error(draft.at, `${name} is a system, whose ports are named by "inputs" and "expose"`);
      }
      // What is left of a system carries its listeners or its parameters, which are checked like any device's.
      if (draft.listen || draft.epics || type === "zebra" || draft.params.parts?.size) {
        add({ ...draft, inputs: new Map(), traceName: false, readout: undefined });
      }
      expand(inner, deeper, member.copies ? using : [...using, type], draft);
    }
  };

  const root: Scope = { prefix: "", members: new Map(), inner: new Map(), expose: new Map() };
  expand(root, fill(root, top, allParts, problems), []);
  if (systems.length === 0) return { drafts, loose: [] };

  const follower = new WireFollower(problems);
  for (const [name, draft] of drafts) {
    const inputs = Array.from(draft.inputs, ([port, wire]) => [port, wire && follower.follow(name, wire)] as const);
    drafts.set(name, { ...draft, inputs: new Map(inputs) });
  }
  const loose = [];
  for (const { prefix, inputs, expose } of systems) {
    const reader = prefix.slice(0, -1);
    for (const wire of [...expose.values(), ...inputs!.values()]) {
      if (wire && !follower.passed.has(wire)) loose.push({ reader, wire: follower.follow(reader, wire) });
    }
  }
  return { drafts, loose };
}
