import { once } from "node:events";
import type { AddressInfo, Server, Socket } from "node:net";
import { describeFailure } from "../spec/mod.ts";
import type { Log, OpenPort } from "./transport.ts";

/** Clients of one listener beyond this are turned away, since each holds some memory. */
const MOST_CLIENTS = 2048;

/** Has one of Node's servers listen, and keeps count of its clients. */
export async function openServer(server: Server, host: string, port: number, log: Log): Promise<OpenPort> {
  const clients = new Set<Socket>();
  server.on("connection", (socket) => {
    if (clients.size >= MOST_CLIENTS) return void socket.destroy();
    clients.add(socket);
    socket.on("close", () => clients.delete(socket));
  });
  await once(server.listen({ host, port, backlog: MOST_CLIENTS }), "listening");
  server.on("error", (thrown) => log.debug?.(describeFailure(thrown)));
  return {
    port: (server.address() as AddressInfo).port,
    get clients(): number {
      return clients.size;
    },
    close(): Promise<void> {
      const closed = new Promise<void>((resolve) => server.close(() => resolve()));
      for (const socket of clients) socket.destroy();
      return closed;
    },
  };
}
