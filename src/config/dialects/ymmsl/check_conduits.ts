import { type Place, type Problems, SETTINGS_PORT, suggest } from "../../../spec/mod.ts";
import { type Port, sends } from "./interface.ts";
import { type Model, withoutSlot } from "./read_model.ts";

/** The component is empty for a port of the model itself. */
export function splitEnd(end: string): [component: string, port: string] {
  const dot = end.lastIndexOf(".");
  return [end.slice(0, Math.max(0, dot)), end.slice(dot + 1)];
}

function checkEnd(model: Model, end: string, isSender: boolean, at: Place | undefined, problems: Problems): void {
  const [owner, name] = splitEnd(withoutSlot(end));
  const component = model.components.get(owner);
  if (owner && !component) {
    const hint = problems.hint(() => suggest(owner, model.components.keys(), "Components"));
    return problems.error(at, `${model.name} has no component "${owner}"`, hint);
  }
  const ports = component ? component.ports : model.ports;
  if (!ports || component && !isSender && name === SETTINGS_PORT) return;
  // Seen from inside, what a model receives comes out of its port.
  const fits = (port: Port | undefined): boolean =>
    port !== undefined && sends(port) === (isSender === Boolean(component));
  if (fits(ports.get(name))) return;
  const fitting = [...ports.keys()].filter((key) => fits(ports.get(key)));
  const role = isSender ? "start" : "end";
  const hint = !component && ports.size === 0
    ? "Write COMPONENT.PORT."
    : suggest(name, fitting, `Where a conduit can ${role}`, { prefix: owner && `${owner}.` });
  const message = ports.has(name)
    ? `a conduit cannot ${role} at ${end}, which is an ${ports.get(name)!.operator} port`
    : `${owner || model.name} has no port "${name}"`;
  problems.error(at, message, hint);
}

/** Each conduit leads from a port that sends to one that receives, and no two to the same. */
export function checkConduits(model: Model, problems: Problems): void {
  const fedBy = new Map<string, string>();
  const senders = new Set<string>();
  for (const { sender, receiver, at, senderAt } of model.conduits) {
    if (!senders.has(sender)) checkEnd(model, sender, true, senderAt, problems);
    checkEnd(model, receiver, false, at, problems);
    if (fedBy.has(receiver)) {
      problems.error(at, `${receiver} already receives from ${fedBy.get(receiver)}`, "A port has one sender.");
    }
    senders.add(sender);
    fedBy.set(receiver, sender);
  }
}
