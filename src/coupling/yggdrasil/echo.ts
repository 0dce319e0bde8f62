import { join } from "node:path";

/** Of a program that prints more than this between two looks, the terminal gets only the end. Its log has all. */
const MOST_BYTES = 1 << 18;

/** Shows what a program has added to its logs, each line under its name. */
export class Echo {
  readonly #name: string;
  readonly #logs: { path: string; shown: number }[];

  constructor(name: string, folder: string) {
    this.#name = name;
    this.#logs = ["stdout.txt", "stderr.txt"].map((file) => ({ path: join(folder, file), shown: 0 }));
  }

  /** An unfinished line waits, unless this is the last look. */
  news(isLast = false): string[] {
    return this.#logs.flatMap((log) => {
      try {
        using file = Deno.openSync(log.path);
        const { size } = file.statSync();
        const start = file.seekSync(Math.max(log.shown, size - MOST_BYTES), Deno.SeekMode.Start);
        const bytes = new Uint8Array(Math.max(0, size - start));
        const count = bytes.length > 0 ? file.readSync(bytes) ?? 0 : 0;
        const end = isLast ? count : bytes.lastIndexOf(10) + 1;
        if (end === 0) return [];
        const lines = new TextDecoder().decode(bytes.subarray(0, end)).replace(/\r?\n$/, "").split(/\r?\n/);
        if (start > log.shown) lines[0] = `… (all of it is in ${log.path})`;
        log.shown = start + end;
        return lines.map((line) => `${this.#name} | ${line}`);
      } catch (thrown) {
        if (thrown instanceof Deno.errors.NotFound) return [];
        throw thrown;
      }
    });
  }
}
