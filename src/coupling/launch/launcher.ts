import { join } from "node:path";
import { describeFailure, RunError } from "../../spec/mod.ts";
import keeperScript from "./keeper.sh" with { type: "text" };

/** Enough for twenty long lines. */
const TAIL_BYTES = 8192;

export interface LaunchRequest {
  /** The program and its arguments. No shell reads them. */
  readonly command: readonly string[];
  /** The whole environment. */
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string;
  /** Gets `stdout.txt` and `stderr.txt`. */
  readonly logFolder: string;
  /** The caller talks to it through `child.stdin` and `child.stdout`, so only stderr is logged. */
  readonly piped?: boolean;
}

export interface Exit {
  /** 128 plus the signal's number if a signal ended it. */
  readonly code: number;
  readonly signal: string | null;
  /** It ended because it was told to. */
  readonly stopped: boolean;
}

export interface Launched {
  readonly child: Deno.ChildProcess;
  readonly exited: Promise<Exit>;
  /** The path of its stderr. */
  readonly log: string;
}

/** Starts external programs, and sees to it that neither they nor what they start outlive this process. */
export class Launcher {
  #keeper: { child: Deno.ChildProcess; input: WritableStreamDefaultWriter<Uint8Array> } | undefined;
  readonly #exits: Promise<Exit>[] = [];
  readonly #inBackground: boolean;
  #stopped: Promise<void> | undefined;

  /** Programs `inBackground` do not keep this process alive, not even while it waits for them. */
  constructor({ inBackground = false }: { inBackground?: boolean } = {}) {
    this.#inBackground = inBackground;
  }

  launch({ command, env, cwd, logFolder, piped }: LaunchRequest): Launched {
    if (Deno.build.os === "windows") throw new RunError("external programs need Linux, macOS or WSL");
    if (this.#stopped) throw new RunError(`${command[0]} was not started, since the run is over`);
    const [stdout, log] = ["stdout.txt", "stderr.txt"].map((name) => join(logFolder, name));
    // Straight to the files, so that a talkative program costs nothing and never waits for us.
    const redirect = `exec 2>>"$2" ${piped ? "" : '>>"$1"'}; shift 2; exec "$@"`;
    let child: Deno.ChildProcess;
    try {
      for (const folder of [logFolder, cwd]) Deno.mkdirSync(folder, { recursive: true });
      this.#keeper ??= startKeeper();
      child = new Deno.Command("/bin/sh", {
        args: ["-c", redirect, "sh", stdout, log, ...command],
        env: { ...env },
        clearEnv: true,
        cwd,
        detached: true,
        stdin: piped ? "piped" : "null",
        stdout: piped ? "piped" : "null",
        stderr: "null",
      }).spawn();
    } catch (cause) {
      throw new RunError(`cannot start ${command[0]}: ${describeFailure(cause)}`, { cause });
    }
    this.#tell(`start ${child.pid}`);
    if (this.#inBackground) { for (const one of [child, this.#keeper.child]) one.unref(); }
    const exited = child.status.then(({ code, signal }) => {
      this.#tell(`exit ${child.pid}`);
      return { code, signal, stopped: this.#stopped !== undefined };
    });
    this.#exits.push(exited);
    return { child, exited, log };
  }

  /** Ends whatever is left, politely and then by force. Nothing can be launched afterwards. */
  stop(): Promise<void> {
    return this.#stopped ??= (async () => {
      await this.#keeper?.input.close().catch(() => {});
      await Promise.all([this.#keeper?.child.status, ...this.#exits]);
    })();
  }

  #tell(line: string): void {
    if (!this.#stopped) this.#keeper!.input.write(new TextEncoder().encode(`${line}\n`)).catch(() => {});
  }
}

function startKeeper(): { child: Deno.ChildProcess; input: WritableStreamDefaultWriter<Uint8Array> } {
  const child = new Deno.Command("/bin/sh", {
    args: ["-c", keeperScript, "beamtwin-keeper"],
    detached: true,
    stdin: "piped",
    stdout: "null",
    stderr: "null",
  }).spawn();
  return { child, input: child.stdin.getWriter() };
}

/** The last lines of a log that are not blank; none if there is no such file. */
export function lastLines(path: string, count: number): string[] {
  try {
    using file = Deno.openSync(path);
    const start = file.seekSync(Math.max(0, file.statSync().size - TAIL_BYTES), Deno.SeekMode.Start);
    const bytes = new Uint8Array(TAIL_BYTES);
    const lines = new TextDecoder().decode(bytes.subarray(0, file.readSync(bytes) ?? 0)).split(/[\r\n]/);
    return lines.slice(start > 0 && lines.length > 2 ? 1 : 0).filter((line) => line.trim() !== "").slice(-count);
  } catch (thrown) {
    if (thrown instanceof Deno.errors.NotFound) return [];
    throw thrown;
  }
}

/** How a program ended, as the end of a sentence about it, and then its last words. */
export function describeExit({ code, signal }: Exit, log: string): string {
  const how = signal ? `was killed by ${signal}` : `ended with exit code ${code}`;
  const lines = lastLines(log, 20);
  return lines.length === 0 ? how : [`${how}. The end of ${log}:`, ...lines.map((line) => `  | ${line}`)].join("\n");
}
