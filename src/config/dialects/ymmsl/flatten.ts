import { InputError, type Problems, refusal, SETTINGS_PORT, suggest } from "../../../spec/mod.ts";
import { splitEnd } from "./check_conduits.ts";
import type { Interface } from "./interface.ts";
import { type Component, type Conduit, type Model, withoutSlot } from "./read_model.ts";
import type { Implementation, ModelInScope, Override, Overrides } from "./scope.ts";

const MOST_COMPONENTS = 200_000;
const MOST_DEPTH = 200;

/** A component under its full name, with the multiplicities of the models around it before its own. */
export interface Placement extends Component {
  readonly found?: Implementation;
}

export const interfaceOf = (one: Implementation): Interface => "model" in one ? one.model : one.program;

function checkPorts({ name, ports }: Component, offered: Interface, problems: Problems): void {
  for (const [key, { operator, timeline, at }] of offered.ports.size > 0 && ports || []) {
    const theirs = offered.ports.get(key);
    if (!theirs) {
      const hint = suggest(key, offered.ports.keys(), "Its ports");
      problems.error(at, `${name} has the port ${key}, which its implementation ${offered.name} lacks`, hint);
    } else if (theirs.operator !== operator || theirs.timeline !== timeline) {
      const [here, there] = [{ operator, timeline }, theirs]
        .map((port) => port.operator + (port.timeline ? ` of the timeline ${port.timeline}` : ""));
      problems.error(at, `${name}.${key} is on ${here}, but its implementation ${offered.name} has it on ${there}`);
    }
  }
}

/** One model with its nested models opened, so that only programs are left. */
export class FlatModel {
  /** At every level, outer ones first. Those that are left out have no `found`. */
  readonly all: Placement[] = [];
  /** Those that are programs, or still lack one. */
  readonly components: Placement[] = [];
  readonly conduits: Conduit[] = [];
  /** Sets of timelines that step together, each by its last part. */
  readonly matching: string[][] = [];
  /** By receiver. An end may be the port of a nested model. */
  readonly #segments = new Map<string, Conduit>();

  /** Without `hasPrograms`, a later file is to bring them, and a component that lacks one is kept. */
  constructor(root: ModelInScope, hasPrograms: boolean, problems: Problems, inParts: Problems) {
    const unused = new Set<Override>();
    const queue = [{ at: root, prefix: "", dims: [] as number[], outer: new Map() as Overrides, around: [root.model] }];
    for (const { at: { model, scope, overrides: own }, prefix, dims, outer, around } of queue) {
      const overrides = new Map([...own, ...outer]);
      for (const [path, one] of overrides) {
        if (![...model.components.keys()].some((name) => path === name || path.startsWith(`${name}.`))) unused.add(one);
      }
      for (const component of model.components.values()) {
        const { implementation: named, optional, at } = component;
        const override = overrides.get(component.name);
        const found = override ? override.with ?? undefined : scope.get(named?.name ?? "");
        const name = prefix + component.name;
        const placement = { ...component, name, found, multiplicity: [...dims, ...component.multiplicity] };
        if (this.all.push(placement) > MOST_COMPONENTS) {
          throw new InputError(`there are more than ${MOST_COMPONENTS} components, which is the limit`);
        }
        const below = [...overrides].filter(([path]) => path.startsWith(`${component.name}.`));
        const isLibrary = model.ports.size > 0 && (model === root.model || scope !== root.scope);
        if (found) checkPorts(placement, interfaceOf(found), isLibrary ? inParts : problems);
        if (found && "model" in found) {
          this.#checkNesting(placement, found.model, around);
          const lost = model.conduits.find(({ receiver }) => receiver === `${component.name}.${SETTINGS_PORT}`);
          if (lost && !found.model.ports.has(SETTINGS_PORT)) {
            const hint = "Give the model an f_init port, and lead that to its components' muscle_settings_in.";
            problems.warn(lost.at, `${name} is a model, so these settings reach no program`, hint);
          }
          const outer = new Map(below.map(([path, one]) => [path.slice(component.name.length + 1), one]));
          queue.push({
            at: found,
            prefix: `${name}.`,
            dims: placement.multiplicity,
            outer,
            around: [...around, found.model],
          });
          continue;
        }
        for (const [, one] of below) unused.add(one);
        if (found || !hasPrograms && !override && (named || !optional)) this.components.push(placement);
        else if (named && !override) {
          const hint = problems.hint(() => suggest(named.name, scope.keys(), "Programs and models"));
          problems.error(named.at, `${name}'s implementation "${named.name}" is neither defined nor imported`, hint);
        } else if (!optional && !override) {
          problems.warn(
            at,
            `${name} has no implementation, and is left out`,
            'If that is meant, say "optional: true".',
          );
        }
      }
      this.#addSegments(model, prefix, inParts);
    }
    for (const { at } of unused) problems.error(at, "there is no such component to give an implementation");
    this.#joinSegments();
  }

  #checkNesting({ name, at }: Placement, model: Model, around: readonly Model[]): void {
    if (!around.includes(model) && around.length < MOST_DEPTH) return;
    const message = around.includes(model)
      ? `the model ${model.name} holds itself, as ${name}`
      : `models are nested more than ${MOST_DEPTH} deep`;
    throw refusal(at, message);
  }

  #addSegments({ conduits, matching }: Model, prefix: string, inParts: Problems): void {
    for (const conduit of conduits) {
      const slotted = [conduit.sender, conduit.receiver].find((end) => end !== withoutSlot(end));
      if (slotted) {
        const hint = "To run it, take the slot away: a conduit joins whole ports, and a program picks the slot.";
        inParts.error(conduit.at, `${slotted} names a slot, which MUSCLE3 0.9 and later refuse`, hint);
      }
      const [sender, receiver] = [conduit.sender, conduit.receiver].map((end) => prefix + withoutSlot(end));
      this.#segments.set(receiver, { ...conduit, sender, receiver });
    }
    this.matching.push(...matching.map((set) => set.map((timeline) => prefix + timeline.split(":").at(-1))));
  }

  /** Follows each program's input back through the ports of models. One that reaches no program is dropped. */
  #joinSegments(): void {
    const programs = new Map(this.components.map((component) => [component.name, component]));
    const timelineAt = (end: string): string => {
      const [name, port] = splitEnd(end);
      const named = programs.get(name)!.ports?.get(port)?.timeline;
      return named ? `${name}.${named.split(":").at(-1)}` : name;
    };
    for (const last of this.#segments.values()) {
      if (!programs.has(splitEnd(last.receiver)[0])) continue;
      const chain = [last];
      while (chain[0] && !programs.has(splitEnd(chain[0].sender)[0]) && chain.length <= this.#segments.size) {
        chain.unshift(this.#segments.get(chain[0].sender)!);
      }
      if (!chain[0] || !programs.has(splitEnd(chain[0].sender)[0])) continue;
      const { sender } = chain[0];
      this.conduits.push({ ...last, sender, filters: chain.flatMap(({ filters }) => filters) });
      // A model's port stands for whichever timeline is behind it.
      if (chain.length > 1) this.matching.push([timelineAt(sender), timelineAt(last.receiver)]);
    }
  }
}
