import type { LinkMessage, LinkNews } from "../../devices/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";
import { fieldsOf, type FieldValue, parseLink, type RecordLink } from "../../spec/mod.ts";
import type { Ioc } from "./ioc.ts";
import { ALARM_EVENT, VALUE_EVENT } from "./pv.ts";

/** A record's links that no wire carries, by the name that its messages use for the far end. */
function unwiredLinks(
  simulation: Simulation,
  wired: ReadonlySet<string>,
  device: string,
): Map<string, RecordLink & { reads: boolean }> {
  const { record_type, fields } = simulation.spec.components.get(device)!.params;
  const table = fieldsOf(record_type as string);
  const links: ReturnType<typeof unwiredLinks> = new Map();
  for (const [field, text] of Object.entries(fields as Record<string, unknown>)) {
    const way = table.get(field)!.link;
    const link = way && parseLink(String(text));
    if (link?.kind !== "record" || wired.has(`${device} @${link.record}`)) continue;
    const name = `${link.record}.${link.field}`;
    links.set(name, { ...link, reads: way === "in" || !!links.get(name)?.reads });
  }
  return links;
}

/**
 * Carries the links from records to PVs that are not records, such as a motor's fields, as Channel Access links would.
 * A link to a PV that is not served stays disconnected, and its record shows that as an alarm.
 */
export function connectRemoteLinks(simulation: Simulation, ioc: Ioc): void {
  const { spec, signals, kernel } = simulation;
  const wired = new Set(spec.wires.map(({ to }) => `${to.component} ${to.port}`));
  for (const { name: device, type, unavailable, at } of spec.components.values()) {
    const links = type === "record" && !unavailable ? unwiredLinks(simulation, wired, device) : undefined;
    if (!links?.size) continue;
    const heard = new Map<string, LinkNews["fields"]>();
    const tell = (name: string, ...messages: LinkMessage[]): void =>
      void signals.of(device).get("remote_link")!.write({ serial: 0, name, fields: heard.get(name) ?? {}, messages });

    // After the first tick, when every device has its values, and before any record has processed.
    kernel.alarm(kernel.time, () => {
      for (const [name, { record, field, reads }] of links) {
        const pv = ioc.directory.find(name);
        if (!pv) ioc.warn(`${device} links to ${field === "VAL" ? record : name}, which is not served`, at);
        else if (!reads) tell(name);
        else {
          pv.monitor({
            mask: VALUE_EVENT | ALARM_EVENT,
            post({ value, alarm }): void {
              const plain = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value as FieldValue;
              heard.set(name, { STAT: alarm.status, SEVR: alarm.severity, [field]: plain });
              tell(name);
            },
          });
        }
      }
    });
    signals.of(device).get("links")!.subscribe((news) => {
      const { name: to, messages } = news as LinkNews;
      for (const message of messages) {
        const link = links.get(message.to);
        if (!link || message.kind !== "request") continue;
        const status = message.value === undefined
          ? ioc.put(`${link.record}.PROC`, 1)
          : ioc.put(message.to, message.value);
        const finish = (): void => tell(message.to, { kind: "finished", to, id: message.id });
        if (status && message.process) status.onDone(finish);
        else finish();
      }
    });
  }
}
