import type { Device, SignalDeclaration } from "../../../kernel/mod.ts";
import { z } from "../../../spec/mod.ts";

/** Kα₁ lines in eV. */
// deno-fmt-ignore
const K_ALPHA: Readonly<Record<string, number>> = {
  Li: 54.3, Be: 108.5, B: 183.3, C: 277, N: 392.4, O: 524.9, F: 676.8, Ne: 848.6, Na: 1040.98, Mg: 1253.6, Al: 1486.7,
  Si: 1739.98, P: 2013.7, S: 2307.84, Cl: 2622.39, Ar: 2957.7, K: 3313.8, Ca: 3691.68, Sc: 4090.6, Ti: 4510.84,
  V: 4952.2, Cr: 5414.72, Mn: 5898.75, Fe: 6403.84, Co: 6930.32, Ni: 7478.15, Cu: 8047.78, Zn: 8638.86,
};
/** Planck's constant times the speed of light, in eV Å. */
const HC = 12398.42;

const [float, text, flag] = [z.number(), z.string(), z.boolean()];
const [positive, count, some] = [z.number().positive(), z.int().min(0), z.int().min(1)];
const texts = z.array(text);
const enabled = z.enum(["enabled", "disabled"]);

type Group = readonly [schema: z.ZodType, defaults: Readonly<Record<string, unknown>>];

const zeros = (...names: string[]): Record<string, number> => Object.fromEntries(names.map((name) => [name, 0]));
const AXES = ["chi", "kappa", "omega", "phi", "two_theta"].flatMap((axis) => [`${axis}_start`, `${axis}_increment`]);

// The names are those of the SIMPLON API, with `stream_`, `monitor_` or `filewriter_` before those of these modules.
// deno-fmt-ignore
const WRITABLE: readonly Group[] = [
  [float, {
    ...zeros("beam_center_x", "beam_center_y", "total_flux", "trigger_start_delay", ...AXES), detector_distance: 2,
    frame_period: 0.12, incident_energy: 13458, threshold_energy: 4020.5, threshold_1_energy: 6729,
    threshold_2_energy: 18841,
  }],
  [positive, { count_time: 0.1, frame_time: 0.12, photon_energy: 6930.32, wavelength: 1 }],
  [some, { nexpi: 1, nimages: 1, ntrigger: 1 }],
  [count, { ntriggers_skipped: 0, monitor_buffer_size: 512, filewriter_nimages_per_file: 1, filewriter_image_nr_start: 0 }],
  [flag, {
    auto_summation: true, countrate_correction_applied: true, fast_arm: false, flatfield_correction_applied: true,
    mask_to_zero: false, pixel_mask_applied: false, virtual_pixel_correction_applied: true, monitor_discard_new: false,
    filewriter_compression_enabled: false,
  }],
  [text, {
    instrument_name: "", sample_name: "", source_name: "", stream_header_appendix: "", stream_image_appendix: "",
    filewriter_name_pattern: "test.h5",
  }],
  [enabled, {
    threshold_1_mode: "enabled", threshold_2_mode: "enabled", threshold_difference_mode: "disabled",
    stream_mode: "enabled", monitor_mode: "enabled", filewriter_mode: "enabled",
  }],
  [z.enum(["lz4", "bslz4", "none"]), { compression: "bslz4" }],
  [z.enum(["normal", "retrigger"]), { counting_mode: "normal" }],
  [z.enum(Object.keys(K_ALPHA)), { element: "Co" }],
  [z.enum(["single", "double"]), { extg_mode: "double" }],
  [z.enum(["disabled", "4M-L", "4M-R"]), { roi_mode: "disabled" }],
  [z.enum(["eies", "exte", "extg", "exts", "inte", "ints"]), { trigger_mode: "exts" }],
  [z.enum(["legacy", "cbor"]), { stream_format: "legacy" }],
  [z.enum(["none", "basic", "all"]), { stream_header_detail: "basic" }],
  [z.array(z.array(float)), { flatfield: [[]] }],
  [z.array(z.array(count)), { pixel_mask: [[]] }],
];

// deno-fmt-ignore
const READ_ONLY: readonly Group[] = [
  [float, {
    detector_readout_time: 0.01, frame_count_time: 0.01, sensor_thickness: 0.01, x_pixel_size: 0.01, y_pixel_size: 0.01,
    temperature: 24.5, humidity: 0.2, dcu_buffer_free: 0.5,
  }],
  [count, {
    ...zeros("x_pixels_in_detector", "y_pixels_in_detector", "stream_dropped", "monitor_buffer_free", "monitor_dropped"),
    ...zeros(...["", "threshold_1_", "threshold_2_", "threshold_difference_"].map((of) => `${of}number_of_excluded_pixels`)),
    bit_depth_image: 16, bit_depth_readout: 16, countrate_correction_count_cutoff: 1000,
    threshold_difference_lower_threshold: 1, threshold_difference_upper_threshold: 2, monitor_buffer_fill_level: 2,
  }],
  [text, {
    data_collection_date: "2021-09-30T16:30:00.000-01:00", description: "Simulated Eiger X 16M Detector",
    detector_number: "EIGERSIM001", eiger_fw_version: "1.8.0", incident_particle_type: "photons",
    sensor_material: "Silicon", software_version: "0.1.0", series_unique_id: "01HBV3JPF9T4ZDPADX6EMK6XMZ",
    filewriter_state: "ready",
  }],
  [z.array(float), { detector_translation: [0, 0, 0] }],
  [texts, { error: [], stream_error: [], monitor_error: [], filewriter_error: [], filewriter_files: [] }],
  [z.enum(["na", "idle", "ready", "acquire", "configure", "initialize", "error"]), { state: "na" }],
  [z.enum(["up", "down"]), { link_0: "up", link_1: "up" }],
  [z.enum(["disabled", "ready", "acquire", "error"]), { stream_state: "ready" }],
  [z.enum(["normal", "overflow"]), { monitor_state: "normal" }],
];

/** Every setting and status value. Those that the simulation acts on are spelled out. */
export type Settings =
  & Record<string, unknown>
  & Record<"count_time" | "frame_time" | "detector_readout_time" | "photon_energy", number>
  & Record<"nimages" | "ntrigger" | "stream_dropped", number>;

export function defaultSettings(): Settings {
  return Object.assign({}, ...[...WRITABLE, ...READ_ONLY].map(([, defaults]) => defaults));
}

/** The settings that change along with one. */
function followers(name: string, value: unknown, settings: Settings): Partial<Settings> {
  const at = (energy: number) => ({ photon_energy: energy, wavelength: HC / energy, threshold_energy: energy / 2 });
  if (name === "count_time") return { frame_time: Number(value) + settings.detector_readout_time };
  if (name === "element") return at(K_ALPHA[String(value)]);
  if (name === "photon_energy") return { ...at(Number(value)), element: "" };
  return name === "wavelength" ? { ...at(HC / Number(value)), element: "" } : {};
}

type Signals = Record<string, SignalDeclaration<Device<unknown, { settings: Settings }, unknown, unknown>>>;

export function settingSignals(): Signals {
  const signals: Signals = {};
  for (const group of [...WRITABLE, ...READ_ONLY]) {
    for (const name of Object.keys(group[1])) {
      const write: Signals[string]["write"] = ({ state: { settings } }, value: unknown) =>
        void Object.assign(settings, followers(name, value, settings), { [name]: value });
      signals[name] = {
        schema: group[0],
        description: "As in the SIMPLON API.",
        read: ({ state }) => state.settings[name],
        write: WRITABLE.includes(group) ? write : undefined,
      };
    }
  }
  return signals;
}
