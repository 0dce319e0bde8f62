import { createHash } from "node:crypto";
import { type Answer, type Component, loadSplit, type Request } from "../../kernel/mod.ts";
import { type Spec, VERSION } from "../../spec/mod.ts";

export const { decode, Dispatcher, encode, Share } = await loadSplit();

/** Of the requests and answers. An offer and a refusal keep their shape, so that any two releases can part on it. */
const PROTOCOL = 2;

/** From a process to a scheduler that it would join. */
export interface Offer {
  /** Its host and process id. */
  readonly place: string;
  /** What starts it again, in a shell. */
  readonly command: string;
  readonly system: string;
  /** A digest of its plug-ins' code. */
  readonly plugins?: string;
  /** By name, a digest of each of its components. */
  readonly components: ReadonlyMap<string, string>;
}

export type ToProcess = { readonly request: Request } | { readonly refusal: string } | { readonly end: string | null };
export type ToScheduler = { readonly offer: Offer } | { readonly answer: Answer };

/** It leaves out where things stand in the files, whose paths may differ from host to host. */
function digest(value: unknown): string {
  const text = JSON.stringify(value, (key, part) => key === "at" && part?.file ? undefined : part);
  return createHash("sha256").update(text).digest("base64url").slice(0, 16);
}

/** Of all that decides ranks and port numbers. */
export function systemDigest({ components, wires }: Spec): string {
  const outline = Array.from(components.values(), ({ name, type, unavailable }) => [name, type, !unavailable]);
  return digest([VERSION, PROTOCOL, outline, wires]);
}

export function componentDigest({ spec: { params, portNames }, firstPort }: Component): string {
  return digest([params, portNames, firstPort]);
}
