import type { Pattern } from "../../config/mod.ts";

/** Bytes in the longest command. */
export const LONGEST = 4096;

export interface Candidate {
  readonly pattern: Pattern;
  readonly binary?: boolean;
}

/** One command out of the stream. Without `command`, it is none that the protocol knows. */
export interface Request<Command> {
  readonly bytes: string;
  readonly command?: Command;
  readonly match?: RegExpExecArray;
}

/** The first command that matches all of the bytes. */
export function whole<Command extends Candidate>(
  commands: readonly Command[],
  bytes: string,
): Request<Command> | undefined {
  if (bytes.length > LONGEST) return undefined;
  for (const command of commands) {
    const match = command.pattern.whole(bytes);
    if (match) return { bytes, command, match };
  }
  return undefined;
}

/** The command that matches the most bytes from `from` on, and of equals the first. */
export function longest<Command extends Candidate>(
  commands: readonly Command[],
  bytes: string,
  from: number,
): Request<Command> | undefined {
  const window = bytes.slice(from, from + LONGEST + 1);
  let best: Request<Command> | undefined;
  for (const command of commands) {
    const match = command.pattern.prefix(window);
    if (match && match[0].length > (best?.bytes.length ?? 0)) best = { bytes: match[0], command, match };
  }
  return best && best.bytes.length <= LONGEST ? best : undefined;
}

export function mayGrow(commands: readonly Candidate[], bytes: string): boolean {
  return bytes.length <= LONGEST && commands.some(({ pattern }) => pattern.mayGrow(bytes));
}
