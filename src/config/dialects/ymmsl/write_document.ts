import { settingsForYaml, yamlText } from "../../../coupling/mod.ts";
import { SETTINGS_PORT, writeCheckpoints } from "../../../spec/mod.ts";
import { splitEnd } from "./check_conduits.ts";
import type { Interface, Ports } from "./interface.ts";
import type { Document } from "./read_document.ts";
import { type Component, type Model, withoutSlot } from "./read_model.ts";

/** A mapping of the entries, or nothing if there are none. */
function section<Entry>(
  entries: Iterable<readonly [string, Entry]>,
  write: (entry: Entry) => unknown,
): Map<string, unknown> | undefined {
  const written = new Map(Array.from(entries, ([name, entry]) => [name, write(entry)]));
  return written.size > 0 ? written : undefined;
}

function writePorts(ports: Ports): object {
  const written: Record<string, Record<string, unknown>> = {};
  for (const [name, { operator, timeline }] of ports) {
    const group = (timeline ? written[`timeline ${timeline}`] ??= {} : written) as Record<string, string[]>;
    (group[operator] ??= []).push(name);
  }
  return written;
}

function writeInterface({ ports, description, supported }: Interface): object {
  const typeOf = (type: string): unknown => type[0] === "[" ? [typeOf(type.slice(1, -1))] : type;
  return {
    description,
    ports: ports.size > 0 ? writePorts(ports) : undefined,
    supported_settings: section(supported, ({ type, description }) => ({ type: typeOf(type), description })),
  };
}

/** v0.2 wants every port's operator, so ports that v0.1 left open become f_init and o_f, as ymmsl makes them. */
function assumedPorts({ name }: Component, { conduits }: Model): Ports {
  const ends = conduits.flatMap(({ sender, receiver }) => [[sender, "o_f"], [receiver, "f_init"]] as const);
  return new Map(ends.flatMap(([end, operator]) => {
    const [owner, port] = splitEnd(withoutSlot(end));
    return owner === name && port !== SETTINGS_PORT ? [[port, { operator }]] : [];
  }));
}

function writeModel(model: Model, isOld: boolean): object {
  const components = section(model.components, (component) => {
    const { description = "", ports, implementation, optional, multiplicity } = component;
    const shared = {
      implementation: implementation?.name,
      multiplicity: multiplicity.length > 1 ? multiplicity : multiplicity[0],
    };
    if (isOld) return { ...shared, ports: ports && writePorts(ports) };
    return { description, ...shared, optional, ports: writePorts(ports ?? assumedPorts(component, model)) };
  });
  const conduits = section(Map.groupBy(model.conduits, ({ sender }) => sender), (all) => {
    const receivers = all.map(({ filters, receiver }) => [...filters, receiver].join(" "));
    return receivers.length > 1 ? receivers : receivers[0];
  });
  if (isOld) return { name: model.name, components, conduits };
  const matching = section(model.matching.map(([head, ...rest]) => [head, rest] as const), (rest) => rest.join(" "));
  return { ...writeInterface(model), components, matching_timelines: matching, conduits };
}

/** As one file with all that the document says: of v0.1 if all its files were, else of v0.2. */
export function writeDocument(document: Document, isOld: boolean): string {
  const { description, imports, models, custom, settings, programs, resources, checkpoints, resume } = document;
  const [model] = models.values();
  const keyOf = (key: string, isBare: boolean): string => isBare && !isOld && model ? `${model.name}.${key}` : key;
  return yamlText({
    ymmsl_version: isOld ? "v0.1" : "v0.2",
    description: description || undefined,
    imports: imports.length > 0
      ? [...new Set(imports.map(({ module, name }) => `from ${module} import implementation ${name}`))]
      : undefined,
    ...isOld
      ? { model: model && writeModel(model, true) }
      : { models: section(models, (model) => writeModel(model, false)) },
    custom_implementations: section(custom, ({ value }) => value),
    settings: section(settingsForYaml(Array.from(settings, ([name, { value }]) => [name, value])), (value) => value),
    [isOld ? "implementations" : "programs"]: section(programs, (one) => ({ ...writeInterface(one), ...one.keys })),
    resources: section(Array.from(resources, ([key, one]) => [keyOf(key, one.isOld), one.value]), (value) => value),
    checkpoints: writeCheckpoints({ ...checkpoints, keep: undefined }),
    resume: section(resume, ({ value }) => value),
  });
}
