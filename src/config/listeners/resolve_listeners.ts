import { existsSync } from "node:fs";
import { resolve } from "node:path";
import {
  checkAgainst,
  type ComponentSpec,
  type EpicsSpec,
  isMapping,
  type ListenerSpec,
  readFields,
  type Sourced,
  sourced,
  sourcedMap,
  suggest,
} from "../../spec/mod.ts";
import { pathAt } from "../file_path.ts";
import type { System } from "../resolve_wires.ts";
import { PROTOCOLS } from "./protocols.ts";
import { listenerSchemas } from "./schemas.ts";
import { TableCheck } from "./table_check.ts";

const TRANSPORTS = ["tcp", "http", "zmq"] as const;
/** A file's own rows come before those of the protocol that it names. */
const LISTS = ["commands", "on_connect", "routes", "messages"];

/** The file's keys laid over those of the protocol that it names; undefined after reporting what is wrong. */
function withProtocol(device: ComponentSpec, transport: string, entry: Sourced, system: System): Sourced | undefined {
  const named = entry.parts?.get("protocol");
  if (typeof named?.value !== "string") return entry;
  const protocol = PROTOCOLS.get(named.value);
  const { problems, drafts } = system;
  if (protocol?.transport !== transport) {
    const names = [...PROTOCOLS].filter(([, other]) => other.transport === transport).map(([name]) => name);
    const hint = suggest(named.value, names, "Protocols");
    return void problems.error(named.at, `there is no ${transport} protocol "${named.value}"`, hint);
  }
  if (protocol.serves && protocol.serves !== device.type) {
    return void problems.error(named.at, `${named.value} serves an ${protocol.serves}, not a ${device.type}`);
  }
  const table = protocol.table?.((name) => drafts.has(`${device.name}.${name}`));
  const parts = new Map(sourced({ port: protocol.port, ...table }, named.at).parts);
  for (const [key, part] of entry.parts!) {
    const base = parts.get(key);
    if (base && LISTS.includes(key) && Array.isArray(part.value)) {
      const rows = [...part.parts!.values(), ...base.parts!.values()];
      const numbered = new Map(rows.map((row, index) => [String(index), row]));
      parts.set(key, { ...part, value: rows.map(({ value }) => value), parts: numbered });
    } else parts.set(key, part);
  }
  return sourcedMap(parts, entry.keyAt ?? entry.at);
}

function resolveListener(device: ComponentSpec, name: string, entry: Sourced, system: System): ListenerSpec[] {
  const { problems } = system;
  const at = entry.keyAt ?? entry.at;
  const transport = TRANSPORTS.find((transport) => name === transport || name.startsWith(`${transport}_`));
  if (!transport) {
    const hint = `${suggest(name, TRANSPORTS, "Transports")} A second of one kind is named like tcp_admin.`;
    problems.error(at, `${device.name} cannot listen on "${name}"`, hint);
    return [];
  }
  const written = withProtocol(device, transport, entry, system);
  const checked = written &&
    checkAgainst(listenerSchemas()[transport], written, `${device.name}.listen.${name}`, problems);
  if (!checked) return [];
  const { host, port, protocol, ...table } = checked;
  if (protocol === undefined && LISTS.every((key) => !written.parts!.has(key))) {
    const rows = { tcp: "commands", http: "routes", zmq: "messages" }[transport];
    problems.error(
      at,
      `${device.name}.listen.${name} has nothing to serve`,
      `Give it "${rows}", or name a "protocol".`,
    );
  }
  const listener = {
    name,
    transport,
    host: host === "localhost" ? "127.0.0.1" : host,
    port,
    protocol,
    table,
    given: entry.value,
    at: entry.parts!.get("port")?.at ?? at,
  } as ListenerSpec;
  new TableCheck(device, system).listener(listener, written);
  return [listener];
}

function resolveEpics(device: ComponentSpec, given: Sourced, system: System): EpicsSpec | undefined {
  const epics = checkAgainst(listenerSchemas().epics, given, `${device.name}.epics`, system.problems);
  if (!epics) return undefined;
  const checkFields = (type: string, entry: Sourced): void => {
    const { value = {}, parts } = entry.parts!.get("fields") ?? {};
    readFields(type, value as Record<string, unknown>, ({ field, message, hint }) => {
      system.problems.error(parts!.get(field)!.at, message, hint);
    });
  };
  if (device.type === "motor") checkFields("motor", given);
  if ((epics.pv ?? epics.aliases) && !system.types.get(device.type)!.main) {
    const hint = 'Name a PV for each of its signals under "records".';
    system.problems.error(given.at, `${device.name} has no main signal for a PV to stand for`, hint);
  }
  for (const [record, { type, signal }] of Object.entries(epics.records)) {
    const entry = given.parts!.get("records")!.parts!.get(record)!;
    const { at } = entry;
    checkFields(type, entry);
    new TableCheck(device, system).signal(signal, at, /(o|out)$/.test(type) ? "move" : "main");
  }
  if (epics.db_file === undefined) return epics;
  const { at } = given.parts!.get("db_file")!;
  const db_file = resolve(pathAt(epics.db_file, at));
  if (!existsSync(db_file)) system.problems.warn(at, `there is no file ${db_file}`, "Its PVs will lack its fields.");
  return { ...epics, db_file };
}

/** Only `run` opens ports, so a file with a clash is still good for scans. */
function warnOfClashes({ components, problems }: System): void {
  const owners = new Map<string, string>();
  for (const { name, listeners = [] } of components.values()) {
    for (const { host, port, at } of listeners) {
      const first = owners.get(`${host}:${port}`);
      if (first === undefined) owners.set(`${host}:${port}`, name);
      else if (port !== 0) {
        problems.warn(at, `${name} and ${first} both listen on port ${port}`, "Give one another port before a run.");
      }
    }
  }
}

/** Gives each component its checked listeners and PVs. Without `listen`, they are checked and left out. */
export function resolveListeners(system: System & { components: Map<string, ComponentSpec> }, listen: boolean): void {
  const { drafts, components } = system;
  for (const draft of drafts.values()) {
    const device = components.get(draft.name);
    if (!device || device.unavailable || !draft.listen && !draft.epics) continue;
    const entries = [...isMapping(draft.listen?.value) ? draft.listen.parts! : []];
    const listeners = entries.filter(([, { value }]) => value !== false)
      .flatMap(([name, entry]) => resolveListener(device, name, entry, system));
    const epics = isMapping(draft.epics?.value) ? resolveEpics(device, draft.epics, system) : undefined;
    if (listen) {
      components.set(device.name, { ...device, epics, listeners: listeners.length > 0 ? listeners : undefined });
    }
  }
  warnOfClashes(system);
}
