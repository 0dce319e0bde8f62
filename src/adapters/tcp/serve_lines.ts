import { createServer } from "node:net";
import { compilePattern } from "../../config/mod.ts";
import type { LineTable } from "../../spec/mod.ts";
import { openServer } from "../open_server.ts";
import { Filler } from "../tables/fill.ts";
import type { Bind, Service } from "../transport.ts";
import { Connection } from "./connection.ts";

/** Serves a line protocol over TCP. On node:net, whose callbacks make a round trip cheaper than Deno's promises. */
export function serveLines(table: LineTable, service: Service): Bind {
  const commands = table.commands.map((command) => ({
    ...command,
    pattern: compilePattern(command.match, command.binary),
  }));
  const filler = new Filler(service.signals);
  return (host, port) => {
    const server = createServer({ noDelay: true, allowHalfOpen: true });
    server.on("connection", (socket) => new Connection(socket, table, commands, filler, service));
    return openServer(server, host, port, service.log);
  };
}
