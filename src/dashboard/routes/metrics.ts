import { carriesFrames, type Signal } from "../../signals/mod.ts";
import { NS_PER_SECOND } from "../../spec/mod.ts";
import type { Observer } from "../observer.ts";
import type { Route } from "../route.ts";

const MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8";

type Sample = readonly [value: number, labels?: Readonly<Record<string, string>>];

function sampleOf(signal: Signal): Sample[] {
  if (carriesFrames(signal.description)) return [];
  try {
    const value = signal.read();
    if (typeof value !== "number" && typeof value !== "boolean") return [];
    return [[Number(value), { device: signal.component.name, signal: signal.name }]];
  } catch {
    // One broken signal must not hide the others; the list of signals tells what is wrong with it.
    return [];
  }
}

/** A name that ends in `_total` is a counter. */
function metricsOf({ simulation, speed, errors }: Observer): [name: string, help: string, samples: Sample[]][] {
  const { kernel, clock, listeners, signals, scans, faults } = simulation;
  const scan = scans.at(-1);
  return [
    ["time_seconds", "Virtual time.", [[kernel.time / NS_PER_SECOND]]],
    ["speed", "Simulated seconds in a second, as asked.", [[clock.speed]]],
    ["speed_reached", "Simulated seconds in a second, as measured.", [[speed.reached ?? NaN]]],
    ["paused", "1 while the clock is paused.", [[Number(clock.paused)]]],
    ["updates_total", "Device updates.", [[kernel.updates]]],
    ["errors_total", "Refused requests, failed scans and failed reads.", [[errors.total]]],
    ["devices", "Devices that are simulated.", [[kernel.components.size]]],
    ["faults", "Faults in effect.", [[faults.list.filter(({ since }) => since !== undefined).length]]],
    ["scan_running", "1 while a scan is under way.", [[Number(simulation.activeScan !== undefined)]]],
    ["scan_points", "Points that the latest scan has recorded.", [[scan?.points ?? 0]]],
    ["scan_points_planned", "Points in the latest scan.", [[scan?.plan.path.length ?? 0]]],
    ["resident_memory_bytes", "Memory in use.", [[Deno.memoryUsage().rss]]],
    [
      "clients",
      "Clients of each listener.",
      listeners.map(({ clients, protocol, address, device = "" }) => [clients, { protocol, address, device }]),
    ],
    ["signal", "Each signal that is a number, or true or false.", [...signals].flatMap(sampleOf)],
  ];
}

function line(name: string, [value, labels = {}]: Sample): string {
  const escaped = (text: string): string => text.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n");
  const pairs = Object.entries(labels).map(([key, text]) => `${key}="${escaped(text)}"`).join();
  return `${name}${pairs && `{${pairs}}`} ${Math.abs(value) === Infinity ? value > 0 ? "+Inf" : "-Inf" : value}\n`;
}

export const metricRoutes: readonly Route[] = [{
  method: "GET",
  path: "/metrics",
  name: "getMetrics",
  summary: "Metrics for Prometheus",
  answer: "text/plain",
  handle({ observer }): Response {
    const blocks = metricsOf(observer).map(([short, help, samples]) => {
      const name = `beamtwin_${short}`;
      const head = `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n`;
      return head + samples.map((sample) => line(name, sample)).join("");
    });
    return new Response(blocks.join(""), { headers: { "content-type": MEDIA_TYPE } });
  },
}];
