/** A pool's worker, started from source text so that it needs no file beside a bundle. */

import { type Core, coreModule } from "./core.ts";
import type { FramePlan } from "./frame_plan.ts";
import { describeFrame, writeRows } from "./frame_steps.ts";

/** Every worker gets every job, and takes bands of rows until none is left. */
export interface Job {
  id: number;
  plan: FramePlan;
  frame: Uint8Array;
  /** One shared counter: the first row that no worker has taken. */
  nextRow: Int32Array;
}

export interface Report {
  id: number;
  /** How many rows this worker made. */
  rows: number;
  maximum: number;
}

interface WorkerScope {
  onmessage: (event: MessageEvent) => void;
  postMessage(report: Report): void;
}

/** Runs in the worker, so it may use only its arguments and the globals. */
function serve(scope: WorkerScope, describe: typeof describeFrame, write: typeof writeRows): void {
  scope.onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>) => {
    // Frame calls take and give only numbers, so they need neither wasm-bindgen's wrappers nor its imports.
    const imports: WebAssembly.Imports = {};
    for (const wanted of WebAssembly.Module.imports(module)) (imports[wanted.module] ??= {})[wanted.name] = () => {};
    const { exports } = new WebAssembly.Instance(module, imports);
    const core = exports as unknown as Core;
    const memory = exports.memory as WebAssembly.Memory;

    scope.onmessage = ({ data: { id, plan, frame, nextRow } }: MessageEvent<Job>) => {
      let rows = 0;
      for (let row; (row = Atomics.add(nextRow, 0, plan.bandRows)) < plan.rows;) {
        if (rows === 0) describe(core, plan);
        write(core, memory, plan, frame, row, plan.bandRows);
        rows += Math.min(plan.bandRows, plan.rows - row);
      }
      if (rows > 0) scope.postMessage({ id, rows, maximum: core.frame_maximum() });
    };
  };
}

export function startFrameWorker(): Worker {
  const source = `(${serve})(self, ${describeFrame}, ${writeRows});`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
  worker.postMessage(coreModule);
  return worker;
}
