import type { DeviceType } from "../../kernel/mod.ts";
import { findSignal, type Role } from "../../signals/mod.ts";
import {
  type Action,
  type ComponentSpec,
  isMapping,
  type LineReply,
  type ListenerSpec,
  type Place,
  type Sourced,
  splitAddress,
} from "../../spec/mod.ts";
import type { System } from "../resolve_wires.ts";
import { compilePattern } from "./pattern.ts";
import { parseTemplate, segmentNames } from "./template.ts";

/**
 * The address that a name has in a device's protocol: the device's own signal, or else one of a device inside it, beside
 * it, or further out.
 */
export function addressFrom(device: string, name: string, components: { has(name: string): boolean }): string {
  if (name.includes(".")) {
    for (let end = device.length; end >= 0; end = end === 0 ? -1 : Math.max(0, device.lastIndexOf(".", end - 1))) {
      const scope = end === 0 ? "" : `${device.slice(0, end)}.`;
      const [owner, part] = splitAddress(scope + name, components);
      if (part !== undefined && components.has(owner) && owner.length > scope.length) return scope + name;
    }
    return name;
  }
  return `${device}.${name}`;
}

/** Checks the signals, patterns and templates of one device's tables, and reports each fault at its own place. */
export class TableCheck {
  readonly #device: ComponentSpec;
  readonly #system: System;

  constructor(device: ComponentSpec, system: System) {
    this.#device = device;
    this.#system = system;
  }

  listener(listener: ListenerSpec, written: Sourced): void {
    const items = (key: string): Sourced[] => [...written.parts!.get(key)?.parts?.values() ?? []];
    if (listener.transport === "tcp") {
      const { commands, on_connect } = listener.table;
      this.#value(written.parts!.get("unknown"), []);
      this.#value(written.parts!.get("error"), ["error"]);
      items("on_connect").forEach((item, index) => this.#reply(on_connect[index], item, []));
      items("commands").forEach((item, index) => {
        const command = commands[index];
        const at = item.parts!.get("match")!.at;
        const pattern = this.#parse(at, "pattern", () => compilePattern(command.match, command.binary));
        if (!pattern) return;
        if (pattern.whole("")) this.#system.problems.error(at, "this pattern matches an empty command");
        this.#action(command, item, pattern.names);
        this.#reply(command, item, pattern.names);
      });
    } else if (listener.transport === "http") {
      items("routes").forEach((item, index) => {
        const route = listener.table.routes[index];
        const names = ["body", ...segmentNames(route.path)];
        this.#action(route, item, names);
        this.#value(item.parts!.get("reply"), names);
      });
    } else {
      items("messages").forEach((item, index) => {
        this.signal(listener.table.messages[index].on, item.parts!.get("on")!.at);
        this.#value(item.parts!.get("parts"), []);
      });
    }
  }

  signal(name: string, at: Place | undefined, role: Role = "main"): void {
    const { drafts, components, problems } = this.#system;
    const types: ReadonlyMap<string, DeviceType> = this.#system.types;
    const address = addressFrom(this.#device.name, name, drafts);
    const [owner] = splitAddress(address, drafts);
    if (drafts.has(owner) && !components.has(owner)) return;
    const found = problems.attempt(() => findSignal({ name: address, at }, role, components, types));
    // A read-only device keeps its protocol, and refuses each write as it comes.
    if (found && role === "move" && !found.signal.writable && !found.signal.locked) {
      problems.error(at, `${address} is read-only, so nothing can set it`);
    }
  }

  #action({ set, wait }: Action, item: Sourced, names: readonly string[]): void {
    if (wait && !set) this.#system.problems.error(item.at, '"wait" needs a "set" to wait for');
    for (const [name, value] of item.parts!.get("set")?.parts ?? []) {
      this.signal(name, value.keyAt ?? value.at, "move");
      this.#value(value, names);
    }
  }

  #reply({ reply, binary, every, times, skip_first }: LineReply, item: Sourced, names: readonly string[]): void {
    const { problems } = this.#system;
    if (every === undefined && (times !== undefined || skip_first)) {
      problems.error(item.at, '"times" and "skip_first" need "every", the time between two replies');
    }
    if (every !== undefined && reply === undefined) problems.error(item.at, '"every" needs a "reply" to repeat');
    if (binary && /[\u0100-\uffff]/.test(reply ?? "")) {
      problems.error(item.at, "a binary reply has a character that is more than one byte");
    }
    for (const key of ["reply", "times"]) this.#value(item.parts!.get(key), names);
  }

  #value(given: Sourced | undefined, names: readonly string[]): void {
    if (typeof given?.value === "string") return this.#text(given.value, given.at, names);
    for (const [key, part] of given?.parts ?? []) {
      if (isMapping(given!.value)) this.#text(key, part.keyAt ?? part.at, names);
      // YAML reads an unquoted {name} as a mapping whose one key has no value.
      if (given!.parts!.size === 1 && isMapping(given!.value) && part.value === null && !part.spelling && part.keyAt) {
        this.#system.problems.error(given!.at, `{${key}} needs quotes, or YAML takes it for a mapping`);
      }
      this.#value(part, names);
    }
  }

  #text(text: string, at: Place | undefined, names: readonly string[]): void {
    for (const field of this.#parse(at, "template", () => parseTemplate(text)) ?? []) {
      if (typeof field === "string" || names.includes(field.name)) continue;
      if (/^\d+$/.test(field.name)) this.#system.problems.error(at, `there is no group ${field.name} in the pattern`);
      else this.signal(field.name, at);
    }
  }

  #parse<Parsed>(at: Place | undefined, what: string, parse: () => Parsed): Parsed | undefined {
    try {
      return parse();
    } catch (thrown) {
      if (!(thrown instanceof SyntaxError)) throw thrown;
      this.#system.problems.error(at, `this ${what} is not valid: ${thrown.message}`);
      return undefined;
    }
  }
}
