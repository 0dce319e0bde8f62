import type { ModelParams } from "../../../devices/mod.ts";
import type { Channel } from "../../../spec/mod.ts";
import { Task } from "../activity.ts";
import { clientEnds, inletOf, outletOf, serverEnds } from "../endpoint.ts";
import type { Network } from "../network.ts";
import { counted, dealt, Queue, type Sink, spread } from "../queue.ts";
import type { Service } from "../rpc.ts";
import { Session } from "../session.ts";

export const servicesOf = ({ client_of = [], timesync = [] }: ModelParams): string[] => [...client_of, ...timesync];

function printStatus(network: Network, where: string, count: number): void {
  network.context.log(`${where} has ended; messages: ${count}`);
}

/** A channel's steps, and the count of what passes it if that is asked for. */
function throughChannel(network: Network, { steps, print_status }: Channel, sink: Sink, where: string): Sink {
  const stepped = network.through(steps, sink, where);
  return print_status ? counted(stepped, (count) => printStatus(network, where, count)) : stepped;
}

/** Gives each queue with the processes that read it. */
function joinInputs(network: Network, sessions: readonly Session[]): Map<Queue, Set<Session>> {
  const [{ model, params }] = sessions;
  const readers = new Map<Queue, Set<Session>>();
  for (const [port, options] of Object.entries(params.receives)) {
    const suppliers = network.suppliersOf(model, port);
    const shared = options.dont_copy && !params.function ? new Queue(`${model}:${port}`, suppliers) : undefined;
    const queues = sessions.map(({ task }) => shared ?? new Queue(`${task.name}:${port}`, suppliers));
    const isShared = shared !== undefined || params.allow_threading === true;
    sessions.forEach((session, copy) => {
      session.inlets.set(port, inletOf(queues[copy], options, isShared));
      readers.set(queues[copy], (readers.get(queues[copy]) ?? new Set()).add(session));
    });
    // Copies of a function take turns, so that the messages of several inputs stay together.
    const isDealt = sessions.length > 1 && params.function && (options.dont_copy ?? !options.outside_loop);
    const sink = shared ?? (isDealt ? dealt(queues) : spread(queues));
    network.addInput(model, port, throughChannel(network, options, sink, `${model}:${port}`), options);
  }
  return readers;
}

function joinOutputs(network: Network, sessions: readonly Session[]): void {
  const [{ model, params }] = sessions;
  for (const [port, options] of Object.entries(params.sends)) {
    const target = throughChannel(network, options, network.output(model, port), `${model}:${port}`);
    const sinks = sessions.length === 1
      ? [target]
      : network.merged(model, sessions.map(() => new Queue(`${model}:${port}`)), target);
    sessions.forEach((session, copy) => session.outlets.set(port, outletOf(sinks[copy], options)));
  }
}

/** The channels on which a process answers calls, and makes them. */
function joinCalls(network: Network, session: Session, services: ReadonlyMap<string, Service>): void {
  const { model, params, inlets, outlets, task } = session;
  if (params.server) {
    const through = ({ steps }: Channel, sink: Sink): Sink => network.through(steps, sink, model);
    const { request, reply } = params.server;
    const [inlet, outlet] = serverEnds(services.get(model)!, params.server, through, (answered) => {
      if (request.print_status || reply.print_status) printStatus(network, task.name, answered);
    });
    inlets.set(params.server.input, inlet).set(model, inlet);
    outlets.set(params.server.output, outlet).set(model, outlet);
  }
  for (const name of servicesOf(params)) {
    const [inlet, outlet] = clientEnds(services.get(name)!, task.name);
    inlets.set(`${name}_${model}`, inlet).set(name, inlets.get(name) ?? inlet);
    outlets.set(`${name}_${model}`, outlet).set(name, outlets.get(name) ?? outlet);
  }
}

/** Makes a seat for each of its processes. */
export function joinModel(
  network: Network,
  model: string,
  params: ModelParams,
  services: ReadonlyMap<string, Service>,
): void {
  const sessions = Array.from({ length: params.instances }, (_, copy) => {
    const name = params.instances > 1 ? `${model}[${copy}]` : model;
    return new Session(model, params, new Task(network.context.activity, name));
  });
  const readers = joinInputs(network, sessions);
  joinOutputs(network, sessions);
  sessions.forEach((session, copy) => {
    joinCalls(network, session, services);
    network.seats.push({
      session,
      copy,
      stopReading(): void {
        for (const [queue, left] of readers) if (left.delete(session) && left.size === 0) queue.close();
      },
      leave(): void {
        for (const outlet of session.outlets.values()) outlet.end();
        session.task.end();
      },
    });
  });
}
