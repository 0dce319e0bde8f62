import { distance } from "npm:fastest-levenshtein@1.0.16";

const LISTED = 16;

const plain = (name: string): string => name.normalize("NFKC").toLowerCase().replace(/[-_\s\p{Cf}\p{Pi}\p{Pf}]/gu, "");
const letters = (name: string): string => [...name].sort().join("");

/** The name that was probably meant, if one is near enough. */
export function nearest(given: string, names: Iterable<string>): string | undefined {
  const typed = plain(given.slice(0, 200));
  let best: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 0.75;
  for (const name of names) {
    const candidate = plain(name);
    let edits = distance(typed, candidate);
    // Two swapped letters are one slip, and so is a name cut short or run on.
    if (edits === 2 && letters(typed) === letters(candidate)) edits = 1;
    const shared = Math.min(typed.length, candidate.length);
    if (shared >= 3 && typed.slice(0, shared) === candidate.slice(0, shared)) edits = Math.min(edits, 1.5);
    if (edits < least && edits < typed.length) [best, least] = [name, edits];
  }
  return best;
}

/** Names in a sentence, cut short when there are many. */
export function listNames(names: readonly string[], most = LISTED): string {
  if (names.length === 0) return "none";
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** A hint such as `ring's outputs: flux, current. Did you mean "ring.flux"?` */
export function suggest(
  given: string,
  names: Iterable<string>,
  label: string,
  { prefix = "", most = LISTED }: { prefix?: string; most?: number } = {},
): string {
  const all = [...names];
  const meant = nearest(given, all);
  return `${label}: ${listNames(all, most)}.${meant === undefined ? "" : ` Did you mean "${prefix}${meant}"?`}`;
}
