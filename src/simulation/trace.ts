import type { Kernel } from "../kernel/mod.ts";
import { LineFile } from "../storage/mod.ts";

/** JSON has no NaN or infinity, and null would pass for a value. */
function spellNonFinite(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

/** A file with a line of JSON for each update. */
export class Trace {
  readonly file: LineFile;

  constructor(path: string, kernel: Kernel) {
    this.file = new LineFile(path);
    kernel.onUpdate = (component) => {
      const line = {
        t: kernel.time,
        component: component.name,
        inputs: component.received(),
        outputs: component.sent(),
      };
      this.file.write(JSON.stringify(line, spellNonFinite));
    };
  }
}
