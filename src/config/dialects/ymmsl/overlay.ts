import { combineCheckpoints, type Problems } from "../../../spec/mod.ts";
import type { Document } from "./read_document.ts";
import type { Model } from "./read_model.ts";

/** v0.1's rule: the name and same-named components are replaced, and so is a conduit to the same receiver. */
function overlayModel(earlier: Model, later: Model): Model {
  const taken = new Set(later.conduits.map(({ receiver }) => receiver));
  return {
    ...earlier,
    name: later.name,
    components: new Map([...earlier.components, ...later.components]),
    conduits: [...earlier.conduits.filter(({ receiver }) => !taken.has(receiver)), ...later.conduits],
  };
}

function overlayModels(earlier: Document, later: Document, problems: Problems): Document["models"] {
  const [[first], [second]] = [earlier.models.values(), later.models.values()];
  if (!first || !second) return first ? earlier.models : later.models;
  if (earlier.isOld && later.isOld) return new Map([[second.name, overlayModel(first, second)]]);
  const hint = "Import the other's model, or change it through custom_implementations.";
  problems.error(second.at, `only one file may have models, and ${first.at?.file} has`, hint);
  return earlier.models;
}

/** Lays a later file over the earlier ones. Two of v0.1 follow its rules, whatever else is given with them. */
export function overlay(earlier: Document, later: Document, problems: Problems): Document {
  for (const { name, at, isOld } of later.programs.values()) {
    const first = earlier.programs.get(name);
    if (!first || first.isOld && isOld) continue;
    problems.error(at, `there is already a program named ${name}, in ${first.at?.file}`, "Rename one.");
  }
  return {
    isOld: earlier.models.size > 0 ? earlier.isOld : later.isOld,
    description: [earlier, later].map(({ description }) => description).filter((text) => text.trim())
      .reduce((all, text) => all ? `${all.replace(/\n$/, "")}\n\n${text}` : text, ""),
    imports: [...earlier.imports, ...later.imports],
    models: overlayModels(earlier, later, problems),
    custom: new Map([...earlier.custom, ...later.custom]),
    settings: new Map([...earlier.settings, ...later.settings]),
    programs: new Map([...earlier.programs, ...later.programs]),
    resources: new Map([...[...earlier.resources].filter(([key]) => !later.resources.has(key)), ...later.resources]),
    checkpoints: combineCheckpoints([earlier.checkpoints, later.checkpoints]),
    resume: new Map([...earlier.resume, ...later.resume]),
  };
}
