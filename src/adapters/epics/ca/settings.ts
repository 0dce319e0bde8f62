import { isIPv4 } from "node:net";
import { InputError, isLoopback } from "../../../spec/mod.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

interface Address {
  readonly host: string;
  readonly port: number;
}

export interface ServerSettings {
  /** 0 for any free one. */
  readonly port: number;
  readonly interfaces: readonly string[];
  /** Clients that get no answer. */
  readonly ignored: readonly string[];
  readonly beacons: readonly Address[];
  /** The longest gap, in wall seconds. */
  readonly beaconPeriod: number;
}

export const LOOPBACK = "127.0.0.1";

/** The broadcast address of each network that a server bound to `host` is on. */
export function broadcastAddresses(host: string): string[] {
  return Deno.networkInterfaces().filter(({ family, address }) =>
    family === "IPv4" && (host === "0.0.0.0" || address === host)
  )
    .map(({ address, netmask }) =>
      address.split(".").map((part, at) => Number(part) | 255 & ~Number(netmask.split(".")[at])).join(".")
    );
}

/** Reads EPICS base's variables. Unlike there, nothing leaves the machine unless one of them names an address. */
export function readSettings(environment: Environment): ServerSettings {
  const first = (...names: string[]): [name: string, text: string] => {
    const name = names.find((name) => environment[name]?.trim()) ?? names[0];
    return [name, environment[name]?.trim() ?? ""];
  };
  const refuse = (name: string, wanted: string): never => {
    throw new InputError(`${name} is "${environment[name]}", but must be ${wanted}`);
  };
  const portIn = ([name, text]: [string, string], fallback: number): number =>
    text === ""
      ? fallback
      : /^\d+$/.test(text) && Number(text) <= 65535
      ? Number(text)
      : refuse(name, "a port up to 65535");
  const addressesIn = (name: string, port: number): Address[] =>
    first(name)[1].split(/\s+/).filter(Boolean).map((word) => {
      const [host, given = ""] = word.replace(/^localhost\b/, LOOPBACK).split(":");
      return isIPv4(host)
        ? { host, port: portIn([name, given], port) }
        : refuse(name, "IPv4 addresses with spaces between");
    });

  const port = portIn(first("EPICS_CAS_SERVER_PORT", "EPICS_CA_SERVER_PORT"), 5064);
  const named = addressesIn("EPICS_CAS_INTF_ADDR_LIST", port);
  const hosts = [...new Set(named.map(({ host }) => host))];
  const interfaces = hosts.includes("0.0.0.0") ? ["0.0.0.0"] : hosts.length > 0 ? hosts : [LOOPBACK];
  const beaconPort = portIn(first("EPICS_CAS_BEACON_PORT", "EPICS_CA_REPEATER_PORT"), 5065);
  const listed = addressesIn("EPICS_CAS_BEACON_ADDR_LIST", beaconPort);
  const automatic = /^no$/i.test(first("EPICS_CAS_AUTO_BEACON_ADDR_LIST")[1])
    ? []
    : interfaces.flatMap((host) => isLoopback(host) ? [host] : broadcastAddresses(host));
  const beacons = [...listed, ...automatic.map((host) => ({ host, port: beaconPort }))];
  const [periodName, period] = first("EPICS_CAS_BEACON_PERIOD", "EPICS_CA_BEACON_PERIOD");
  const beaconPeriod = Number(period || 15);
  return {
    port: named[0]?.port ?? port,
    interfaces,
    ignored: addressesIn("EPICS_CAS_IGNORE_ADDR_LIST", 0).map(({ host }) => host),
    beacons: [...new Map(beacons.map((one) => [`${one.host}:${one.port}`, one])).values()],
    beaconPeriod: beaconPeriod >= 0.1 && beaconPeriod <= 1e6
      ? beaconPeriod
      : refuse(periodName, "seconds from 0.1 to 1e6"),
  };
}
