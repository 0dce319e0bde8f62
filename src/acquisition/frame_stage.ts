import { allocatePixels, allocateSharedPixels, FramePool, type Pixels, sizeOfShape } from "../numeric/mod.ts";
import type { Frame } from "../signals/mod.ts";
import { pixelsOf } from "../storage/mod.ts";
import type { Cell } from "./columns.ts";
import type { Column, Row } from "./recorder.ts";

/** Rows under way at once: enough that workers are busy while one is written. */
const DEPTH = 3;
/** Below these, in a row and in all, passing messages and starting workers cost more than they save. */
const [WORTH_IN_ROW, WORTH_IN_ALL] = [2 ** 16, 2 ** 25];
/** One thread writes the file, and cannot keep up with more. */
const MOST_WORKERS_UNASKED = 4;

function sum(pixels: Pixels): number {
  let [a, b, index] = [0, 0, 0];
  for (; index + 1 < pixels.length; index += 2) {
    a += pixels[index];
    b += pixels[index + 1];
  }
  return a + b + (pixels[index] ?? 0);
}

/** Calls `fill` for each frame of a row, with the part of the arrays that is to hold it. */
function eachFrame(cells: readonly Cell[], arrays: readonly Pixels[], fill: (frame: Frame, out: Pixels) => void): void {
  cells.forEach((frames, index) => {
    if (typeof frames === "number") return;
    const length = sizeOfShape(frames[0].shape);
    frames.forEach((frame, at) => fill(frame, arrays[index].subarray(at * length, (at + 1) * length)));
  });
}

function fillHere(frame: Frame, out: Pixels): void {
  const pixels = pixelsOf(frame, out);
  if (pixels !== out) out.set(pixels);
}

interface Job {
  readonly cells: readonly Cell[];
  readonly arrays: readonly Pixels[];
  readonly deliver: (row: Row) => void;
  readonly made: Promise<unknown>;
}

/** Turns the frames of rows into pixels and their sums, in arrays that it uses again, and delivers the rows in order. */
export class FrameStage {
  readonly #columns: readonly Column[];
  readonly #pool?: FramePool;
  readonly #jobs: Job[] = [];
  readonly #spares: (readonly Pixels[])[] = [];
  #own?: readonly Pixels[];

  /** With one worker the frames are made on this thread. Without a number, workers are used where they pay. */
  constructor(columns: readonly Column[], rows: number, workers?: number) {
    this.#columns = columns;
    const pixels = columns.reduce((all, column) => all + (column.shape.length > 1 ? sizeOfShape(column.shape) : 0), 0);
    const worth = pixels >= WORTH_IN_ROW && pixels * rows >= WORTH_IN_ALL;
    workers ??= worth ? Math.min(MOST_WORKERS_UNASKED, navigator.hardwareConcurrency) : 1;
    if (workers > 1 && pixels > 0) this.#pool = new FramePool(workers);
  }

  /** Where it returns a promise, wait for that before the next row. */
  push(cells: readonly Cell[], deliver: (row: Row) => void): Promise<void> | undefined {
    const pool = this.#pool;
    if (!pool) return void this.#makeHere(cells, deliver);
    const arrays = this.#spares.pop() ??
      this.#columns.map((column) => allocateSharedPixels(column.dtype, sizeOfShape(column.shape)));
    const work: Promise<void>[] = [];
    eachFrame(
      cells,
      arrays,
      (frame, out) => "recipe" in frame ? work.push(pool.render(frame.recipe, out)) : fillHere(frame, out),
    );
    const made = Promise.all(work);
    // Closing the pool rejects the jobs that `drain` has taken over.
    made.catch(() => {});
    return this.#jobs.push({ cells, arrays, deliver, made }) < DEPTH ? undefined : this.#deliverOldest();
  }

  /** Delivers the rows under way at once, by making them again here: the bytes are the same. */
  drain(): void {
    for (const { cells, deliver } of this.#jobs.splice(0)) this.#makeHere(cells, deliver);
  }

  close(): void {
    this.#jobs.length = 0;
    this.#pool?.close();
  }

  async #deliverOldest(): Promise<void> {
    const [job] = this.#jobs;
    await job.made.catch((thrown) => this.#jobs[0] === job ? Promise.reject(thrown) : undefined);
    if (this.#jobs[0] !== job) return;
    this.#jobs.shift();
    job.deliver(rowOf(job.cells, job.arrays));
    this.#spares.push(job.arrays);
  }

  #makeHere(cells: readonly Cell[], deliver: (row: Row) => void): void {
    const arrays = this.#own ??= this.#columns.map((column) => allocatePixels(column.dtype, sizeOfShape(column.shape)));
    eachFrame(cells, arrays, fillHere);
    deliver(rowOf(cells, arrays));
  }
}

function rowOf(cells: readonly Cell[], arrays: readonly Pixels[]): Row {
  return cells.map((cell, index) => {
    if (typeof cell !== "number") return arrays[index];
    return index > 0 && typeof cells[index - 1] !== "number" ? sum(arrays[index - 1]) : cell;
  });
}
