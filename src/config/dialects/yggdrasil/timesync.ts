import { isMapping, type Sourced, sourcedMap } from "../../../spec/mod.ts";
import { type Entry, listOf, mapOf, textsOf } from "./entries.ts";
import { dependenciesOf, interpreterOf } from "./languages.ts";
import { functionIn } from "./steps.ts";

function mapValues(part: Sourced | undefined, change: (value: Sourced) => Sourced): Sourced | undefined {
  return isMapping(part?.value)
    ? sourcedMap(part.parts!.entries().map(([key, value]) => [key, change(value)]), part.at)
    : part;
}

/** The parameters of a `language: timesync` model. A method or a function that is for all goes under `*`. */
export function timesyncParams(entry: Entry, folder: string): Sourced {
  const forAll = (part: Sourced | undefined): Sourced | undefined =>
    part && (!part.parts || part.parts.has("method")) ? mapOf(part.at, { "*": part }) : part;
  const synonym = (written: Sourced): Sourced => {
    const parts = isMapping(written.value) ? written.parts! : new Map([["alt", written]]);
    const given = parts.entries().filter(([, { value }]) => value !== null);
    return sourcedMap(
      given.map(([key, part]) => [key, key === "alt" ? listOf(textsOf(part), part.at) : functionIn(folder, part)]),
      written.at,
    );
  };
  return mapOf(entry.at, {
    synonyms: mapValues(entry.raw("synonyms"), (model) => mapValues(model, synonym)!),
    interpolation: mapValues(
      forAll(entry.raw("interpolation")),
      (how) => how.parts ? how : mapOf(how.at, { method: how }),
    ),
    aggregation: mapValues(forAll(entry.raw("aggregation")), (how) => functionIn(folder, how)),
    additional_variables: mapValues(entry.raw("additional_variables"), (names) => listOf(textsOf(names), names.at)),
    interpreter: interpreterOf(entry, "python"),
    dependencies: dependenciesOf(entry, "python"),
  });
}
