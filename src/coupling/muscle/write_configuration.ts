import { join } from "node:path";
import { OPERATORS, programShape, type Spec, traitsShape, writeCheckpoints } from "../../spec/mod.ts";
import { locateBeside } from "../launch/start_script.ts";
import { addressOf, type Member, type Model } from "../workflow/model.ts";
import { Timelines } from "../workflow/timelines.ts";
import { settingsForYaml, yamlText } from "../workflow/yaml_text.ts";

function portsOf({ ports, params: { timelines = {} } }: Member): object {
  const written: Record<string, Record<string, unknown>> = {};
  for (const operator of OPERATORS) {
    for (const [name] of [...ports].filter(([, its]) => its === operator)) {
      const group = Object.hasOwn(timelines, name) ? written[`timeline ${timelines[name]}`] ??= {} : written;
      ((group as Record<string, string[]>)[operator] ??= []).push(name);
    }
  }
  return written;
}

/** `configuration.ymmsl`: the flat model with all its programs, as muscle_manager can run it. Operators must be known. */
export function writeConfiguration(folder: string, model: Model, { workflow, checkpoints }: Spec): void {
  const { name, settings, resume } = workflow!;
  const members = [...model.members.values()];
  const each = (key: (name: string) => string, write: (member: Member) => unknown): Map<string, unknown> =>
    new Map(members.map((member) => [key(member.name), write(member)]));
  const programOf = (name: string): string => `${name}_program`;
  const keys = Object.keys({ ...programShape(), ...traitsShape() }).filter((key) => key !== "folder");
  const pairs = new Timelines(model).faults.flatMap(({ ends }) => ends ? [ends.map((end) => end.join(":"))] : []);
  const matching = Array.from(
    Map.groupBy(pairs, ([head]) => head),
    ([head, all]) => [head, all.map(([, other]) => other)],
  );
  const conduits = Array.from(
    Map.groupBy(model.conduits, ({ from }) => addressOf(from)),
    ([sender, all]) => [sender, all.map(({ to, filters }) => [...filters, addressOf(to)].join(" "))],
  );
  const components = each((name) => name, (member) => ({
    ports: portsOf(member),
    description: member.params.implementation ?? "",
    implementation: programOf(member.name),
    multiplicity: member.dims.length > 0 ? member.dims : undefined,
  }));
  const text = yamlText({
    ymmsl_version: "v0.2",
    models: {
      [name]: {
        components,
        matching_timelines: matching.length > 0 ? Object.fromEntries(matching) : undefined,
        conduits: conduits.length > 0 ? Object.fromEntries(conduits) : undefined,
      },
    },
    settings: settingsForYaml(settings),
    programs: each(
      programOf,
      ({ params }) => Object.fromEntries(Object.entries(locateBeside(params)).filter(([key]) => keys.includes(key))),
    ),
    resources: each((own) => `${name}.${own}`, ({ params }) => params.resources ?? { threads: 1 }),
    checkpoints: writeCheckpoints({ ...checkpoints, keep: undefined }),
    resume: resume.size > 0 ? resume : undefined,
  });
  Deno.writeTextFileSync(join(folder, "configuration.ymmsl"), text);
}
