import { FILTERS, isMapping, type Place, type Problems, type Sourced, suggest, z } from "../../../spec/mod.ts";
import { checkEntry, DOTTED, entriesOf, itemsOf, namedEntries, wordsOf } from "./entries.ts";
import { type Interface, type Ports, readInterface, readPorts } from "./interface.ts";
import { REFERENCE } from "./settings.ts";

export interface Component {
  readonly name: string;
  readonly at?: Place;
  /** Undefined where v0.1 leaves them to the program. */
  readonly ports?: Ports;
  readonly description?: string;
  readonly implementation?: { readonly name: string; readonly at?: Place };
  readonly optional?: boolean;
  readonly multiplicity: readonly number[];
}

/** An end is `COMPONENT.PORT`, or `PORT` for one of the model's own. In v0.1 a slot may follow, as in `a.out[3]`. */
export interface Conduit {
  readonly sender: string;
  readonly receiver: string;
  readonly filters: readonly string[];
  readonly at?: Place;
  readonly senderAt?: Place;
}

export interface Model extends Interface {
  readonly components: ReadonlyMap<string, Component>;
  readonly conduits: readonly Conduit[];
  /** Each starts with its head. */
  readonly matching: readonly (readonly string[])[];
}

export const withoutSlot = (end: string): string => end.replace(/(\[\d+\])+$/, "");

function schemas(isOld: boolean) {
  const [later, text] = [z.unknown().optional(), z.string().optional()];
  const count = z.int().min(1);
  const component = z.strictObject({
    ports: later,
    implementation: z.string().regex(DOTTED, "must name a program or a model").optional(),
    multiplicity: z.union([count, z.array(count)], { error: "must be a whole number from 1, or a list of them" })
      .default([]),
    description: text,
    optional: z.boolean().optional(),
  });
  const model = { components: later, conduits: later };
  const newer = { ports: later, description: text, supported_settings: later, matching_timelines: later };
  return isOld
    ? {
      component: component.omit({ description: true, optional: true }) as typeof component,
      model: z.strictObject({ name: z.string(), ...model }),
    }
    : { component, model: z.strictObject({ ...model, ...newer }) };
}

function readConduit(
  sender: string,
  senderAt: Place | undefined,
  given: Sourced,
  isOld: boolean,
  problems: Problems,
): Conduit[] {
  const filters = wordsOf(given);
  const receiver = filters.pop() ?? "";
  const { at } = given;
  for (const [end, place] of [[sender, senderAt], [receiver, at]] as const) {
    if (DOTTED.test(isOld ? withoutSlot(end) : end)) continue;
    const hint = end.includes("[") ? "A conduit joins whole components; a program picks the slot." : undefined;
    problems.error(place, `a conduit's end must be COMPONENT.PORT, but is "${end}"`, hint);
    return [];
  }
  const ranks = filters.map((filter) => FILTERS.findIndex((known) => known === filter));
  const odd = filters[ranks.indexOf(-1)];
  if (odd) {
    problems.error(at, `"${odd}" is not a filter`, `${suggest(odd, FILTERS, "Filters")} Receivers go in a list.`);
  } else if (ranks.some((rank, index) => rank < ranks[index - 1])) {
    problems.error(at, `filters go in the order ${FILTERS.join(", ")}`);
  }
  return [{ sender, receiver, filters: odd ? [] : filters, at, senderAt }];
}

function readConduits(entry: Sourced, isOld: boolean, problems: Problems): Conduit[] {
  return entriesOf(entry, "conduits", problems, "sender").flatMap(([sender, last]) => {
    const all = [];
    for (let one: Sourced | undefined = last; one; one = one.repeats) all.push(one);
    return all.reverse().flatMap((one) =>
      itemsOf(isMapping(one.value) && one.parts!.get("receiver") || one)
        .flatMap((receiver) => readConduit(sender, one.keyAt, receiver, isOld, problems))
    );
  });
}

export function readModel(name: string, entry: Sourced, isOld: boolean, problems: Problems): Model {
  const schema = schemas(isOld);
  const own: Record<string, unknown> | undefined = checkEntry(schema.model, entry, name, problems);
  const components = new Map<string, Component>();
  const entries = namedEntries(entry, "components", problems, isOld ? "implementation" : undefined, REFERENCE);
  for (const [name, given] of entries) {
    const at = given.keyAt;
    const { implementation, multiplicity = [], ...rest } = checkEntry(schema.component, given, name, problems) ?? {};
    const ports = readPorts(given, problems);
    if (!isOld && isMapping(given.value) && !given.parts!.has("ports")) {
      problems.error(at, `${name} has no "ports"`, "For example: ports: { f_init: start, o_f: result }");
    } else if (!isOld && isMapping(given.value) && !given.parts!.has("description")) {
      problems.warn(at, `${name} has no "description", without which MUSCLE3 refuses the file`);
    }
    components.set(name, {
      ...rest,
      name,
      at,
      ports: ports.size > 0 || !isOld && given.parts?.has("ports") ? ports : undefined,
      multiplicity: [multiplicity].flat(),
      implementation: implementation ? { name: implementation, at: given.parts!.get("implementation")!.at } : undefined,
    });
  }
  const matching = entriesOf(entry, "matching_timelines", problems, "head")
    .map(([head, given]) => [head, ...wordsOf(isMapping(given.value) ? given.parts!.get("matches") : given)]);
  const conduits = readConduits(entry, isOld, problems);
  return { ...readInterface(name, entry, own?.description, problems), components, conduits, matching };
}
