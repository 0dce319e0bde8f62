/** External programs. Whatever runs them is loaded only when a system has some. */

export type { Program } from "./launch/program.ts";
