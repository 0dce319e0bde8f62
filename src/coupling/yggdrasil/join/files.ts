import { setImmediate } from "node:timers/promises";
import type { FileInputParams, FileOutputParams } from "../../../devices/mod.ts";
import { listNames, type PortAddress, RunError } from "../../../spec/mod.ts";
import { FileRecorder, readLots } from "../files.ts";
import { addressOf, type Network } from "../network.ts";
import { type Sink, spread, type Stamped } from "../queue.ts";
import { partOf } from "../statement.ts";

/** The file types that can say `None`, which is what a function without a `return` gives. */
const HOLD_NOTHING = ["json", "yaml", "pickle"];

export function joinReader(network: Network, name: string, params: FileInputParams): void {
  const streamsFrom = (port: string): PortAddress[] =>
    network.readersOf({ component: name, port }).filter((to) => network.has(to.component));
  const ports = ["value", ...params.columns].filter((port) => streamsFrom(port).length > 0);
  if (ports.length === 0) return;
  const outputs = ports.map((port) => network.output(name, port, false));
  const columns = (message: Stamped): Stamped[] =>
    ports.map((port) => port === "value" ? message : { value: partOf(message, [port]), stamp: message.stamp });
  const sink = spread(outputs, params.columns.length > 0 ? columns : undefined);
  const readers = ports.flatMap(streamsFrom).map(({ component }) => network.context.spec.components.get(component)!);
  const feedsOne = readers.length === 1 &&
    (readers[0].params.instances === 1 || (readers[0].params.targets as unknown[])?.length === 1);
  network.loop(name, async (task) => {
    let stamp = 0;
    for await (const lot of readLots(params, network.context.python)) {
      for (const { value, names, format, form } of lot) {
        const waiting = sink.put({ value, names, format, form, stamp: ++stamp }, task);
        if (waiting) await waiting;
      }
      if (network.isStopped) return;
      if (sink.isClosed) break;
      await setImmediate();
    }
    sink.end();
  }, feedsOne);
}

export async function joinRecorder(network: Network, name: string, params: FileOutputParams): Promise<void> {
  const { spec, python, log } = network.context;
  const recorder = await FileRecorder.create(params, python, log);
  network.recorders.set(name, recorder);
  const wires = spec.wires.filter(({ to }) => to.component === name);
  let open = wires.length;
  const sink: Sink = {
    put(message): void | Promise<void> {
      if (message.value !== null || HOLD_NOTHING.includes(params.filetype)) return recorder.put(message);
      const senders = listNames(network.suppliersOf(name));
      throw new RunError(`${senders} gave nothing for ${params.path}, where a ${params.filetype} file needs a value`);
    },
    end: () => void (--open === 0 && recorder.close()),
    isClosed: false,
  };
  for (const { to } of wires) network.inputs.set(addressOf(to), sink);
}
