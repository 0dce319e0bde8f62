import { InputError, type Problems } from "../../spec/mod.ts";
import { brokenComponent, type ComponentDraft, type WireDraft } from "../draft.ts";
import { CONTAINERS, type Parts, withContents } from "./contents.ts";
import { type Entries, mergeScope } from "./merge_scope.ts";
import { mapWires, newScope, type Scope, WireFollower } from "./scope_wires.ts";

const MOST_COMPONENTS = 200_000;
const MOST_DEPTH = 1000;

export interface Flattened {
  /** By full name, as `SYSTEM.DEVICE`, with each system's devices in its place. */
  readonly drafts: Map<string, ComponentDraft>;
  /** Systems' inputs and exposed outputs that nothing reads. Their sources still have to exist. */
  readonly loose: readonly { readonly reader: string; readonly wire: WireDraft }[];
}

/** A device with what the system around it says of all its devices. */
function inheriting(draft: ComponentDraft, { enabled, tags, readOnly, readout }: ComponentDraft): ComponentDraft {
  return {
    ...draft,
    enabled: enabled === false ? false : draft.enabled,
    tags: tags ? [...new Set([...tags, ...draft.tags ?? []])] : draft.tags,
    readOnly: readOnly || draft.readOnly,
    readout: draft.readout ?? readout,
  };
}

/** A system stays as a device only if it has something of its own, which is then checked like any device's. */
function staysAsDevice({ type, listen, epics, alarms, params }: ComponentDraft): boolean {
  return type!.value !== "system" || Boolean(listen || epics || alarms || params.parts?.size);
}

/** Walks the tree of systems, depth first, and lists the devices under their full names. */
class Walk {
  readonly drafts = new Map<string, ComponentDraft>();
  /** The scope of each system. */
  readonly systems: Scope[] = [];
  readonly #parts: Parts;
  readonly #problems: Problems;
  #count = 0;

  constructor(parts: Parts, problems: Problems) {
    this.#parts = parts;
    this.#problems = problems;
  }

  /** `around` holds the types of the systems that the scope is in; `system` is the innermost of them. */
  visit(scope: Scope, deeper: Map<string, Entries>, around: readonly unknown[] = [], system?: ComponentDraft): void {
    if (around.length > MOST_DEPTH) throw new InputError(`systems are nested more than ${MOST_DEPTH} deep`);
    for (const [short, member] of scope.members) {
      const opened = this.#open(member, scope.prefix + short, around);
      const draft = system ? inheriting(opened, system) : opened;
      scope.members.set(short, draft);
      if (!draft.contents || draft.broken) this.#add(draft);
      else {
        const inner = newScope(draft);
        scope.inner.set(short, inner);
        this.#enter(inner, draft, deeper.get(short), member.copies ? around : [...around, member.type!.value]);
      }
    }
  }

  /** The member under its full name, with its contents if it has any. */
  #open(member: ComponentDraft, name: string, around: readonly unknown[]): ComponentDraft {
    if (++this.#count > MOST_COMPONENTS) {
      throw new InputError(`there are more than ${MOST_COMPONENTS} components, which is the limit`);
    }
    const type = member.type?.value as string;
    if (!this.#parts.has(type) || !around.includes(type)) {
      return withContents(member.name === name ? member : { ...member, name }, this.#parts, this.#problems);
    }
    this.#problems.error(member.type!.at, `the part ${type} holds itself, in ${name}`);
    return brokenComponent(name, member.at);
  }

  #enter(inner: Scope, system: ComponentDraft, later: Entries | undefined, around: readonly unknown[]): void {
    const { name, at, type, contents, portNames } = system;
    if (portNames) this.#problems.error(at, `${name} is a system, whose ports are named by "inputs" and "expose"`);
    this.systems.push(inner);
    // A vector's copies are written where the vector is, so their wires keep that scope.
    const own = contents!.areCopies
      ? contents!.components
      : contents!.components.map((draft) => mapWires(draft, (wire) => ({ ...wire, scope: inner })));
    const entries = { components: [...own, ...later?.components ?? []], settings: later?.settings ?? [] };
    const deeper = mergeScope(inner, entries, this.#parts, this.#problems);
    const rest = CONTAINERS.get(type!.value)?.handOut?.(system, inner.members) ?? system;
    if (staysAsDevice(rest)) this.#add({ ...rest, inputs: new Map(), traceName: false, readout: undefined });
    this.visit(inner, deeper, around, system);
  }

  #add(draft: ComponentDraft): void {
    const first = this.drafts.get(draft.name);
    if (!first) return void this.drafts.set(draft.name, draft);
    this.#problems.error(draft.at, `"${draft.name}" already names the device on line ${first.at?.line}`, "Rename one.");
  }
}

/** Merges files and settings, and takes the devices out of their systems, so that nesting costs nothing in a run. */
export function flatten(entries: Entries, parts: Parts, problems: Problems): Flattened {
  const top = newScope();
  const walk = new Walk(parts, problems);
  walk.visit(top, mergeScope(top, entries, parts, problems));
  const { drafts, systems } = walk;
  if (systems.length === 0) return { drafts, loose: [] };

  const follower = new WireFollower(top, problems);
  for (const [name, draft] of drafts) drafts.set(name, mapWires(draft, (wire) => follower.follow(name, wire)));
  const loose = [];
  for (const { prefix, inputs, expose } of systems) {
    const reader = prefix.slice(0, -1);
    for (const wire of [...expose.values(), ...inputs.values()]) {
      if (wire && !follower.passed.has(wire)) loose.push({ reader, wire: follower.follow(reader, wire) });
    }
  }
  return { drafts, loose };
}
