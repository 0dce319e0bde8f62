import type { Dialect } from "../draft.ts";
import { bec } from "./bec/bec.ts";
import { native } from "./native.ts";
import { tickit } from "./tickit/tickit.ts";
import { yggdrasil } from "./yggdrasil/yggdrasil.ts";
import { ymmsl } from "./ymmsl/ymmsl.ts";

/** Tried in order; the last takes anything. */
export const DIALECTS: readonly Dialect[] = [ymmsl, tickit, bec, yggdrasil, native];
