import type { Kernel } from "../kernel/mod.ts";
import { LineFile } from "../storage/mod.ts";

/** JSON has no NaN or infinity, and null would pass for a value. */
export function spellNonFinite(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

/** A file with a line of JSON for each update. */
export class Trace {
  readonly file: LineFile;

  /** With `kept`, it carries on after that many bytes of the file. */
  constructor(path: string, kernel: Kernel, kept?: number) {
    this.file = new LineFile(path, kept);
    Trace.follow(kernel, (line) => this.file.write(line));
  }

  /** Hands over the line of each update from now on. */
  static follow(kernel: Kernel, write: (line: string) => void): void {
    const earlier = kernel.onUpdate;
    kernel.onUpdate = (component) => {
      earlier?.(component);
      const name = component.spec.traceName ?? component.name;
      if (name === false) return;
      const line = { t: kernel.time, component: name, inputs: component.received(), outputs: component.sent() };
      write(JSON.stringify(line, spellNonFinite));
    };
  }
}
