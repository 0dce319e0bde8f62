/**
 * The steps of making a frame, on any instance of the core.
 *
 * A pool's workers run the source text of these functions, so they may use only their arguments and the globals.
 */

import type { Core } from "./core.ts";
import type { FramePlan } from "./frame_plan.ts";

export function describeFrame(core: Core, plan: FramePlan): void {
  core.frame_begin(...plan.begin);
  core.frame_readout(...plan.readout);
  core.frame_noise(...plan.noise);
  if (plan.spot) core.frame_spot(...plan.spot);
  if (plan.xWindow) core.frame_x_window(...plan.xWindow);
  if (plan.yWindow) core.frame_y_window(...plan.yWindow);
  for (const defect of plan.defects) core.frame_defect(...defect);
  if (plan.negatives) core.frame_negatives(...plan.negatives);
}

/** Makes up to `count` rows of the described frame, and copies them to their place in `frame`. */
export function writeRows(
  core: Core,
  memory: WebAssembly.Memory,
  plan: FramePlan,
  frame: Uint8Array,
  first: number,
  count: number,
): void {
  const rowBytes = frame.length / plan.rows;
  const rows = Math.min(count, plan.rows - first);
  const address = core.frame_rows(first, rows);
  frame.set(new Uint8Array(memory.buffer, address, rows * rowBytes), first * rowBytes);
}
