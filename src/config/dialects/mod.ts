import type { Dialect } from "../draft.ts";
import { bec } from "./bec.ts";
import { native } from "./native.ts";
import { tickit } from "./tickit/tickit.ts";

/** Tried in order; the last takes anything. */
export const DIALECTS: readonly Dialect[] = [tickit, bec, native];
