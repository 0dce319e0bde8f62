import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";

/** The full paths of the plug-ins that this process has loaded, and of the files that they import. */
export const pluginFiles: Set<string> = new Set();

/** The same wherever the files lie, in whichever order they were given, and whatever their line ends. */
export function pluginDigest(): string {
  const digestOf = (text: string): string => createHash("sha256").update(text).digest("base64url");
  const each = [...pluginFiles].filter((path) => existsSync(path)).map((path) =>
    digestOf(readFileSync(path, "utf8").replaceAll("\r", ""))
  );
  return digestOf(each.sort().join());
}
