import type { FieldRow } from "../../../spec/mod.ts";
import { type NdArray, type Pipeline, Port, pvsOf } from "./port.ts";
import { PLUGIN } from "./tables.ts";

const tables = new Map<readonly FieldRow[], Port["pvs"]>();

/** A port that reads another. It never falls behind, so its queue stays empty. */
export abstract class Plugin extends Port {
  #takenAt = -Infinity;

  constructor(name: string, type: string, rows: readonly FieldRow[], pipeline: Pipeline) {
    if (!tables.has(rows)) tables.set(rows, pvsOf([...PLUGIN, ...rows]));
    super(name, tables.get(rows)!, pipeline);
    this.set("PluginType", type);
    this.set("NDArrayPort", "CAM");
    this.define({
      NDArrayPort: {
        write: (port: string) => {
          if (port === name || !pipeline.ports.has(port)) throw new Error(`there is no other port "${port}"`);
          this.set("NDArrayPort", port);
        },
      },
    });
  }

  offer(from: Port, array: NdArray): void {
    if (this.get("NDArrayPort") !== from.name || !this.get("EnableCallbacks")) return;
    if (array.stamp - this.#takenAt < this.number("MinCallbackTime")) return;
    this.#takenAt = array.stamp;
    this.note(array);
    this.take(array);
  }

  protected abstract take(array: NdArray): void;
}
