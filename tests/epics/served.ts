import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { openEpics } from "../../src/adapters/mod.ts";
import type { ConfigFile } from "../../src/config/mod.ts";
import type { DeviceType } from "../../src/kernel/mod.ts";
import { prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { formatProblem } from "../../src/spec/mod.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { RawClient } from "./raw_client.ts";

/** A UDP port of the test's own. As the repeater's, it keeps libca from starting one, and takes the beacons. */
export async function udpPort(): Promise<
  AsyncDisposable & { port: number; heard: Uint8Array[]; send(bytes: Uint8Array, to: number): void }
> {
  const socket = createSocket("udp4");
  const heard: Uint8Array[] = [];
  socket.on("message", (bytes) => heard.push(new Uint8Array(bytes)));
  await new Promise<void>((bound) => socket.bind(0, "127.0.0.1", bound));
  return {
    port: socket.address().port,
    heard,
    send: (bytes, to) => socket.send(bytes, to, "127.0.0.1"),
    [Symbol.asyncDispose]: () => new Promise((closed) => socket.close(() => closed())),
  };
}

/** What keeps a client or an IOC on loopback, and on these two ports. */
export function loopbackEnvironment(server: number, repeater: number): Record<string, string> {
  return {
    EPICS_CA_AUTO_ADDR_LIST: "NO",
    EPICS_CA_ADDR_LIST: "127.0.0.1",
    EPICS_CA_NAME_SERVERS: "",
    EPICS_CA_SERVER_PORT: `${server}`,
    EPICS_CA_REPEATER_PORT: `${repeater}`,
    EPICS_CAS_SERVER_PORT: `${server}`,
    EPICS_CAS_INTF_ADDR_LIST: "127.0.0.1",
    EPICS_CAS_AUTO_BEACON_ADDR_LIST: "NO",
    EPICS_CAS_BEACON_ADDR_LIST: "127.0.0.1",
    EPICS_CAS_BEACON_PORT: `${repeater}`,
    EPICS_PVA_AUTO_ADDR_LIST: "NO",
    EPICS_PVAS_INTF_ADDR_LIST: "127.0.0.1",
    EPICS_PVAS_AUTO_BEACON_ADDR_LIST: "NO",
  };
}

export interface ServeOptions {
  readonly prefix?: string;
  readonly macros?: string[];
  readonly settings?: string[];
  /** 0 pauses the clock, so that the test moves it with `advance`. */
  readonly speed?: number;
  readonly environment?: Record<string, string>;
  readonly folders?: string[];
  readonly devices?: DeviceType[];
}

export type Served = Awaited<ReturnType<typeof serve>>;

/** Runs files in this process, with their PVs on a free port. A text of several lines is a file's content. */
export async function serve(configs: string | string[], options: ServeOptions = {}) {
  const { prefix, macros, settings, speed = 0, folders, devices } = options;
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const repeater = stack.use(await udpPort());
  const files = [configs].flat().map((text, at): ConfigFile =>
    /[\n{]/.test(text) ? { name: `file${at + 1}`, text } : text
  );
  const { spec, types, warnings } = await prepareSpec(files, { epics: prefix, macros, settings, devices });
  const simulation = new Simulation(spec, { types, out: folder.path });
  const logged = warnings.map(formatProblem);
  simulation.warningListeners.add((warning) => logged.push(formatProblem(warning)));
  const environment = { ...loopbackEnvironment(0, repeater.port), ...options.environment };
  await openEpics(simulation, (line) => logged.push(line), { environment, folders });
  const [listener] = simulation.listeners;
  const port = Number(listener.address.split(":")[1]);

  const ending = new AbortController();
  simulation.clock.speed = speed || 1;
  simulation.clock.paused = speed === 0;
  const running = simulation.run({ signal: ending.signal, waits: () => true });
  stack.defer(async () => {
    ending.abort();
    await running.finally(() => listener.close());
  });
  return {
    simulation,
    listener,
    port,
    folder,
    repeater,
    logged,
    client: async (): Promise<RawClient> => stack.use(await RawClient.connect(port)),
    /** Lets that many virtual seconds pass on a paused clock. */
    advance(seconds: number): Promise<void> {
      const { kernel, clock } = simulation;
      const delay = Math.round(seconds * 1e9);
      clock.step(delay);
      return new Promise((done) => kernel.alarm(kernel.time + delay, () => kernel.whenSettled(done)));
    },
    /** Runs a function of one of the scripts beside this file, and checks that none of its puts was refused. */
    async python(script: string, name: string, ...args: string[]): Promise<string> {
      const env = { ...loopbackEnvironment(port, repeater.port), PYTHONDONTWRITEBYTECODE: "1" };
      const output = await runPython("epics", new URL(script, import.meta.url), [name, folder.path, ...args], {
        env,
        timeoutMs: 300_000,
      })
        .catch((thrown) => assert.fail(`${thrown.message}\nThe server logged:\n${logged.join("\n")}`));
      assert.deepEqual(logged, []);
      return output;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
