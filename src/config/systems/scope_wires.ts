import { type Problems, splitAddress, suggest } from "../../spec/mod.ts";
import type { ComponentDraft, WireDraft } from "../draft.ts";

/** Inside a system, this stands for the system's own inputs. */
export const EXTERNAL = "external";

/** The devices of one system, or of the top level. */
export interface Scope {
  /** What comes before the names in it: "", or a system's full name and a dot. */
  readonly prefix: string;
  /** By their short names. */
  readonly members: Map<string, ComponentDraft>;
  readonly inner: Map<string, Scope>;
  readonly inputs?: ReadonlyMap<string, ScopedWire | null>;
  readonly expose: Map<string, ScopedWire>;
}

/** A wire with the scope in which it was written. */
export interface ScopedWire extends WireDraft {
  readonly scope?: Scope;
}

/** Follows wires through `external` and `expose` to the devices that feed them. */
export class WireFollower {
  /** Every input and exposed output of a system that some wire has passed. */
  readonly passed = new Set<WireDraft>();
  readonly #problems: Problems;

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  /** The wire with its source's full name. One that leads nowhere is reported here, and marked `lost`. */
  follow(reader: string, first: ScopedWire): WireDraft {
    const trail = new Set<WireDraft>();
    let wire = first;
    let scope = wire.scope!;
    while (true) {
      const { from, at } = wire;
      const { prefix, members } = scope;
      const system = prefix.slice(0, -1);
      const known = { has: (name: string): boolean => members.has(name) || prefix !== "" && name === EXTERNAL };
      const [component, port] = typeof from === "string" ? splitAddress(from, known) : [from.component, from.port];
      const inner = scope.inner.get(component);
      const lose = (missing: string, message: string, hint?: string): WireDraft => {
        const reads = `${reader} reads "${port === undefined ? component : `${component}.${port}`}", but ${message}`;
        const tolerated = wire.tolerates?.missing === missing;
        this.#problems[tolerated ? "warn" : "error"](at, reads, hint);
        return { from, at, lost: tolerated ? "tolerated" : "reported" };
      };

      let next: ScopedWire | null | undefined;
      if (prefix !== "" && component === EXTERNAL) {
        next = scope.inputs!.get(port ?? "");
        const hint = (): string =>
          suggest(port ?? "", scope.inputs!.keys(), `${system}'s inputs`, { prefix: "external." });
        if (!next) return lose("port", `${system} has no such input`, hint());
      } else if (inner) {
        next = port === undefined && inner.expose.size === 1 ? [...inner.expose.values()][0] : inner.expose.get(port!);
        if (
          !next && typeof from === "string" && port !== undefined &&
          inner.members.has(splitAddress(port, inner.members)[0])
        ) {
          [wire, scope] = [{ ...wire, from: port }, inner];
          continue;
        }
        const hint = (): string =>
          suggest(port ?? "", inner.expose.keys(), `${component} exposes`, { prefix: `${component}.` });
        if (!next) return lose("port", `${component} exposes no such output`, hint());
      } else if (members.get(component)?.broken) {
        return { from, at, lost: "reported" };
      } else if (members.has(component) || prefix === "") {
        const full = port === undefined ? prefix + component : { component: prefix + component, port };
        return { from: full, at, tolerates: wire.tolerates };
      } else {
        const hint = `${
          suggest(component, members.keys(), "Its devices")
        } What is outside comes in through "external".`;
        return lose("component", `there is no device "${component}" in ${system}`, hint);
      }
      if (trail.has(next)) return lose("source", "that leads in a circle through external and expose, to no device");
      trail.add(next);
      this.passed.add(next);
      [wire, scope] = [next, next.scope!];
    }
  }
}
