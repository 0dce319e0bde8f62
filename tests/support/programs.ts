import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

/** The full path of the first of these programs that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter).filter(Boolean);
  const suffix = Deno.build.os === "windows" ? ".exe" : "";
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).find(existsSync);
}

/** The browser for Playwright's `executablePath`. */
export function browserPath(): string | undefined {
  return Deno.env.get("BEAMTWIN_BROWSER") || findProgram("chromium", "chromium-browser", "google-chrome");
}

/** The folder of the broker's jars. */
export function kafkaPath(): string {
  return join(Deno.env.get("XDG_CACHE_HOME") || join(homedir(), ".cache"), "beamtwin", "ci", "kafka-4.1.0");
}

/** Whether a program exists and exits with 0. */
export function succeeds(program: string, args: string[]): boolean {
  try {
    return new Deno.Command(program, { args, stdout: "null", stderr: "null" }).outputSync().success;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
