import { core } from "./core.ts";
import { settleFrame } from "./frame.ts";
import { planFrame } from "./frame_plan.ts";
import type { FrameRecipe } from "./frame_recipe.ts";
import { describeFrame } from "./frame_steps.ts";
import { type Job, type Report, startFrameWorker } from "./frame_worker.ts";
import { pixelBytes, type Pixels } from "./pixels.ts";

interface Pending {
  job: Job;
  rowsLeft: number;
  maximum: number;
  resolve(): void;
  reject(error: Error): void;
}

/** Makes frames on worker threads, with the same bytes as `renderFrame`. It keeps the process alive until closed. */
export class FramePool {
  readonly #workers: Worker[];
  readonly #pending = new Map<number, Pending>();
  #nextId = 0;
  #ended?: Error;

  constructor(workers: number) {
    if (!(Number.isInteger(workers) && workers >= 1)) {
      throw new RangeError(`a frame pool needs a whole number of workers, at least 1, not ${workers}`);
    }
    this.#workers = Array.from({ length: workers }, startFrameWorker);
    for (const worker of this.#workers) {
      worker.onmessage = ({ data }: MessageEvent<Report>) => this.#receive(data);
      worker.onerror = (event) => {
        event.preventDefault();
        this.#end(new Error(`a frame worker failed: ${event.message}`));
      };
    }
  }

  /** `out` is a view of a SharedArrayBuffer. With two or more frames under way, the workers never wait. */
  render(recipe: FrameRecipe, out: Pixels): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      if (!(out.buffer instanceof SharedArrayBuffer)) {
        throw new TypeError("a frame pool writes only to a view of a SharedArrayBuffer");
      }
      const plan = planFrame(recipe);
      const frame = pixelBytes(out, recipe.dtype, plan.rows * plan.columns);
      const job: Job = { id: this.#nextId++, plan, frame, nextRow: new Int32Array(new SharedArrayBuffer(4)) };
      this.#pending.set(job.id, { job, rowsLeft: plan.rows, maximum: -Infinity, resolve, reject });
      for (const worker of this.#workers) worker.postMessage(job);
    });
  }

  /** Stops the workers, and rejects the frames under way. */
  close(): void {
    this.#end(new Error("the frame pool is closed"));
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #receive({ id, rows, maximum }: Report): void {
    const pending = this.#pending.get(id);
    if (!pending) return;
    pending.maximum = Math.max(pending.maximum, maximum);
    pending.rowsLeft -= rows;
    if (pending.rowsLeft > 0) return;
    this.#pending.delete(id);
    const { plan, frame } = pending.job;
    if (plan.defects.length > 0) {
      describeFrame(core, plan);
      settleFrame(plan, frame, pending.maximum);
    }
    pending.resolve();
  }

  #end(error: Error): void {
    this.#ended ??= error;
    for (const worker of this.#workers) worker.terminate();
    for (const { reject } of this.#pending.values()) reject(error);
    this.#pending.clear();
  }
}
