import type { LinkMessage, LinkNews } from "../../devices/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";
import {
  type ComponentSpec,
  fieldsOf,
  type FieldValue,
  listNames,
  parseLink,
  type RecordLink,
} from "../../spec/mod.ts";
import type { Ioc } from "./ioc.ts";
import { ALARM_EVENT, VALUE_EVENT } from "./pv.ts";

/** By the name that a record's messages use for the far end. */
type Links = Map<string, RecordLink & { readonly reads: boolean }>;

function unwiredLinks({ name: device, params }: ComponentSpec, wired: ReadonlySet<string>): Links {
  const table = fieldsOf(params.record_type as string);
  const links: Links = new Map();
  for (const [field, text] of Object.entries(params.fields as Record<string, unknown>)) {
    const way = table.get(field)!.link;
    const link = way && parseLink(String(text));
    if (link?.kind !== "record" || wired.has(`${device} @${link.record}`)) continue;
    const name = `${link.record}.${link.field}`;
    links.set(name, { ...link, reads: way === "in" || !!links.get(name)?.reads });
  }
  return links;
}

/** Speaks for the far ends of one record's links. Gives the names of those that are not served. */
function connect({ signals }: Simulation, ioc: Ioc, device: string, links: Links): string[] {
  const heard = new Map<string, LinkNews["fields"]>();
  const tell = (name: string, ...messages: LinkMessage[]): void =>
    void signals.of(device).get("remote_link")!.write({ serial: 0, name, fields: heard.get(name) ?? {}, messages });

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
  return [...links].flatMap(([name, { field, reads }]) => {
    const pv = ioc.directory.find(name);
    if (!pv) return name.replace(/\.VAL$/, "");
    if (!reads) tell(name);
    else {
      pv.monitor({
        mask: VALUE_EVENT | ALARM_EVENT,
        post({ value, alarm }): void {
          const plain = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value as FieldValue;
          const choice = pv.field.base === "ENUM" && pv.field.properties?.().choices?.[value as number];
          heard.set(name, {
            STAT: alarm.status,
            SEVR: alarm.severity,
            [field]: plain,
            ...choice && { [`${field}$`]: choice },
          });
          tell(name);
        },
      });
    }
    return [];
  });
}

/**
 * Carries the links from records to PVs that are not records, such as a motor's fields, as Channel Access links would.
 * A link to a PV that is not served stays disconnected, and its record shows that as an alarm.
 */
export function connectRemoteLinks(simulation: Simulation, ioc: Ioc): void {
  const { spec, kernel } = simulation;
  // After the first tick, when every device has its values, and before any record has processed.
  kernel.alarm(kernel.time, () => {
    const wired = new Set(spec.wires.map(({ to }) => `${to.component} ${to.port}`));
    const lost = [...spec.components.values()].filter(({ type, unavailable }) => type === "record" && !unavailable)
      .flatMap((record) => {
        const links = unwiredLinks(record, wired);
        return links.size === 0 ? [] : connect(simulation, ioc, record.name, links).map((pv) => ({ record, pv }));
      });
    if (lost.length === 0) return;
    const [{ record, pv }] = lost;
    const others = [...new Set(lost.map(({ pv }) => pv))].slice(1);
    ioc.warn(
      `${record.name} links to ${pv}, which is not served${others.length > 0 ? `; nor are ${listNames(others)}` : ""}`,
      record.at,
    );
  });
}
