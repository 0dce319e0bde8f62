import { runTool } from "./run_tool.ts";

/** `deno compile` could not download `denort`, the runtime that it appends a program to. */
export class RuntimeUnavailable extends Error {}

/** Compiles the bundle rather than the source, so that both routes ship the same JavaScript. */
export async function compileNative(entry: string, output: string, target?: string): Promise<void> {
  const options = ["-A", "--no-check", "--no-config", "--no-lock", ...(target ? ["--target", target] : [])];
  try {
    await runTool(Deno.execPath(), ["compile", ...options, "--output", output, entry]);
  } catch (error) {
    if (error instanceof Error && error.message.includes("Setting up base binary")) {
      throw new RuntimeUnavailable(error.message);
    }
    throw error;
  }
}
