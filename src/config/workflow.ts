import { settingsForYaml, spellFloat, yamlText } from "../coupling/mod.ts";
import {
  checkAgainst,
  type ComponentSpec,
  isMapping,
  type Problems,
  type SettingValue,
  type Sourced,
  sourcedMap,
  type WorkflowSpec,
  z,
} from "../spec/mod.ts";
import { YamlFile } from "../storage/mod.ts";
import { entriesOf, IDENTIFIER } from "./dialects/ymmsl/entries.ts";
import { readResume, snapshotPaths } from "./dialects/ymmsl/read_document.ts";
import { RULES } from "./dialects/ymmsl/scope.ts";
import { readSettings } from "./dialects/ymmsl/settings.ts";
import type { Draft } from "./draft.ts";
import type { Setting } from "./merge_drafts.ts";

/** The `workflow` key of a native file. */
export function readWorkflow({ parts }: Sourced, problems: Problems): Draft["workflow"] {
  const given = parts!.get("workflow");
  if (!isMapping(given?.value)) return undefined;
  const schema = z.strictObject({
    name: z.string().regex(IDENTIFIER, "must be letters, digits and underscores").optional(),
    settings: z.unknown().optional(),
    resume: z.unknown().optional(),
    matching_timelines: z.array(z.array(z.string())).optional(),
  });
  const { name, matching_timelines: matching } = checkAgainst(schema, given, "workflow", problems) ?? {};
  const settings = readSettings(entriesOf(given, "settings", problems), problems);
  const resume = snapshotPaths(readResume(entriesOf(given, "resume", problems), problems));
  return { name, settings, matching, resume };
}

/** `--set settings.NAME=VALUE`, or `--set NAME=VALUE` for one that the files have. */
export function isWorkflowSetting({ address }: Setting, drafts: readonly Draft[]): boolean {
  return drafts.some(({ workflow }) =>
    workflow && (address.startsWith("settings.") || workflow.settings?.has(address))
  );
}

/** As a yMMSL file would have it, but that a float stays one: `dt=1` is 1.0. */
function flagValue({ value, spelling, at }: Setting, was: SettingValue | undefined, problems: Problems): Sourced {
  if (typeof was === "number" && typeof value === "number") return { value, at, spelling: spellFloat(value) };
  if (typeof was === "string") return { value: typeof value === "string" ? value : spelling, at };
  return Array.isArray(value)
    ? { ...new YamlFile(at.file, spelling).read(RULES, problems), at }
    : { value, spelling, at };
}

/** What all the files and flags say of the workflow. Undefined for a system that has nothing of MUSCLE3's. */
export function combineWorkflows(
  drafts: readonly Draft[],
  flags: readonly Setting[],
  components: ReadonlyMap<string, ComponentSpec>,
  problems: Problems,
): WorkflowSpec | undefined {
  const all = drafts.flatMap(({ workflow }) => workflow ?? []);
  if (all.length === 0 && !components.values().some(({ type }) => type === "muscle")) return undefined;
  const settings = new Map(all.flatMap(({ settings = [] }) => [...settings]));
  const changes = sourcedMap(
    flags.filter((flag) => isWorkflowSetting(flag, drafts)).map((flag) => {
      const name = settings.has(flag.address) ? flag.address : flag.address.slice("settings.".length);
      return [name, flagValue(flag, settings.get(name), problems)];
    }),
  );
  return {
    name: all.findLast(({ name }) => name)?.name ?? "model",
    settings: new Map([...settings, ...readSettings(changes.parts!, problems)]),
    resume: new Map(all.flatMap(({ resume = [] }) => [...resume])),
    matching: all.flatMap(({ matching = [] }) => matching),
    obstacles: all.flatMap(({ obstacles = [] }) => obstacles),
  };
}

function written({ name, resume, matching }: WorkflowSpec, settings: unknown): object {
  return {
    name,
    settings,
    ...resume.size > 0 && { resume: Object.fromEntries(resume) },
    ...matching.length > 0 && { matching_timelines: matching },
  };
}

/** For `JSON.stringify`, which then writes a float with its point. */
export function showWorkflow(workflow: WorkflowSpec): object {
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  const shown = (value: SettingValue): unknown => {
    if (Array.isArray(value)) return value.map(shown);
    if (typeof value === "bigint") return rawJSON(String(value));
    return Number.isFinite(value) ? rawJSON(spellFloat(value as number)) : value;
  };
  return written(workflow, Object.fromEntries(Array.from(workflow.settings, ([name, value]) => [name, shown(value)])));
}

/** The key as a native file has it. */
export function workflowText(workflow: WorkflowSpec): string {
  return yamlText({ workflow: written(workflow, settingsForYaml(workflow.settings)) });
}
