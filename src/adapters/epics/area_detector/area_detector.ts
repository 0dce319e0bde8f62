import { sizeOfShape } from "../../../numeric/mod.ts";
import type { Frame } from "../../../signals/mod.ts";
import type { Simulation } from "../../../simulation/mod.ts";
import { describeFailure, type EpicsSpec, NS_PER_SECOND, suggest, toFieldValue } from "../../../spec/mod.ts";
import type { Entry } from "../directory.ts";
import { Publisher } from "../publisher.ts";
import { BufferPlugin } from "./buffer_plugin.ts";
import { Driver } from "./driver.ts";
import { HdfPlugin, type Surroundings } from "./hdf_plugin.ts";
import { ImagePlugin } from "./image_plugin.ts";
import { Plugin } from "./plugin.ts";
import type { Pipeline, Port } from "./port.ts";
import { TRIGGER_MODES } from "./tables.ts";

/** ophyd-async looks an Aravis camera's dead time up by its model, and this is the one with the least. */
const MODELS = { sim: "Basic simulator", aravis: "Manta G-609" };

/** A camera as a driver with its plugins. */
export class AreaDetector {
  readonly #device: string;
  readonly #driver: EpicsSpec["driver"];
  readonly #hdf: HdfPlugin;
  readonly #bySuffix: ReadonlyMap<string, Port>;
  /** Clients that have shown themselves to be classic ophyd, which alone asks a plugin for its type as it connects. */
  readonly #classic = new WeakSet<object>();

  /** `epoch` is virtual time 0, in seconds since 1990. */
  constructor(simulation: Simulation, device: string, surroundings: Surroundings, epoch: number) {
    const signals = simulation.signals.of(device);
    const image = signals.get("image")!;
    const { params, epics } = image.component.spec;
    const ports = new Map<string, Port>();
    const pipeline: Pipeline = {
      ports,
      publisher: new Publisher(simulation, image),
      sample: () => image.read() as Frame,
      emit: (from, array) => ports.forEach((port) => port instanceof Plugin && port.offer(from, array)),
      warn: surroundings.warn,
    };
    const driver = new Driver(signals, pipeline, () => epoch + simulation.kernel.time / NS_PER_SECOND);
    const pixels = Math.max(
      Number(params.width) * Number(params.height),
      sizeOfShape(pipeline.sample().shape),
    );
    const { cam = "cam1:", hdf = "HDF1:", image: viewer = "image1:", buffer = "CB1:" } = epics?.suffixes ?? {};
    this.#device = device;
    this.#driver = epics?.driver;
    this.#hdf = new HdfPlugin(pipeline, surroundings);
    this.#bySuffix = new Map<string, Port>([
      [cam, driver],
      [hdf, this.#hdf],
      [viewer, new ImagePlugin(pipeline, pixels)],
      [buffer, new BufferPlugin(pipeline)],
    ]);
    for (const port of this.#bySuffix.values()) ports.set(port.name, port);
    driver.set("Model", MODELS[this.#driver ?? "aravis"]);
    driver.set("SerialNumber", device);
    for (const [pv, value] of Object.entries(epics?.fields ?? {})) {
      try {
        this.#preset(pv, value);
      } catch (thrown) {
        surroundings.warn(`${device}.epics.fields.${pv} has no effect: ${describeFailure(thrown)}`);
      }
    }
  }

  /** Its records, by what follows the detector's prefix in their names. */
  *entries(): Generator<[suffix: string, Entry]> {
    for (const [suffix, port] of this.#bySuffix) {
      for (const pv of port.pvs.keys()) yield [suffix + pv, this.#entry(port, pv)];
    }
  }

  close(): void {
    this.#hdf.close();
  }

  #entry(port: Port, pv: string): Entry {
    if (pv.startsWith("TriggerMode")) return this.#triggerMode(port, pv);
    const entry: Entry = { device: this.#device, make: (name) => port.record(name, pv) };
    return pv === "PluginType_RBV" ? { ...entry, forClient: (client) => void this.#classic.add(client) } : entry;
  }

  /** The one PV on which the two drivers differ. Each library insists on its own driver's words for the two choices. */
  #triggerMode(port: Port, pv: string): Entry {
    const as = (driver: keyof typeof TRIGGER_MODES): Entry => ({
      device: this.#device,
      make: (name) => port.record(name, pv, TRIGGER_MODES[driver]),
    });
    const sim = as("sim");
    return this.#driver
      ? as(this.#driver)
      : { ...as("aravis"), forClient: (client) => this.#classic.has(client) ? sim : undefined };
  }

  #preset(name: string, given: number | string): void {
    const [suffix, port] =
      [...this.#bySuffix].find(([suffix, port]) =>
        name.startsWith(suffix) && port.pvs.has(name.slice(suffix.length))
      ) ?? [];
    if (!port) {
      throw new Error(`there is no such PV. ${suggest(name, Array.from(this.entries(), ([name]) => name), "PVs")}`);
    }
    const pv = name.slice(suffix!.length);
    const definition = port.pvs.get(pv)!;
    const value = definition.size ? String(given) : toFieldValue(definition, given);
    if (value === undefined) throw new Error(`it cannot be "${given}"`);
    port.put(pv, value);
  }
}
