import type { Simulation } from "../simulation/mod.ts";
import { describeFailure, formatProblem, isLoopback, type ListenerSpec, printable, RunError } from "../spec/mod.ts";
import { DeviceListener } from "./device_listener.ts";
import { Gate } from "./gate.ts";
import { DeviceSignals } from "./tables/device_signals.ts";
import type { Bind, Log, Service } from "./transport.ts";

async function bindFor(spec: ListenerSpec, service: Service): Promise<Bind> {
  switch (spec.transport) {
    case "tcp":
      return (await import("./tcp/serve_lines.ts")).serveLines(spec.table, service);
    case "http":
      return (await import("./http/serve_routes.ts")).serveRoutes(spec.table, spec.protocol, service);
    case "zmq":
      return await (await import("./zmq/serve_messages.ts")).serveMessages(spec.table, spec.protocol, service);
  }
}

function listenFailure(simulation: Simulation, device: string, spec: ListenerSpec, thrown: unknown): RunError {
  const busy = thrown instanceof Deno.errors.AddrInUse || (thrown as { code?: string }).code === "EADDRINUSE";
  const owner = simulation.listeners.find(({ address }) => address.endsWith(`:${spec.port}`));
  const reason = !busy
    ? describeFailure(thrown)
    : owner
    ? `it is already in use by ${owner.device ?? "the dashboard"}`
    : "it is already in use";
  const first = simulation.spec.components.get(device)!.listeners![0] === spec;
  const key = first ? `${device}.port` : `${device}.listen.${spec.name}.port`;
  return new RunError(
    `${device} cannot listen on port ${spec.port} of ${spec.host}: ${reason}. ` +
      `Move it with --set ${key}=N (0 takes a free port), or open no ports with --set listen=false.`,
  );
}

/** Throws a RunError at the first port that cannot be had; those before it are the caller's to close. */
export async function openListeners(simulation: Simulation, log: Log): Promise<void> {
  const wanted = [...simulation.spec.components.values()]
    .flatMap(({ name, listeners = [] }) => listeners.map((spec) => ({ name, spec })));
  // A free port is picked last, so that it cannot be one that another device asks for.
  for (const { name, spec } of wanted.toSorted((a, b) => Number(a.spec.port === 0) - Number(b.spec.port === 0))) {
    const named = (write: (line: string) => void) => (line: string) => write(printable(`${name}: ${line}`));
    const service = {
      signals: new DeviceSignals(simulation, name),
      gate: new Gate(simulation),
      log: Object.assign(named(log), { debug: log.debug && named(log.debug) }),
    };
    const bind = await bindFor(spec, service);
    try {
      simulation.listeners.push(new DeviceListener(spec, service, bind, await bind(spec.host, spec.port)));
    } catch (thrown) {
      throw listenFailure(simulation, name, spec, thrown);
    }
    if (!isLoopback(spec.host)) {
      const message = `${name} listens on ${spec.host}, port ${spec.port}, so other machines may reach it`;
      log(formatProblem({ severity: "warning", message }));
    }
  }
}
