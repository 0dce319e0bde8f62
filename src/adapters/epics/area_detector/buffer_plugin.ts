import { Plugin } from "./plugin.ts";
import type { NdArray, Pipeline } from "./port.ts";
import { BUFFER } from "./tables.ts";

const MOST_KEPT = 100_000;

/** `CB1:`, which gates a camera that never stops: a trigger passes on the frames from just before and after it. */
export class BufferPlugin extends Plugin {
  readonly #kept: NdArray[] = [];

  constructor(pipeline: Pipeline) {
    super("CB1", "NDPluginCircularBuff", BUFFER, pipeline);
    this.define({
      CurrentQty: { read: () => this.#kept.length },
      Capture: {
        pulses: true,
        write: (on: number) => {
          this.#kept.length = 0;
          for (const key of ["Trigger", "PostTriggerQty", "ActualTriggerCount"]) this.set(key, 0);
          this.set("Capture", on);
        },
      },
      Trigger: {
        pulses: true,
        rank: 1,
        write: (on: number) => {
          this.set("Trigger", on);
          this.set("PostTriggerQty", 0);
          if (on && this.get("FlushOnSoftTrg")) this.#flush();
        },
      },
    });
  }

  protected take(array: NdArray): void {
    if (!this.get("Capture")) return;
    this.#kept.push(array);
    if (!this.get("Trigger")) {
      return void this.#kept.splice(0, this.#kept.length - Math.min(MOST_KEPT, Math.max(0, this.number("PreCount"))));
    }
    this.#flush();
    this.set("PostTriggerQty", this.number("PostTriggerQty") + 1);
    if (this.number("PostTriggerQty") < this.number("PostCount")) return;
    this.set("Trigger", 0);
    this.set("ActualTriggerCount", this.number("ActualTriggerCount") + 1);
    if (this.get("ActualTriggerCount") === this.get("PresetTriggerCount")) this.set("Capture", 0);
  }

  #flush(): void {
    for (const array of this.#kept.splice(0)) this.pipeline.emit(this, array);
  }
}
