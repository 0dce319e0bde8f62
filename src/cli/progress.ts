import type { Simulation } from "../simulation/mod.ts";
import { formatDuration } from "../spec/mod.ts";
import { counted, log, showStatus } from "./terminal.ts";

const BAR_WIDTH = 24;
/** Milliseconds between two reports: on a terminal, and in a log. */
const [REDRAW, LOG_LINE] = [200, 5000];

function bar(share: number, elapsed: number): string {
  const filled = Math.floor(share * BAR_WIDTH);
  const left = share > 0
    ? `, ${formatDuration(Math.ceil(elapsed * (1 - share) / share / 1000) * 1e9, { digits: 2 })} left`
    : "";
  return `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] ${Math.floor(share * 100)}%${left}`;
}

/** Shows how far a run has come, until it is disposed. Short work shows nothing. */
export function showProgress(simulation: Simulation, until = Infinity): Disposable {
  const interactive = Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";
  const began = performance.now();
  let scanBegan = began;
  const noteScan = (): void => void (scanBegan = performance.now());
  simulation.scanListeners.add(noteScan);

  const timer = setInterval(() => {
    const { activeScan: scan, kernel: { time, updates } } = simulation;
    const now = performance.now();
    let line = `t = ${formatDuration(time)}, ${counted(updates, "update")}`;
    if (scan) {
      const total = scan.plan.path.length;
      line = `${bar(scan.points / total, now - scanBegan)}  point ${scan.points} of ${total}`;
    } else if (until < Infinity) line = `${bar(Math.min(1, time / until || 0), now - began)}  ${line}`;
    // A server's log should stay quiet, and external programs keep a time of their own.
    else if (!interactive && (simulation.listeners.length > 0 || simulation.programs)) return;
    (interactive ? showStatus : log)(line);
  }, interactive ? REDRAW : LOG_LINE);

  return {
    [Symbol.dispose](): void {
      clearInterval(timer);
      simulation.scanListeners.delete(noteScan);
      showStatus("");
    },
  };
}
