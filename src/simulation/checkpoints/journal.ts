import { relative } from "node:path";
import { writeNative } from "../../config/mod.ts";
import { describeFailure } from "../../spec/mod.ts";
import { LineFile } from "../../storage/mod.ts";
import type { Simulation } from "../simulation.ts";
import { FORMAT_VERSION, type Happening, type JournalHeader, lineOf } from "./journal_file.ts";
import { RunFiles } from "./run_files.ts";

/** Wall milliseconds of entries that a kill can take with it. */
const FLUSH_AFTER = 50;

export interface JournalOptions {
  /** The path of the run's trace. */
  readonly trace?: string;
  /** Told once if the journal cannot be written. The run goes on without it. */
  warn(message: string): void;
  /** To carry on in a journal that has `bytes` of the run so far; 0 to start it afresh in the middle. */
  readonly carryOn?: { readonly files: RunFiles; readonly bytes: number };
}

/** Notes all that is done to a run from outside. Most runs need no file, so it keeps the first entries in memory. */
export class Journal {
  /** From now on, an entry makes it open its file. */
  live = false;
  readonly #simulation: Simulation;
  readonly #options: JournalOptions;
  #open?: { readonly files: RunFiles; readonly file: LineFile };
  #held: string[] = [];
  #config?: string;
  #over = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(simulation: Simulation, options: JournalOptions) {
    const { claimFiles } = simulation;
    this.#simulation = simulation;
    this.#options = options;
    simulation.onOutside = (event) => this.note(event);
    simulation.claimFiles = (number) => {
      const files = claimFiles(number);
      this.note({ claimed: files.number });
      this.#attempt(() => this.#open?.file.flush());
      return files;
    };
    if (options.carryOn) this.open();
  }

  /** The system as a native file. */
  get config(): string {
    return this.#config ??= writeNative(this.#simulation.spec, this.#simulation.types);
  }

  /** Undefined while it has no file. */
  get path(): string | undefined {
    return this.#open?.file.path;
  }

  /** Writes out all so far. Throws if it cannot. */
  open(): { files: RunFiles; bytes: number } {
    const { carryOn, trace } = this.#options;
    if (!this.#open) {
      // Made first, so that a kill hardly ever finds the journal claimed and still empty.
      const { config } = this;
      const files = carryOn?.files ?? RunFiles.claim(this.#simulation.out);
      const file = new LineFile(files.journal, carryOn?.bytes);
      const header: JournalHeader = {
        beamtwin_journal: FORMAT_VERSION,
        config,
        epics: this.#simulation.spec.components.values().next().value?.epicsPrefix,
        trace: trace && relative(files.folder, trace),
        partial: carryOn && true,
      };
      for (const line of [...carryOn?.bytes ? [] : [JSON.stringify(header)], ...this.#held.splice(0)]) file.write(line);
      this.#open = { files, file };
    }
    this.#open.file.flush();
    return { files: this.#open.files, bytes: this.#open.file.size };
  }

  /** Does now what the first note would, and like that only warns if it cannot. */
  openEarly(): void {
    this.#attempt(() => this.open());
  }

  note(happening: Happening): void {
    const { time: t, steps: step, awaiting } = this.#simulation.kernel;
    this.#attempt(() => {
      const line = lineOf(awaiting ? { t, step, awaiting, ...happening } : { t, step, ...happening });
      if (this.live && !this.#open) this.open();
      if (!this.#open) return void this.#held.push(line);
      this.#open.file.write(line);
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.#attempt(() => this.#open?.file.flush());
      }, FLUSH_AFTER);
    });
  }

  /** Nothing is noted after this. `reason` is what a scan under way is then aborted with. */
  end(reason: string): void {
    this.note({ end: reason });
    clearTimeout(this.#timer);
    this.#attempt(() => this.#open?.file.close());
    this.#over = true;
  }

  #attempt(work: () => void): void {
    try {
      if (!this.#over) work();
    } catch (thrown) {
      this.#over = true;
      this.#options.warn(`the run goes on, but cannot be replayed: ${describeFailure(thrown)}`);
    }
  }
}
