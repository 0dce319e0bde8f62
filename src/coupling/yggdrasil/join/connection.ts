import type { ConnectionParams } from "../../../devices/mod.ts";
import { RunError } from "../../../spec/mod.ts";
import { describeDatum, fieldsOf, NdArray } from "../../../storage/mod.ts";
import { cycle, gather } from "../merge.ts";
import type { Network } from "../network.ts";
import { dealt, Queue, spread, type Stamped } from "../queue.ts";

export function joinConnection(network: Network, name: string, params: ConnectionParams): void {
  const { sources, input_pattern, steps, output_pattern, targets } = params;
  const outputs = targets.map(({ steps }, at) => network.through(steps, network.output(name, `out_${at + 1}`), name));
  const scatter = (message: Stamped): Stamped[] => {
    const { value, stamp } = message;
    const parts = value instanceof NdArray ? value.items() : fieldsOf(message).fields;
    if (parts.length === outputs.length) return parts.map((value) => ({ value, stamp }));
    throw new RunError(`${name}: ${describeDatum(value)} cannot be scattered to ${outputs.length} outputs`);
  };
  const all = output_pattern === "cycle"
    ? dealt(outputs)
    : spread(outputs, output_pattern === "scatter" ? scatter : undefined);
  const middle = network.through(steps, all, name);
  const queues = sources.map((_, at) => new Queue(`${name}:in_${at + 1}`, network.suppliersOf(name, `in_${at + 1}`)));
  const isDirect = sources.length === 1 && input_pattern === "cycle";
  const sinks = isDirect ? [middle] : network.merged(name, queues, middle, input_pattern === "cycle" ? cycle : gather);
  sources.forEach(({ steps }, at) => network.addInput(name, `in_${at + 1}`, network.through(steps, sinks[at], name)));
}
