import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";

/** A path as the file `from` means it. */
export function pathFrom(path: string, from: string): string {
  const expanded = path.replace(/^~(?=$|[/\\])/, () => homedir());
  return isAbsolute(expanded) ? expanded : join(dirname(from), expanded);
}
