import type { Simulation } from "../../simulation/mod.ts";
import type { Log } from "../transport.ts";
import { Bridge } from "./bridge.ts";
import { openConnector } from "./connector.ts";

export type { RedisConnector } from "./connector.ts";
export { openConnector };

export async function serveRedis(simulation: Simulation, url: string, log: Log, password?: string): Promise<void> {
  const bridge = new Bridge(simulation, await openConnector(url, password), log);
  simulation.listeners.push(bridge);
  await bridge.open();
}
