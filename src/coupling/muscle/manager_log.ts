import { join } from "node:path";
import { localTime } from "../launch/run_folder.ts";

/** `muscle3_manager.log`, in MUSCLE3's columns. */
export class ManagerLog {
  readonly #path: string;

  constructor(folder: string) {
    this.#path = join(folder, "muscle3_manager.log");
  }

  write(text: string, level = "INFO", source = "muscle_manager"): void {
    const line = `${source.padEnd(14)} ${localTime().replace(".", ",")} ${level.padEnd(7)} ${text}\n`;
    try {
      Deno.writeTextFileSync(this.#path, line, { append: true });
    } catch {
      // A full disk is the programs' to complain of, and no reason to stop them.
    }
  }
}
