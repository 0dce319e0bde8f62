import { sizeOfShape } from "../../numeric/mod.ts";
import { InputError, listNames, type Problem, type Problems, type Spec, suggest } from "../../spec/mod.ts";
import { isStartable, usesMpi } from "../launch/program.ts";
import { addressOf, instancesOf, type Member, type Model, modelOf, operatorAt } from "./model.ts";
import { Timelines } from "./timelines.ts";

const MOST_INSTANCES = 1_000_000;

type System = Pick<Spec, "components" | "wires" | "checkpoints" | "workflow">;

function checkShapes({ members, conduits, deviceWires }: Model, problems: Problems): void {
  const dimsOf = (name: string): readonly number[] => members.get(name)?.dims ?? [];
  const shape = (name: string): string => `${name} is ${dimsOf(name).join(" × ") || "single"}`;
  for (const { from, to, at } of [...conduits, ...deviceWires]) {
    const [fewer, more] = [dimsOf(from.component), dimsOf(to.component)].sort((a, b) => a.length - b.length);
    if (more.length <= fewer.length + 1 && fewer.every((size, index) => size === more[index])) continue;
    problems.error(
      at,
      `${addressOf(from)} cannot reach ${addressOf(to)}: ${shape(from.component)}, and ${shape(to.component)}`,
      "Two ends have the same multiplicity, or one has a further dimension.",
    );
  }
  for (
    const [sender, all] of Map.groupBy([
      ...conduits,
      ...deviceWires.filter(({ from }) => members.has(from.component)),
    ], ({ from }) => addressOf(from))
  ) {
    const odd = all.find(({ to }) => dimsOf(to.component).join() !== dimsOf(all[0].to.component).join());
    if (!odd) continue;
    const both = `${shape(all[0].to.component)}, and ${shape(odd.to.component)}`;
    problems.error(odd.at, `the receivers of ${sender} must have the same multiplicity: ${both}`);
  }
}

function checkTimelines(model: Model, { workflow }: System, problems: Problems): void {
  const known = model.conduits.every(({ from, to }) => operatorAt(model, from) && operatorAt(model, to));
  if (!known) return;
  // Files for MUSCLE3 0.9 and 0.10 know nothing of timelines, and run all the same.
  const isStrict = [...model.members.values()].some(({ params }) => params.filters ?? params.timelines);
  for (const { kind, at, message, hint, ends } of new Timelines(model).faults) {
    if (ends && workflow?.matching.some((set) => ends.every((end) => set.includes(end.at(-1)!)))) continue;
    // Devices may put a program inside a loop of theirs, which only the run can tell.
    if (kind !== "cycle" && model.deviceWires.length > 0) continue;
    problems[kind === "cycle" || isStrict ? "error" : "warn"](at, message, hint);
  }
}

function checkResources({ name, params, at }: Member, problems: Problems): void {
  const { resources, script, execution_model } = params;
  if (!resources || !isStartable(params) || execution_model === "manual") return;
  if (usesMpi(params) && resources.threads) {
    problems.error(
      at,
      `${name} is started by ${execution_model}, but its resources are threads`,
      "Give mpi_processes.",
    );
  } else if (!usesMpi(params) && !resources.threads && script === undefined) {
    const hint = 'Give "threads", or an execution_model such as openmpi.';
    problems.error(at, `${name} is started without MPI, but its resources are MPI processes`, hint);
  }
}

/** Reports what is wrong with the MUSCLE3 part of a system. What a further file could supply is only a warning. */
export function checkModel(system: System, problems: Problems): void {
  const model = modelOf(system);
  const members = [...model.members.values()];
  let instances = 0;
  for (const member of members) {
    if (!/^[A-Za-z_]\w*(\.[A-Za-z_]\w*|\[\d+\])*$/.test(member.name)) {
      const hint = "MUSCLE3 takes letters, digits and underscores. For an ensemble, give a multiplicity.";
      problems.error(member.at, `"${member.name}" cannot name a MUSCLE3 component`, hint);
    }
    if ((instances += sizeOfShape(member.dims)) > MOST_INSTANCES) {
      return problems.error(member.at, `there are more than ${MOST_INSTANCES} instances, which is the limit`);
    }
    checkResources(member, problems);
  }
  checkShapes(model, problems);
  checkTimelines(model, system, problems);

  const { atEnd, simulationTime, wallclockTime } = system.checkpoints;
  const reduced = model.conduits.find(({ filters }) => filters.includes("last"));
  if (reduced && model.deviceWires.length === 0 && (atEnd || simulationTime.length + wallclockTime.length > 0)) {
    problems.error(reduced.at, 'MUSCLE3 cannot take snapshots of a model with a "last" filter');
  }
  const resumed = [...system.workflow?.resume.keys() ?? []];
  const known = new Set(resumed.length > 0 ? members.flatMap(instancesOf) : []);
  for (const name of known.size > 0 ? resumed.filter((name) => !known.has(name)) : []) {
    const hint = problems.hint(() => suggest(name, known, "Instances"));
    problems.error(undefined, `resume names "${name}", which is not an instance of the model`, hint);
  }
  for (const { at, message, hint } of lacksOf(model, system)) problems.warn(at, message, hint);
}

function lacksOf({ members }: Model, { workflow }: System, toPlan = false): Problem[] {
  const lacks: Problem[] = [...workflow?.obstacles ?? []];
  const add = (these: Member[], what: string, hint: string): void => {
    const message = `${what} ${listNames(these.map(({ name }) => name))}`;
    if (these.length > 0) lacks.push({ severity: "error", at: these[0].at, message, hint });
  };
  const all = [...members.values()];
  const idle = toPlan ? [] : all.filter(({ params }) => !isStartable(params));
  add(idle, "there is no program for", "To run it, also give the file that says how they start.");
  const bare = all.filter(({ params }) => usesMpi(params) && !params.resources);
  add(bare, "MPI needs a number of processes for", 'To run it, give "resources" with mpi_processes.');
  const numbered = all.filter(({ name }) => name.includes("["));
  add(numbered, "MUSCLE3 takes a subscript for an instance's number, in", 'To run it, give a "multiplicity" instead.');
  return lacks;
}

/** The model, if the files say all that it takes to run it, or just to plan it. Throws an InputError otherwise. */
export function completeModel(system: System, toPlan = false): Model {
  const model = modelOf(system);
  const lacks = lacksOf(model, system, toPlan);
  if (lacks.length > 0) throw new InputError(lacks);
  return model;
}
