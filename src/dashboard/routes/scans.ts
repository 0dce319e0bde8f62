import { basename } from "node:path";
import { type Scan, scanSchema, toScanSpec } from "../../acquisition/mod.ts";
import { checked, describeFailure, InputError, z } from "../../spec/mod.ts";
import type { Observer } from "../observer.ts";
import { type Call, Refusal, type Route } from "../route.ts";

const STATES = { success: "done", abort: "aborted", fail: "failed" } as const;
const FILE_TYPES = { nexus: "application/x-hdf5", documents: "application/jsonl" } as const;
const parameters = { id: 'The scan\'s id, or "latest".' };

export function scanShape(): z.ZodObject {
  return z.object({
    id: z.int(),
    title: z.string(),
    state: z.enum(["running", "paused", ...Object.values(STATES)]),
    reason: z.string().optional().describe("Why it was aborted, or failed."),
    points: z.int().describe("Recorded so far."),
    total: z.int(),
    files: z.object({ nexus: z.string(), documents: z.string() }).optional().describe("Paths on the server."),
  });
}

export function summarise(scan: Scan, observer: Observer): Record<string, unknown> {
  const { title, outcome, points, files } = scan;
  return {
    id: observer.idOf(scan),
    title,
    state: outcome ? STATES[outcome.status] : scan.paused ? "paused" : "running",
    reason: outcome?.reason || undefined,
    points,
    total: scan.plan.path.length,
    files: files && { nexus: files.nexus, documents: files.documents },
  };
}

function scanAt({ observer, params: { id } }: Call): Scan {
  const { scans } = observer.simulation;
  const scan = id === "latest" ? scans.at(-1) : scans.find((scan) => String(observer.idOf(scan)) === id);
  if (!scan) throw new Refusal(404, scans.length > 0 ? `there is no scan "${id}"` : "there has been no scan");
  return scan;
}

async function start({ observer, body }: Call): Promise<unknown> {
  const { simulation } = observer;
  const scan = await simulation.startScans([checked(body, toScanSpec)]).catch((thrown) => {
    throw thrown instanceof InputError && simulation.activeScan ? Refusal.from(thrown, 409) : thrown;
  });
  return summarise(scan!, observer);
}

function control(action: string, summary: string, act: (scan: Scan) => void): Route {
  return {
    method: "POST",
    path: `/api/scans/{id}/${action}`,
    name: `${action}Scan`,
    summary,
    parameters,
    answer: scanShape,
    handle(call): unknown {
      const scan = scanAt(call);
      if (scan.outcome) throw new Refusal(409, `cannot ${action} the scan: it has ended`);
      act(scan);
      return summarise(scan, call.observer);
    },
  };
}

function previewShape(): z.ZodType {
  const label = z.object({ name: z.string(), units: z.string().optional() });
  return z.object({
    points: z.int(),
    reading: label,
    axes: z.array(label.extend({ from: z.number(), to: z.number(), cells: z.int() })).describe("The slower first."),
    values: z.array(z.number().nullable()).describe("Row after row; null where the scan has not been."),
  }).nullable();
}

function sendPreview({ preview, points }: Scan): Response {
  if (!preview) return Response.json(null);
  const { column: { name, units }, axes, values } = preview;
  return Response.json({ points, reading: { name, units }, axes, values: Array.from(values) });
}

function download(kind: keyof typeof FILE_TYPES, summary: string): Route {
  return {
    method: "GET",
    path: `/api/scans/{id}/${kind}`,
    name: `download${kind[0].toUpperCase()}${kind.slice(1)}`,
    summary,
    parameters,
    answer: FILE_TYPES[kind],
    async handle(call): Promise<Response> {
      const { outcome, files } = scanAt(call);
      if (!outcome) throw new Refusal(409, "the scan is still writing its files", "Wait for it, or abort it.");
      if (!files) throw new Refusal(404, "the scan ended before it wrote anything");
      const file = await Deno.open(files[kind]).catch((thrown) => {
        throw new Refusal(404, `cannot read ${files[kind]}: ${describeFailure(thrown)}`);
      });
      const headers = {
        "content-type": FILE_TYPES[kind],
        "content-length": String(file.statSync().size),
        "content-disposition": `attachment; filename="${basename(files[kind])}"`,
      };
      if (call.request.method === "HEAD") file.close();
      return new Response(call.request.method === "HEAD" ? null : file.readable, { headers });
    },
  };
}

export const scanRoutes: readonly Route[] = [
  {
    method: "GET",
    path: "/api/scans",
    name: "listScans",
    summary: "This run's latest scans, oldest first",
    answer: () => z.array(scanShape()),
    handle: ({ observer }) => observer.simulation.scans.map((scan) => summarise(scan, observer)),
  },
  {
    method: "POST",
    path: "/api/scans",
    name: "startScan",
    summary: "Start a scan, written as in a file's scans",
    body: scanSchema,
    status: 201,
    answer: scanShape,
    handle: start,
  },
  {
    method: "GET",
    path: "/api/scans/{id}",
    name: "getScan",
    summary: "A scan's progress",
    parameters,
    answer: scanShape,
    handle: (call) => summarise(scanAt(call), call.observer),
  },
  {
    method: "GET",
    path: "/api/scans/{id}/preview",
    name: "previewScan",
    summary: "A scan's curve or map so far",
    parameters,
    answer: previewShape,
    handle: (call) => call.observer.inTurn(call.observer.rations.previews, () => sendPreview(scanAt(call))),
  },
  control("pause", "Hold a scan, while the clock goes on", (scan) => scan.pause()),
  control("resume", "Let a paused scan go on", (scan) => scan.resume()),
  control("abort", "End a scan, and keep its points so far", (scan) => scan.abort("aborted on request")),
  download("nexus", "An ended scan's NeXus file"),
  download("documents", "An ended scan's event-model documents"),
];
