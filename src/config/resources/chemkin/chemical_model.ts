import {
  imbalanceOf,
  isMapping,
  parseEquation,
  partsOf,
  refusal,
  type Sourced,
  suggest,
  z,
} from "../../../spec/mod.ts";
import { defineReader, type Reading } from "../loader.ts";
import type { Reaction } from "./keywords.ts";
import type { Mechanism } from "./mechanism.ts";
import { namesUsedBy } from "./reactions.ts";
import { places } from "./text.ts";
import type { Species } from "./thermo.ts";

const areNamed = (list: unknown): list is Species[] =>
  Array.isArray(list) && list.every((one) => typeof one?.name === "string");

function isMechanism(value: unknown): value is Partial<Mechanism> & Pick<Mechanism, "species"> {
  if (!isMapping(value) || !areNamed(value.species)) return false;
  const { reactions = [] } = value;
  return Array.isArray(reactions) && reactions.every((one) => isMapping(one?.reactants) && isMapping(one.products));
}

/** The resources that an option gives: one, or a list. A name or a path among them is loaded now. */
async function inputsIn(given: Sourced | undefined, input: Reading): Promise<Sourced[]> {
  if (!given || given.value === null) return [];
  const all: Sourced[] = [];
  for (const one of Array.isArray(given.value) && !areNamed(given.value) ? partsOf(given).values() : [given]) {
    all.push(typeof one.value === "string" ? { ...await input.resource(one), at: one.at } : one);
  }
  return all;
}

async function mechanismsOf(input: Reading): Promise<Mechanism[]> {
  const own = await input.data();
  if (own !== undefined && input.written.parts!.has("reactions")) {
    throw refusal(input.at, "give the mechanism as the input or under reactions, not both");
  }
  const given = own === undefined ? input.written.parts!.get("reactions") : { value: own, at: input.at };
  const byPhase = isMapping(given?.value) && !isMechanism(given.value) ? partsOf(given) : undefined;
  for (const [key, { keyAt }] of byPhase ?? []) {
    if (key !== "gas" && key !== "surface") {
      throw refusal(keyAt, `reactions has no key "${key}"`, suggest(key, ["gas", "surface"], "Known keys"));
    }
  }
  const mechanisms: Mechanism[] = [];
  for (const phase of byPhase ? ["gas", "surface"] as const : [undefined]) {
    for (const { value, at } of await inputsIn(phase ? byPhase!.get(phase) : given, input)) {
      if (!isMechanism(value)) throw refusal(at, "this is not a mechanism", "Give a file that the loader cki reads.");
      const reactions = (value.reactions ?? []).map((reaction) => {
        const copy = { ...reaction, phase: phase ?? reaction.phase };
        places.set(copy, places.get(reaction) ?? at!);
        return copy;
      });
      mechanisms.push({ elements: [], sites: [], ...value, reactions });
    }
  }
  return mechanisms;
}

/** What the databases say of each species. The first to say a thing counts. */
async function databaseOf(input: Reading): Promise<Map<string, Species>> {
  const database = new Map<string, Species>();
  for (const { value, at } of await inputsIn(input.written.parts!.get("species_database"), input)) {
    const records = isMechanism(value)
      ? value.species
      : areNamed(value) && value.map(({ name, ...transport }) => ({ name, transport }));
    if (!records) {
      throw refusal(at, "this holds no data of species", "Give a file that the loader ckt or moldata reads.");
    }
    for (const record of records) database.set(record.name, { ...record, ...database.get(record.name) });
  }
  return database;
}

function checkBalance(reaction: Reaction, number: number, species: ReadonlyMap<string, Species>, input: Reading): void {
  const elements = imbalanceOf(reaction, (name) => species.get(name)!.composition ?? {});
  const sites = imbalanceOf(reaction, (name) => {
    const { site, sites } = species.get(name)!;
    return site === undefined ? {} : { [`the number of sites of ${site}`]: sites ?? 1 };
  });
  if (elements.length + sites.length === 0) return;
  const message = `reaction ${number}, ${reaction.equation}, does not balance: ${[...elements, ...sites].join("; ")}`;
  input.problems.error(places.get(reaction), message);
}

/** Joins mechanisms with the data of their species, and checks that each reaction balances. */
export const chemicalModel = defineReader({
  takes: "options",
  options: z.object({ species_database: z.unknown().optional(), reactions: z.unknown().optional() }),
  async read(input): Promise<Mechanism> {
    const { problems, at } = input;
    const database = await databaseOf(input);
    const mechanisms = await mechanismsOf(input);
    const species = new Map<string, Species>();
    const add = (declared: Species, where = places.get(declared) ?? at): void => {
      // Data within a mechanism overrides a database's.
      const one = { ...database.get(declared.name), ...species.get(declared.name), ...declared };
      if (!one.thermo && !species.has(one.name)) {
        const known = database.values().filter(({ thermo }) => thermo).map(({ name }) => name);
        problems.error(
          where,
          `there is no thermodynamic data for ${one.name}`,
          problems.hint(() => `Add a file to species_database. ${suggest(one.name, known, "It has")}`),
        );
      }
      species.set(one.name, one);
    };
    const declared = mechanisms.length > 0
      ? mechanisms.flatMap(({ species }) => species)
      : database.values().filter(({ thermo }) => thermo);
    for (const one of declared) add(one);
    if (species.size + database.size === 0) {
      throw refusal(at, "a chemical model needs the option species_database, or reactions");
    }

    const names = { has: (name: string): boolean => species.has(name) || database.has(name) };
    for (const { reactions } of mechanisms) {
      for (const [index, reaction] of reactions.entries()) {
        // Its own file may not have known all the names.
        if (!namesUsedBy(reaction).every(names.has)) {
          Object.assign(reaction, parseEquation(reaction.equation ?? "", names));
        }
        const used = namesUsedBy(reaction);
        for (const name of used) if (!species.has(name)) add({ name }, places.get(reaction));
        if (used.every((name) => species.get(name)!.thermo)) checkBalance(reaction, index + 1, species, input);
      }
    }
    const elements = [
      ...mechanisms.flatMap(({ elements }) => elements),
      ...species.values().flatMap(({ composition }) => Object.keys(composition ?? {})),
    ];
    return {
      elements: [...new Set(elements)],
      atomic_weights: mechanisms.find(({ atomic_weights }) => atomic_weights)?.atomic_weights,
      sites: mechanisms.flatMap(({ sites }) => sites),
      species: [...species.values()],
      reactions: mechanisms.flatMap(({ reactions }) => reactions),
    };
  },
});
