import { Programs } from "../../coupling/mod.ts";
import type { DeviceType } from "../../kernel/mod.ts";
import { InputError, type Spec } from "../../spec/mod.ts";

/** Each has two topics, and a broker keeps files open for each topic. */
const MOST_COMPONENTS = 1000;

export function checkSplittable(spec: Spec, types: ReadonlyMap<string, DeviceType>): void {
  const { size } = spec.components;
  if (size > MOST_COMPONENTS) {
    throw new InputError(`a run over Kafka has at most ${MOST_COMPONENTS} components, and this has ${size}`);
  }
  if (spec.components.values().every(({ unavailable }) => unavailable)) {
    throw new InputError("the files have no component");
  }
  if (Programs.of(spec, types, "")) {
    const hint = "They are processes of their own already. Use run, which spreads them over the nodes of a Slurm job.";
    throw new InputError("a system with external programs cannot be split over Kafka", hint);
  }
}
