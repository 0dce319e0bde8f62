import { existsSync } from "node:fs";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { loadLauncher } from "../coupling/mod.ts";

const { shellWord } = await loadLauncher();

/** What starts this program again with these arguments, in a shell. Secrets are left for the user to fill in. */
export function commandLine(args: readonly string[]): string {
  const isSource = !Deno.build.standalone && /^file:.*\.ts$/.test(Deno.mainModule);
  const program = isSource ? ["deno", "run", "-A", fileURLToPath(Deno.mainModule)] : ["beamtwin"];
  const withoutToken = withValue(args, "--token", () => "TOKEN");
  const shown = withValue(
    withoutToken,
    "--redis",
    (url) => url.replace(/^((?:\w+:\/\/)?[^:/]*):(?!\/\/).*@/s, "$1:PASSWORD@"),
  );
  return `cd ${shellWord(Deno.cwd())} && ${[...program, ...shown].map(shellWord).join(" ")}  # on ${Deno.hostname()}`;
}

/** The arguments of a run, changed so that it carries on in the folder `out`. */
export function resuming(args: readonly string[], out: string): string[] {
  const kept = ["--resume", "--settings"].reduce((args, flag) => withValue(args, flag, () => undefined), args);
  // The run that failed has saved its own there.
  const changed = withValue(kept, "--save-settings", freeNameLike);
  return changed.toSpliced(changed.includes("--") ? changed.indexOf("--") : changed.length, 0, "--resume", out);
}

function freeNameLike(path: string): string {
  const extension = extname(path);
  let name = path;
  for (let number = 2; existsSync(name) && Deno.statSync(name).isFile; number++) {
    name = `${path.slice(0, path.length - extension.length)}_${number}${extension}`;
  }
  return name;
}

/** Changes a flag's value, in either spelling. Undefined leaves the flag out. */
function withValue(args: readonly string[], flag: string, change: (value: string) => string | undefined): string[] {
  const words = args.flatMap((arg) => arg.startsWith(`${flag}=`) ? [flag, arg.slice(flag.length + 1)] : [arg]);
  return words.flatMap((word, index) => {
    if (words[index - 1] === flag) return [];
    if (word !== flag) return [word];
    const value = change(words[index + 1]);
    return value === undefined ? [] : [flag, value];
  });
}
