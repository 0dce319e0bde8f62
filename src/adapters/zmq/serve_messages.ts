import { Buffer } from "node:buffer";
import { asBytes } from "../../numeric/mod.ts";
import type { PushTable } from "../../spec/mod.ts";
import { pixelsOf } from "../../storage/mod.ts";
import { reasonOf } from "../tables/act.ts";
import { Filler, MissingEntry, NO_ARGUMENTS } from "../tables/fill.ts";
import { pythonJson } from "../tables/python_text.ts";
import type { Bind, Service } from "../transport.ts";
import { type Message, PushSocket } from "./push_socket.ts";

/** A frame goes as its pixels, row after row, and all else as JSON. */
function messageOf(templates: readonly unknown[], filler: Filler): Message {
  const parts = templates.map((part) => filler.frame(part) ?? pythonJson(filler.value(part, NO_ARGUMENTS)));
  const sizes = parts.map((part) => typeof part === "string" ? part.length : "data" in part ? part.data.byteLength : 0);
  return {
    size: sizes.reduce((sum, size) => sum + size, 0),
    parts: () => parts.map((part) => typeof part === "string" ? Buffer.from(part) : asBytes(pixelsOf(part))),
  };
}

/** Pushes a message whenever the signal that it is `on` changes, and an Eiger's stream if that is the protocol. */
export async function serveMessages(table: PushTable, protocol: string | undefined, service: Service): Promise<Bind> {
  const socket = new PushSocket(table.queue, service);
  const filler = new Filler(service.signals);
  for (const { on, parts } of table.messages) {
    let warned = false;
    const warn = (thrown: unknown): void => {
      // An entry that nobody has written yet has nothing to say.
      if (thrown instanceof MissingEntry || warned) return;
      service.log(`warning: a message on ${on} could not be made: ${reasonOf(thrown)}`);
      warned = true;
    };
    const push = (): void => {
      try {
        socket.push(messageOf(parts, filler));
      } catch (thrown) {
        warn(thrown);
      }
    };
    service.signals.get(on).subscribe(push, warn);
  }
  if (protocol?.startsWith("eiger-")) {
    const { streamSeries } = await import("./eiger/stream_series.ts");
    await streamSeries(protocol === "eiger-cbor" ? "cbor" : "legacy", service.signals, socket);
  }
  return socket.bind;
}
