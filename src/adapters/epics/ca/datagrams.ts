import { createSocket, type Socket } from "node:dgram";
import type { Host } from "./host.ts";
import { Command, MessageWriter, MINOR_VERSION } from "./messages.ts";
import { answerDatagram } from "./search.ts";
import { broadcastAddresses, type ServerSettings } from "./settings.ts";

/** Wall seconds. */
const FIRST_BEACON_GAP = 0.02;

function bind(address: string, port: number): Promise<Socket> {
  // The servers of one machine share the port.
  const socket = createSocket({ type: "udp4", reuseAddr: true });
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => void socket.close(() => reject(error));
    socket.once("error", fail).bind(port, address, () => {
      // Sending to a port where nobody listens comes back as an error.
      resolve(socket.off("error", fail).on("error", () => {}));
    });
  });
}

/** The UDP side of one interface: it answers searches and sends beacons. */
export interface Datagrams {
  /** Starts the beacons again at their quickest, which has clients search again for what they lack. */
  announce(): void;
  close(): Promise<void>;
}

/** Throws if the port cannot be had. */
export async function openDatagrams(
  address: string,
  port: number,
  settings: ServerSettings,
  host: Host,
): Promise<Datagrams> {
  const main = await bind(address, port);
  // A socket that is bound to one address does not hear that network's broadcasts.
  const others = address === "0.0.0.0"
    ? []
    : await Promise.allSettled(broadcastAddresses(address).map((all) => bind(all, port)));
  const sockets = [main, ...others.flatMap((other) => other.status === "fulfilled" ? [other.value] : [])];
  main.setBroadcast(true);
  for (const socket of sockets) {
    socket.on("message", (bytes, from) => {
      if (settings.ignored.includes(from.address) || from.port === 0) return;
      for (const reply of answerDatagram(bytes, host, port)) main.send(reply, from.port, from.address, () => {});
    });
  }

  let sent = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const beacon = (gap: number): void => {
    const out = new MessageWriter();
    out.add(Command.BEACON, MINOR_VERSION, port, sent++, 0);
    for (const to of settings.beacons) if (to.port > 0) main.send(out.written, to.port, to.host, () => {});
    clearTimeout(timer);
    timer = setTimeout(() => beacon(Math.min(2 * gap, settings.beaconPeriod)), 1000 * gap);
  };
  return {
    announce: () => beacon(FIRST_BEACON_GAP),
    async close(): Promise<void> {
      clearTimeout(timer);
      await Promise.all(sockets.map((socket) => new Promise<void>((closed) => socket.close(() => closed()))));
    },
  };
}
