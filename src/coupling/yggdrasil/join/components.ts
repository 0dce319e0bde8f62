import type {
  ConnectionParams,
  FileInputParams,
  FileOutputParams,
  ModelParams,
  TimesyncParams,
} from "../../../devices/mod.ts";
import type { ComponentSpec } from "../../../spec/mod.ts";
import type { Network } from "../network.ts";
import { Service } from "../rpc.ts";
import { Timesync } from "../timesync.ts";
import { joinConnection } from "./connection.ts";
import { joinReader, joinRecorder } from "./files.ts";
import { joinModel, servicesOf } from "./model.ts";

function joinTimesync(network: Network, service: Service, params: TimesyncParams): void {
  const members = network.seats.filter(({ session }) => session.params.timesync?.includes(service.name));
  const models = new Map(members.map(({ session }) => [session.task.name, session.model]));
  const server = new Timesync(params, models, network.context.python);
  if (models.size > 0) network.loop(service.name, (task) => server.serve(service.requests, task));
}

/** Gives each component that passes streams its place in the network. */
export async function joinComponents(network: Network, components: readonly ComponentSpec[]): Promise<void> {
  const services = new Map<string, Service>();
  for (const { name, type, params } of components) {
    if (type !== "timesync" && !params.server) continue;
    const clients = components.filter((other) => servicesOf(other.params as ModelParams).includes(name));
    services.set(name, new Service(name, clients.map(({ name }) => name), type === "timesync"));
  }
  for (const { name, type, params } of components) {
    if (type === "yggdrasil") joinModel(network, name, params as ModelParams, services);
    if (type === "connection") joinConnection(network, name, params as ConnectionParams);
    if (type === "file-input" && network.has(name)) joinReader(network, name, params as FileInputParams);
    if (type === "file-output") await joinRecorder(network, name, params as FileOutputParams);
  }
  // Its members are the models' seats, so it comes after them.
  for (const { name, type, params } of components) {
    if (type === "timesync") joinTimesync(network, services.get(name)!, params as TimesyncParams);
  }
}
