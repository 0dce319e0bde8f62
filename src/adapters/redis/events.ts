import type { Scan } from "../../acquisition/mod.ts";
import type { Severity, Signal } from "../../signals/mod.ts";
import { formatDuration } from "../../spec/mod.ts";
import type { BecMessage } from "./codec.ts";
import type { Pipeline } from "./connector.ts";
import type { Alarm, LogLevel } from "./operations.ts";
import type { Outcome } from "./writes.ts";

/** Beyond this many the oldest go. */
const MOST_WAITING = 1000;
const ANSWERS_KEPT = { maxSize: 100, expire: 3600 };

export const PROGRESS = "info/scans/scan_progress";

export function progressOf({ title, points, plan, files, outcome, paused }: Scan): BecMessage {
  const status = outcome ? outcome.status === "success" ? "closed" : "aborted" : paused ? "paused" : "open";
  const metadata = { scan_number: files?.number, title, status };
  return { $type: "ProgressMessage", metadata, value: points, max_value: plan.path.length, done: !!outcome };
}

/** Alarms, log lines and answers on their way to the server. Unlike values, each of them counts. */
export class Events {
  readonly #kernel: { readonly time: number };
  readonly #onEvent: () => void;
  #waiting: ((pipeline: Pipeline) => void)[] = [];
  #dropped = 0;

  constructor(kernel: { readonly time: number }, onEvent: () => void) {
    this.#kernel = kernel;
    this.#onEvent = onEvent;
  }

  get size(): number {
    return this.#waiting.length;
  }

  /** Moves them all into the pipeline. Returns a way to put them back. */
  send(pipeline: Pipeline): () => void {
    const [events, dropped] = [this.#waiting.splice(0), this.#dropped];
    this.#dropped = 0;
    if (dropped > 0) pipeline.log("warning", `${dropped} earlier alarms, log lines and answers were dropped`);
    for (const event of events) event(pipeline);
    return () => {
      this.#waiting = [...events, ...this.#waiting];
      this.#dropped += dropped;
      this.#trim();
    };
  }

  say(level: LogLevel, text: string): void {
    const line = `${formatDuration(this.#kernel.time)}: ${text}`;
    this.#add((pipeline) => pipeline.log(level, line));
  }

  noteAlarm(signal: Signal, severity: Severity): void {
    if (severity === "none") return this.say("info", `${signal.address} is out of alarm`);
    const message = `${signal.address} is in ${severity} alarm, and reads ${signal.read()}`;
    const device = signal.component.name;
    this.#raise({ severity: severity === "minor" ? "minor" : "major", message, type: "SignalAlarm", device });
  }

  noteScan(scan: Scan): void {
    this.say("info", `a scan starts: ${scan.title}`);
    scan.status.onDone(({ failure }) => {
      this.noteEnd(scan);
      if (scan.error) this.#raise({ severity: "major", message: scan.error.message, type: "ScanFailed" });
      else this.say("info", `the scan ends after ${scan.points} points${failure ? `: ${failure}` : ""}`);
    });
  }

  noteEnd(scan: Scan): void {
    const progress = progressOf(scan);
    this.#add((pipeline) => pipeline.setAndPublish(PROGRESS, progress));
  }

  noteWrite({ device, requestId, failure }: Outcome): void {
    if (failure !== undefined) this.#raise({ severity: "warning", message: failure, type: "WriteFailed", device });
    if (requestId === undefined) return;
    const [metadata, success] = [{ error: failure }, failure === undefined];
    const data = { $type: "DeviceReqStatusMessage", metadata, device, success, request_id: requestId };
    this.#add((pipeline) => pipeline.xadd(`info/devices/req_status/${requestId}`, { data }, ANSWERS_KEPT));
  }

  #raise(alarm: Alarm): void {
    this.#add((pipeline) => pipeline.raiseAlarm(alarm));
    this.say(alarm.severity === "major" ? "error" : "warning", alarm.message);
  }

  #add(event: (pipeline: Pipeline) => void): void {
    this.#waiting.push(event);
    this.#trim();
    this.#onEvent();
  }

  #trim(): void {
    for (; this.#waiting.length > MOST_WAITING; this.#dropped++) this.#waiting.shift();
  }
}
