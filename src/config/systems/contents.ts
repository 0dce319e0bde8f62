import { checkAgainst, isMapping, merged, type Problems, type Sourced, sourcedMap, z } from "../../spec/mod.ts";
import { lowerComponent } from "../dialects/native.ts";
import type { ComponentDraft, Contents } from "../draft.ts";
import { instantiate } from "./parts.ts";
import { asVector } from "./vectors.ts";
import { handOutRegisters } from "./zebra_registers.ts";

interface Container {
  /** Moves those of its parameters that belong to its members into them, and gives it with the rest. */
  handOut?(container: ComponentDraft, members: Map<string, ComponentDraft>): ComponentDraft;
}

/** The types whose `devices` and `expose` make a scope. */
export const CONTAINERS: ReadonlyMap<unknown, Container> = new Map<unknown, Container>([
  ["system", {}],
  ["zebra", { handOut: handOutRegisters }],
]);
const PLACE_KEYS = ["port", "host"];

/** Parts by name. One with faults of its own is null. */
export type Parts = ReadonlyMap<string, Sourced | null>;

let schema: z.ZodType | undefined;

function lowerContents(name: string, body: Sourced, problems: Problems): Contents | undefined {
  schema ??= z.object({
    devices: z.record(z.string(), z.unknown()).nullish(),
    expose: z.record(z.string(), z.string({ error: "must name an output, as DEVICE.PORT" })).nullish(),
  });
  if (!checkAgainst(schema, body, name, problems)) return undefined;
  const entries = (key: string): [string, Sourced][] => [...body.parts!.get(key)?.parts ?? []];
  return {
    components: entries("devices").map(([inner, entry]) => lowerComponent(inner, entry, problems)),
    expose: new Map(entries("expose").map(([port, { value, at }]) => [port, { from: value as string, at }])),
  };
}

function split(params: Sourced, keys: readonly string[]): [those: Sourced, rest: Sourced] {
  const entries = [...params.parts ?? []];
  const some = (wanted: boolean): Sourced =>
    sourcedMap(entries.filter(([key]) => keys.includes(key) === wanted), params.at);
  return [some(true), some(false)];
}

/** The names of the devices that a draft holds, however it comes by them. */
export function innerNames({ type, contents, params, copies }: ComponentDraft, parts: Parts): string[] {
  if (copies) return Array.from({ length: copies }, (_, before) => String(before + 1));
  const body = parts.get(type?.value as string) ?? (CONTAINERS.has(type?.value) ? params : undefined);
  const devices = body?.parts?.get("devices");
  return [
    ...contents?.components.map(({ name }) => name) ?? [],
    ...isMapping(devices?.value) ? devices.parts!.keys() : [],
  ];
}

/** A container with its `devices` and `expose` moved from its parameters to its contents. */
function writtenInPlace(draft: ComponentDraft, problems: Problems): ComponentDraft {
  const [body, params] = split(draft.params, ["devices", "expose"]);
  // A system that `show` has written has only listeners, since its devices stand beside it.
  if (body.parts!.size === 0) return draft;
  const added = lowerContents(draft.name, body, problems);
  const contents = added && {
    components: [...draft.contents?.components ?? [], ...added.components],
    expose: new Map([...draft.contents?.expose ?? [], ...added.expose]),
  };
  return { ...draft, params, contents, broken: !contents };
}

function useOfPart(draft: ComponentDraft, part: Sourced, problems: Problems): ComponentDraft {
  const declared = part.parts!.get("params")?.parts;
  const placeKeys = part.parts!.has("listen") ? PLACE_KEYS.filter((key) => !declared?.has(key)) : [];
  const [params, given] = split(draft.params, placeKeys);
  const body = instantiate(draft.name, given, part, problems);
  const contents = body && lowerContents(draft.name, body, problems);
  const own = body?.parts?.get("listen");
  const listen = draft.listen ? merged(own, draft.listen) : own;
  return { ...draft, type: { ...draft.type, value: "system" }, params, listen, contents, broken: !contents };
}

/** A vector, a use of a part, or a system written in place, as a draft with `contents`. Others are left as they are. */
export function withContents(draft: ComponentDraft, parts: Parts, problems: Problems): ComponentDraft {
  if (draft.broken) return draft;
  if (draft.copies) return asVector(draft);
  const part = parts.get(draft.type!.value as string);
  if (part === null) return { ...draft, broken: true };
  if (part) return useOfPart(draft, part, problems);
  return CONTAINERS.has(draft.type!.value) ? writtenInPlace(draft, problems) : draft;
}
