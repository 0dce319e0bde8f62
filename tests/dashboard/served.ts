import { start } from "../support/cli.ts";
import type { RunningProcess } from "../support/process.ts";
import { type Scratch, scratch } from "../support/scratch.ts";

export const BEAMLINE = `
devices:
  shutter: { type: shutter, travel_time: 10 ms }
  x: { type: motor, velocity: 2, acceleration_time: 0, limits: [-5, 5] }
  diode: { type: monitor, model: gaussian, noise: none, inputs: { x: x.position, flux: shutter.flux } }
  camera:
    type: camera
    width: 40
    height: 20
    noise: none
    pixel_size: 0.5
    params: { amplitude: 1000, center_offset: [0.5, 0.5], covariance: [[4, 0], [0, 4]] }
    inputs: { x: x.position, flux: shutter.flux }
`;

// deno-lint-ignore no-explicit-any
export type Json = any;

/** A run that serves on a free port of this machine, in a folder of its own. */
export interface Served extends AsyncDisposable {
  readonly url: string;
  readonly run: RunningProcess;
  readonly folder: Scratch;
  call(method: string, path: string, body?: unknown, headers?: HeadersInit): Promise<{ status: number; body: Json }>;
  get(path: string): Promise<Json>;
}

export async function serve(
  args: string[] = ["run", "beamline.yaml"],
  files: Record<string, string> = {},
  env?: Record<string, string>,
): Promise<Served> {
  const folder = scratch({ "beamline.yaml": BEAMLINE, ...files });
  const run = start(args.includes("--serve") ? args : [...args, "--serve", "0"], { cwd: folder.path, env });
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await run.waitFor("ready"))!;
  const call: Served["call"] = async (method, path, body, headers) => {
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, body: await response.json() };
  };
  return {
    url,
    run,
    folder,
    call,
    get: async (path) => (await call("GET", path)).body,
    async [Symbol.asyncDispose](): Promise<void> {
      await run[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
}

/** Sends a request as it is written, and leaves the answer unread. */
export async function sendRaw(url: string, request: string): Promise<Deno.TcpConn> {
  const connection = await Deno.connect({ hostname: "127.0.0.1", port: Number(new URL(url).port) });
  await connection.write(new TextEncoder().encode(request));
  return connection;
}

/** The server-sent events of a response, as [name, data]. */
export async function* eventsOf(response: Response): AsyncGenerator<[string, Json]> {
  let rest = "";
  for await (const text of response.body!.pipeThrough(new TextDecoderStream())) {
    const blocks = (rest + text).split("\n\n");
    rest = blocks.pop()!;
    for (const block of blocks) {
      const [, name, data] = /^event: (\w+)\ndata: ([^\n]*)$/.exec(block) ?? [];
      if (name) yield [name, JSON.parse(data)];
    }
  }
}
