import { type Problems, refusal, suggest } from "../../../spec/mod.ts";
import { defineReader } from "../loader.ts";
import type { Reaction } from "./keywords.ts";
import { readTransport } from "./moldata.ts";
import { namesUsedBy, readReactions } from "./reactions.ts";
import { elementSymbol, isKeyword, type Line, linesOf, numberIn, places, slashedWords, wordsOf } from "./text.ts";
import { readThermo, type Species } from "./thermo.ts";

export interface Mechanism {
  elements: string[];
  /** In g/mol, where the file gives them. */
  atomic_weights?: Record<string, number>;
  /** Surfaces, with their density of sites in mol/cm². */
  sites: { name: string; density?: number }[];
  species: Species[];
  reactions: Reaction[];
}

const LISTS = ["ELEMENTS", "SPECIES", "SITE", "BULK", "MATERIAL"] as const;
const KINDS = [...LISTS, "THERMO", "TRANSPORT", "REACTIONS"] as const;

interface Section {
  readonly kind: typeof KINDS[number];
  /** For a list this is also the first of its lines. */
  readonly head?: Line;
  readonly lines: Line[];
}

function sectionsOf(lines: readonly Line[]): Section[] {
  const sections: Section[] = [];
  let open: Section | undefined;
  const queue = lines.toReversed();
  for (let line = queue.pop(); line; line = queue.pop()) {
    const [first = ""] = /[^\s/]+/.exec(line.code) ?? [];
    // A species may be called SITE, as in an equation or a thermo record.
    const isContent = line.code.includes("=") && open?.kind === "REACTIONS" ||
      open?.kind === "THERMO" && /\d$/.test(line.code);
    const kind = isContent ? undefined : KINDS.find((kind) => isKeyword(first, kind));
    if (kind) sections.push(open = { kind, head: line, lines: [] });
    else if (!open && /^END$/i.test(line.code.trim())) continue;
    else if (!open && line.code.includes("=")) sections.push(open = { kind: "REACTIONS", lines: [] });
    else if (!open) {
      throw refusal(
        line.at,
        "this line is in no section",
        `The sections are ${KINDS.join(", ")}. A comment starts with "!".`,
      );
    }
    const isList = LISTS.some((list) => list === open!.kind);
    const end = (isList ? /(^|[\s/])END(\s|$)/i : /(^|\s)END(\s*OF\s*DATA)?$/i).exec(line.code);
    const code = end ? line.code.slice(0, end.index + end[1].length).trimEnd() : line.code;
    if (code.trim() && (isList || !kind)) open!.lines.push({ code, at: line.at });
    if (!end) continue;
    open = undefined;
    const rest = line.code.slice(end.index + end[0].length);
    if (rest) queue.push({ code: rest, at: line.at });
  }
  return sections;
}

function readList(
  { kind, lines }: Section,
  mechanism: Mechanism,
  species: Map<string, Species>,
  problems: Problems,
): void {
  const site: Mechanism["sites"][number] = { name: `SITE${mechanism.sites.length + 1}` };
  if (kind === "SITE") mechanism.sites.push(site);
  for (const [index, { code, at }] of lines.entries()) {
    // Only a gas species may have a slash in its name.
    const entries = kind === "SPECIES" ? wordsOf(code).map((word) => ({ word, given: undefined })) : slashedWords(code);
    if (!entries) throw refusal(at, 'a "/" on this line has no partner');
    if (index === 0) site.name = entries.shift()!.given?.trim() || site.name;
    for (const { word, given } of kind === "MATERIAL" ? [] : entries) {
      const number = given === undefined ? undefined : numberIn(given);
      if (number !== undefined && !(number > 0)) {
        throw refusal(at, `${word} takes a number above 0 between its slashes`);
      }
      if (kind === "ELEMENTS") {
        mechanism.elements.push(elementSymbol(word));
        if (number) mechanism.atomic_weights = { ...mechanism.atomic_weights, [elementSymbol(word)]: number };
      } else if (kind === "SITE" && /^SDEN$/i.test(word)) {
        site.density = number;
      } else if (species.has(word)) {
        problems.warn(at, `${word} is declared twice`);
      } else {
        const one: Species = kind === "SITE"
          ? { name: word, phase: "surface", site: site.name, sites: number ?? 1 }
          : { name: word, phase: kind === "BULK" ? "bulk" : "gas", ...number && { density: number } };
        species.set(word, one);
        places.set(one, at);
      }
    }
  }
}

/** Gas or surface text, with or without its section keywords. */
export const mechanism = defineReader({
  read({ text, file, problems }): Mechanism {
    const lines = linesOf(text(), file);
    const native = lines.find(({ code }) => /^\s*(SURFACE|GAS(-| )?PHASE) MECHANISM/i.test(code));
    if (native) {
      throw refusal(
        native.at,
        "this is DETCHEM's own mechanism format, which is not read",
        "Export the mechanism in Chemkin's format.",
      );
    }
    const sections = sectionsOf(lines);
    if (sections.length === 0) throw refusal({ file }, "the file is empty");
    const of = (...kinds: string[]): Section[] => sections.filter(({ kind }) => kinds.includes(kind));
    const whole: Mechanism = { elements: [], sites: [], species: [], reactions: [] };
    const species = new Map<string, Species>();
    for (const list of of(...LISTS)) readList(list, whole, species, problems);

    const isDeclared = species.size > 0;
    const records = of("THERMO").flatMap(({ lines }) => [...readThermo(lines, problems).values()]);
    for (const { name, phase, ...data } of records) {
      if (!isDeclared) species.set(name, { name, phase });
      if (!species.get(name)?.thermo) Object.assign(species.get(name) ?? {}, data);
    }
    for (const { name, ...transport } of of("TRANSPORT").flatMap(({ lines }) => readTransport(lines))) {
      Object.assign(species.get(name as string) ?? {}, { transport });
    }

    const names = new Set(species.keys());
    const isSurface = whole.sites.length > 0 ||
      of("REACTIONS").some(({ lines }) => lines.some(({ code }) => /^\s*(STICK\b|COV\s*\/)/i.test(code)));
    whole.reactions = of("REACTIONS").flatMap(({ head, lines }) =>
      readReactions(head, lines, names, isSurface ? "surface" : "gas", problems)
    );
    // A surface's gas species are declared in another file.
    for (const reaction of of("SPECIES").length > 0 && !isSurface ? whole.reactions : []) {
      for (const name of namesUsedBy(reaction).filter((name) => !names.has(name))) {
        problems.error(
          places.get(reaction),
          `${reaction.equation} uses ${name}, which SPECIES does not declare`,
          problems.hint(() => suggest(name, names, "Species")),
        );
      }
    }
    return { ...whole, species: [...species.values()] };
  },
});
