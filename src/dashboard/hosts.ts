import { isIP } from "node:net";
import { hostname } from "node:os";
import { isLoopback } from "../spec/mod.ts";

/**
 * Whether a Host header names a server that is bound to `bound`. This stops a foreign site that points its own name at
 * this machine. The port is free to differ, since tunnels and containers change it.
 */
export function isOwnHost(header: string, bound: string): boolean {
  const [, bracketed, plain] = /^(?:\[([^\]]+)\]|([^:]+))(?::\d+)?$/.exec(header.toLowerCase()) ?? [];
  const name = bracketed ?? plain;
  if (name === undefined) return false;
  if (isLoopback(name)) return true;
  if (isLoopback(bound)) return false;
  const machine = hostname().toLowerCase();
  return isIP(name) !== 0 || [bound.toLowerCase(), machine, `${machine}.local`].includes(name);
}
