import { existsSync } from "node:fs";
import { resolve } from "node:path";
import {
  type EpicsSpec,
  fieldsOf,
  isMapping,
  merged,
  parseLink,
  type Problems,
  recordPrefix,
  recordTypes,
  sourced,
  sourcedMap,
  splitPvName,
} from "../../../spec/mod.ts";
import type { ComponentDraft, WireDraft } from "../../draft.ts";
import { pathAt } from "../../file_path.ts";
import { readText } from "../../read_text.ts";
import { Database } from "./database.ts";
import { lowerRecords } from "./lower_records.ts";

type Drafts = Map<string, ComponentDraft>;

const isUsed = ({ broken, unavailable, enabled }: ComponentDraft): boolean =>
  !broken && !unavailable && enabled !== false;
const isRecord = (draft: ComponentDraft): boolean => draft.type?.value === "record" && isUsed(draft);

function epicsIn({ epics }: ComponentDraft): Partial<EpicsSpec> {
  return isMapping(epics?.value) ? epics.value : {};
}

/** As in tickit: the file's records lend their fields to the device's own of the same name, and the rest are added. */
function loadDbFile(draft: ComponentDraft, drafts: Drafts, problems: Problems): void {
  const { ioc_name, db_file, records } = epicsIn(draft);
  if (typeof db_file !== "string" || !isUsed(draft)) return;
  const { at } = draft.epics!.parts!.get("db_file")!;
  const file = resolve(pathAt(db_file, at));
  if (!existsSync(file)) return;
  const database = new Database(problems);
  const text = readText(file, problems, at).replace(
    /\bfield[ \t]*\([ \t]*DTYP[ \t]*,[ \t]*("[^"\n]*"|\w+)[ \t]*\)/g,
    (all) => " ".repeat(all.length),
  );
  database.read(file, text, new Map([["device", String(ioc_name)]]));
  const lent = Object.entries(isMapping(records) ? records : {}).flatMap(([name, own]) => {
    const pv = recordPrefix(epicsIn(draft)) + name;
    const fields = database.records.get(pv)?.fields;
    if (!database.records.delete(pv) || !recordTypes().includes(own?.type)) return [];
    const fitting = [...fields!].filter(([field]) => field !== "VAL" && fieldsOf(own.type).has(field));
    return [[name, sourcedMap([["fields", sourcedMap(fitting)]], at)] as const];
  });
  drafts.set(draft.name, {
    ...draft,
    epics: merged(sourcedMap([["records", sourcedMap(lent, at)]], draft.epics!.at), draft.epics!),
  });
  for (const added of lowerRecords(database.records.values(), problems)) {
    if (!drafts.has(added.name) && added.type) drafts.set(added.name, { ...added, traceName: false });
  }
}

/**
 * The owner of each PV name. A BEC file names PVs as their client, so several of its devices may name one, or a field of
 * a motor. Such a record gives up the name, and links to it.
 */
function settleNames(drafts: Drafts): Map<string, string> {
  const owners = new Map<string, string>();
  const borrows = (draft: ComponentDraft): boolean => isRecord(draft) && epicsIn(draft).pv !== draft.name;
  const named = [...drafts.values()].filter((draft) => isUsed(draft) && typeof epicsIn(draft).pv === "string");
  for (const draft of named.sort((a, b) => Number(borrows(a)) - Number(borrows(b)))) {
    const { pv, aliases } = epicsIn(draft);
    const names = [pv!, ...Array.isArray(aliases) ? aliases : []];
    if (!borrows(draft) || !owners.has(splitPvName(pv!)[0]) && !owners.has(pv!)) {
      for (const name of names) if (!owners.has(name)) owners.set(name, draft.name);
      continue;
    }
    const writes = /(o|out)$/.test(String(draft.params.parts?.get("record_type")?.value));
    const fields = writes ? { OUT: `${names.at(-1)} PP` } : { INP: `${pv} CP MS` };
    drafts.set(draft.name, { ...draft, epics: undefined, params: merged(sourced({ fields }, draft.at), draft.params) });
  }
  return owners;
}

/** Once all files are merged: reads each `db_file`, and gives each link between two records the wires that carry it. */
export function linkRecords(drafts: Drafts, problems: Problems): void {
  for (const draft of [...drafts.values()]) {
    if (draft.epics) problems.attempt(() => loadDbFile(draft, drafts, problems));
  }
  if (!drafts.values().some(isRecord)) return;
  const owners = settleNames(drafts);
  const wires = new Map<string, Map<string, WireDraft>>();
  const wire = (reader: string, port: string, source: string, at: WireDraft["at"]): void => {
    if (!wires.has(source)) wires.set(source, new Map());
    wires.get(reader)!.set(`@${port}`, { from: { component: source, port: "links" }, at });
  };
  for (const draft of drafts.values().filter(isRecord)) {
    const type = String(draft.params.parts?.get("record_type")?.value ?? "ai");
    for (const [field, { value, at }] of draft.params.parts?.get("fields")?.parts ?? []) {
      const way = recordTypes().includes(type) ? fieldsOf(type).get(field)?.link : undefined;
      const link = way && parseLink(String(value));
      if (link?.kind !== "record") continue;
      if (!wires.has(draft.name)) wires.set(draft.name, new Map());
      const target = drafts.get(owners.get(link.record) ?? link.record);
      // The server carries the links to anything else.
      if (!target || !isRecord(target)) continue;
      wire(draft.name, link.record, target.name, at);
      if (way !== "in" || link.process === "PP") wire(target.name, draft.name, draft.name, at);
    }
  }
  for (const [name, inputs] of wires) {
    const draft = drafts.get(name)!;
    drafts.set(name, {
      ...draft,
      params: merged(draft.params, sourced({ name }, draft.at)),
      inputs: new Map([...draft.inputs, ...inputs]),
    });
  }
}
