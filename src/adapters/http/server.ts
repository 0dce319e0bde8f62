import { Buffer } from "node:buffer";
import { createServer, type IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { InputError, isNestedBeyond } from "../../spec/mod.ts";
import { openServer } from "../open_server.ts";
import { reasonOf } from "../tables/act.ts";
import type { Bind, Service } from "../transport.ts";
import { type Answer, type Endpoint, refusal, segmentsOf } from "./endpoint.ts";

const MOST_BODY_BYTES = 2 ** 20;
/** Values go on into the simulation, where comparing and tracing them must not run out of stack. */
const MOST_BODY_DEPTH = 64;
/** Bytes of requests and answers that one client may have under way. One that sends on and never reads is dropped. */
const MOST_HELD_BYTES = 8 * 2 ** 20;
/** What a request holds besides its body and its answer. */
const REQUEST_BYTES = 8192;

/** Undefined for one that is too large, which is still read to its end so that the client hears why. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    if ((size += chunk.length) <= MOST_BODY_BYTES) chunks.push(chunk);
  }
  return size <= MOST_BODY_BYTES ? Buffer.concat(chunks).toString() : undefined;
}

async function answer(endpoints: readonly Endpoint[], method: string, url: string, text?: string): Promise<Answer> {
  if (text === undefined) return refusal(413, `the body is above the limit of ${MOST_BODY_BYTES} bytes`);
  let parts: string[];
  try {
    parts = url.split("?")[0].split("/").map(decodeURIComponent);
  } catch {
    return refusal(400, "the path is not UTF-8");
  }
  const fitting = endpoints.filter((endpoint) => segmentsOf(endpoint, parts));
  const endpoint = fitting.find((endpoint) => endpoint.method === (method === "HEAD" ? "GET" : method));
  if (fitting.length === 0) return refusal(404, "Not Found");
  if (!endpoint) return { ...refusal(405, "Method Not Allowed"), allow: fitting.map(({ method }) => method).join(",") };
  let body: unknown;
  try {
    body = text.trim() === "" ? undefined : JSON.parse(text);
  } catch {
    return refusal(400, "the body is not JSON");
  }
  if (isNestedBeyond(MOST_BODY_DEPTH, body)) {
    return refusal(400, `the body is nested more than ${MOST_BODY_DEPTH} deep`);
  }
  try {
    return await endpoint.handle(segmentsOf(endpoint, parts)!, body);
  } catch (thrown) {
    return refusal(thrown instanceof InputError ? 400 : 500, reasonOf(thrown));
  }
}

const held = new WeakMap<Socket, number>();

/** Counts bytes that a client has under way. False if it has gone, or has to. */
function hold(socket: Socket, bytes: number): boolean {
  const before = held.get(socket) ?? 0;
  if (bytes > 0 && before > MOST_HELD_BYTES) socket.destroy();
  held.set(socket, before + bytes);
  return !socket.destroyed;
}

/** On node:http, since Deno's own server cannot count its clients or drop them. */
export function serveEndpoints(endpoints: readonly Endpoint[], { gate, log }: Service): Bind {
  return (host, port) => {
    const server = createServer({ keepAliveTimeout: 3_600_000 }, async (request, response) => {
      const { method = "", url = "", socket } = request;
      if (!hold(socket, REQUEST_BYTES)) return;
      const body = await readBody(request).catch(() => null);
      if (body === null || gate.silent || !hold(socket, body?.length ?? 0)) return;
      const { status, type, text = "", allow } = await answer(endpoints, method, url, body);
      log.debug?.(`${method} ${url}: ${status}`);
      if (!hold(socket, text.length)) return;
      gate.pass(() => {
        if (gate.silent) return;
        if (type) response.setHeader("Content-Type", type);
        if (allow) response.setHeader("Allow", allow);
        response.writeHead(status, { "Content-Length": Buffer.byteLength(text) });
        response.end(text, () => hold(socket, -REQUEST_BYTES - (body?.length ?? 0) - text.length));
      });
    });
    return openServer(server, host, port, log);
  };
}
