import { findProgram, succeeds } from "./programs.ts";

/**
 * The start of a command line that runs a program in a network namespace of its own, with loopback alone. Empty where
 * the system offers none. The program replaces the wrappers, so it keeps their process id and gets their signals.
 */
export function offlinePrefix(): string[] {
  const [unshare, ip] = [findProgram("unshare"), findProgram("ip")];
  if (!unshare || !ip) return [];
  const flags = [...(Deno.uid() === 0 ? [] : ["--map-root-user"]), "--net"];
  const args = [...flags, "/bin/sh", "-c", `"$0" link set lo up && exec "$@"`, ip];
  return succeeds(unshare, [...args, "/bin/true"]) ? [unshare, ...args] : [];
}

/** The start of a command line that joins the namespace of a process started with `offlinePrefix`. */
export function besidePrefix(pid: number): string[] {
  return ["nsenter", "--target", `${pid}`, "--net", ...(Deno.uid() === 0 ? [] : ["--user", "--preserve-credentials"])];
}
