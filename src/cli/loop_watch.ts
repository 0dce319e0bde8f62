/** Tells the watcher that an update of a type begins, at a virtual time, and that it has returned. */
export interface LoopWatch {
  enter(time: number): void;
  leave(): void;
}

/** Shared between the threads: the updates begun, the virtual time of the latest, and 1 until that returns. */
const [CALLS, TIME, INSIDE] = [0, 1, 2];

interface Orders {
  readonly seconds: number;
  readonly slots: readonly [calls: number, time: number, inside: number];
  readonly cells: ReadonlyMap<string, Float64Array>;
}

/** Runs in a thread of its own, from its source text, so it can use nothing else of this module. */
function watch({ seconds, slots: [calls, time, inside], cells }: Orders): void {
  // Counting looks, rather than reading a clock, lets a suspended process go on.
  const LOOKS = 10;
  const seen = new Map<string, { call: number; looks: number }>();
  setInterval(() => {
    for (const [type, cell] of cells) {
      const before = seen.get(type);
      const looks = cell[inside] && before?.call === cell[calls] ? before.looks + 1 : 0;
      seen.set(type, { call: cell[calls], looks });
      if (looks < LOOKS) continue;
      console.error(
        `beamtwin: a device of the type "${type}" failed at ${cell[time] / 1e9} s: its update did not return in ` +
          `${seconds} s of wall time; --plugin-timeout allows more`,
      );
      // In a worker, Deno.exit ends only the worker.
      const libc = { darwin: "libSystem.B.dylib", windows: "ucrtbase.dll" }[Deno.build.os as string] ?? "libc.so.6";
      try {
        Deno.dlopen(libc, { _exit: { parameters: ["i32"], result: "void" } }).symbols._exit(1);
      } finally {
        Deno.kill(Deno.pid, "SIGKILL");
      }
    }
  }, Math.min(1000 * seconds / LOOKS, 2 ** 31 - 1));
}

/**
 * Ends the process if an update of one of these types keeps the thread for `timeout` nanoseconds of wall time.
 * No timer and no Ctrl-C could interrupt it.
 */
export function watchForLoops(types: readonly string[], timeout: number): LoopWatch[] {
  const cells = new Map(types.map((type) => [type, new Float64Array(new SharedArrayBuffer(24))]));
  if (timeout > 0) {
    const source = `onmessage = ({ data }) => (${watch})(data);`;
    new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" })
      .postMessage({ seconds: timeout / 1e9, slots: [CALLS, TIME, INSIDE], cells } satisfies Orders);
  }
  return Array.from(cells.values(), (cell) => ({
    enter(time): void {
      cell[CALLS]++;
      cell[TIME] = time;
      cell[INSIDE] = 1;
    },
    leave: () => void (cell[INSIDE] = 0),
  }));
}
