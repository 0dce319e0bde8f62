import type { SeriesEvent } from "../../../devices/mod.ts";
import type { Frame } from "../../../signals/mod.ts";
import { pixelsOf } from "../../../storage/mod.ts";
import { simplonKeys, typed } from "../../simplon_keys.ts";
import type { DeviceSignals } from "../../tables/device_signals.ts";
import type { PushSocket } from "../push_socket.ts";

const CONFIG = "detector/config/";

/** Pushes each series that the detector is armed to stream in this format. */
export async function streamSeries(
  format: "legacy" | "cbor",
  signals: DeviceSignals,
  socket: PushSocket,
): Promise<void> {
  const { encode } = await (format === "cbor" ? import("./cbor_stream.ts") : import("./legacy_stream.ts"));
  const keys = [...simplonKeys(signals)].filter(([path]) =>
    /^detector\/config\/(?!flatfield$|pixel_mask$)\w+$/.test(path)
  );
  const pixels = (image: Frame): Uint16Array => pixelsOf(image) as Uint16Array;
  signals.get("events").subscribe((events) => {
    for (const event of (events as { latest: SeriesEvent[] }).latest) {
      const { settings } = event;
      if (settings.stream_format !== format || settings.stream_mode !== "enabled") continue;
      const config = (): Record<string, unknown> =>
        Object.fromEntries(
          keys.map(([path, signal]) => [path.slice(CONFIG.length), typed(signal, settings[signal.name])]),
        );
      socket.push({ parts: () => encode(event, config, pixels) });
    }
  });
}
