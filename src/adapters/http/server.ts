import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { InputError } from "../../spec/mod.ts";
import { reasonOf } from "../tables/act.ts";
import { type Bind, MOST_CLIENTS, type Service } from "../transport.ts";
import { type Answer, type Endpoint, refusal, segmentsOf } from "./endpoint.ts";

const MOST_BODY_BYTES = 2 ** 20;
const MOST_BODY_DEPTH = 64;
/** Requests that one client may send ahead of their answers. */
const MOST_UNANSWERED = 1024;

/** Undefined for one that is too large, which is still read to its end so that the client hears why. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    if ((size += chunk.length) <= MOST_BODY_BYTES) chunks.push(chunk);
  }
  return size <= MOST_BODY_BYTES ? Buffer.concat(chunks).toString() : undefined;
}

/** Values go on into the simulation, where comparing and tracing them must not run out of stack. */
function isShallow(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth < MOST_BODY_DEPTH && Object.values(value).every((part) => isShallow(part, depth + 1));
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
  if (!endpoint) return fitting.length > 0 ? refusal(405, "Method Not Allowed") : refusal(404, "Not Found");
  let body: unknown;
  try {
    body = text.trim() === "" ? undefined : JSON.parse(text);
  } catch {
    return refusal(400, "the body is not JSON");
  }
  if (!isShallow(body)) return refusal(400, `the body is nested more than ${MOST_BODY_DEPTH} deep`);
  try {
    return await endpoint.handle(segmentsOf(endpoint, parts)!, body);
  } catch (thrown) {
    return refusal(thrown instanceof InputError ? 400 : 500, reasonOf(thrown));
  }
}

/** On node:http, since Deno's own server cannot count its clients or drop them. */
export function serveEndpoints(endpoints: readonly Endpoint[], { gate, log }: Service): Bind {
  return async (host, port) => {
    const unanswered = new Map<Socket, number>();
    const count = (socket: Socket, change: number): void => {
      if (unanswered.has(socket)) unanswered.set(socket, unanswered.get(socket)! + change);
      if (unanswered.get(socket)! > MOST_UNANSWERED) socket.destroy();
    };
    const server = createServer({ keepAliveTimeout: 3_600_000 }, async (request, response) => {
      const { method = "", url = "", socket } = request;
      count(socket, 1);
      const body = await readBody(request).catch(() => null);
      if (body === null || gate.silent) return;
      const { status, type, text = "" } = await answer(endpoints, method, url, body);
      log.debug?.(`${method} ${url}: ${status}`);
      gate.pass(() => {
        if (gate.silent) return;
        response.writeHead(status, { ...type && { "Content-Type": type }, "Content-Length": Buffer.byteLength(text) });
        response.end(text, () => count(socket, -1));
      });
    });
    server.on("connection", (socket) => {
      if (unanswered.size >= MOST_CLIENTS) return void socket.destroy();
      unanswered.set(socket, 0);
      socket.on("close", () => unanswered.delete(socket));
    });
    await once(server.listen({ host, port, backlog: MOST_CLIENTS }), "listening");
    server.on("error", (thrown) => log.debug?.(reasonOf(thrown)));
    return {
      port: (server.address() as AddressInfo).port,
      get clients(): number {
        return unanswered.size;
      },
      close(): Promise<void> {
        const closed = new Promise<void>((resolve) => server.close(() => resolve()));
        for (const socket of unanswered.keys()) socket.destroy();
        return closed;
      },
    };
  };
}
