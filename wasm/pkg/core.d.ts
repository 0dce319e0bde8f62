/* tslint:disable */
/* eslint-disable */

export enum DefectKind {
    Hot = 0,
    Dead = 1,
    /**
     * Reads its value when the pixel exceeds half the maximum of the frame so far, as in BEC.
     */
    Fluctuating = 2,
}

export enum Derived {
    Fwhm = 0,
    Height = 1,
    Position = 2,
    Midpoint = 3,
    Gamma = 4,
}

export enum Form {
    Linear = 0,
    Atan = 1,
    Erf = 2,
    Logistic = 3,
    Bose = 4,
    Maxwell = 5,
    Fermi = 6,
}

export enum NoiseKind {
    None = 0,
    Poisson = 1,
    Normal = 2,
    Uniform = 3,
    UniformInteger = 4,
}

export enum PixelType {
    Uint8 = 0,
    Int8 = 1,
    Uint16 = 2,
    Int16 = 3,
    Uint32 = 4,
    Int32 = 5,
    Float32 = 6,
    Float64 = 7,
}

/**
 * Each takes its parameters in the order of its row in `src/numeric/models.ts`.
 */
export enum Shape {
    Polynomial = 0,
    Exponential = 1,
    PowerLaw = 2,
    Sine = 3,
    Gaussian = 4,
    Lorentzian = 5,
    SplitLorentzian = 6,
    Voigt = 7,
    PseudoVoigt = 8,
    SkewedGaussian = 9,
    SkewedVoigt = 10,
    ExponentialGaussian = 11,
    Moffat = 12,
    Pearson7 = 13,
    Pearson4 = 14,
    StudentsT = 15,
    BreitWigner = 16,
    Lognormal = 17,
    DampedOscillator = 18,
    DampedHarmonicOscillator = 19,
    Doniach = 20,
    Step = 21,
    Rectangle = 22,
    ThermalDistribution = 23,
    Bose = 24,
    Fermi = 25,
}

/**
 * Casts doubles in the exchange buffer, and returns the address of the pixels.
 */
export function cast_row(pixel_type: PixelType, count: number): number;

/**
 * What a pixel of that type would hold.
 */
export function cast_value(pixel_type: PixelType, value: number): number;

export function curve_at(shape: Shape, form: Form, x: number): number;

export function curve_derived(shape: Shape, which: Derived): number;

/**
 * Replaces each x that follows the parameters by the curve's value there.
 */
export function curve_over(shape: Shape, form: Form, count: number): void;

/**
 * How many places of the exchange buffer the parameters take.
 */
export function curve_param_count(): number;

/**
 * Where the doubles are that array calls read and write. It never moves.
 */
export function exchange_address(): number;

export function exchange_length(): number;

export function fill_normal(key0: number, key1: number, first_draw: number, count: number): void;

export function fill_uniform(key0: number, key1: number, first_draw: number, count: number): void;

/**
 * Starts an evenly lit frame without noise, read out whole.
 */
export function frame_begin(pixel_type: PixelType, width: number, height: number, dx: number, dy: number, peak: number, background: number): void;

export function frame_defect(row: number, column: number, kind: DefectKind, value: number): void;

/**
 * What `frame_settle` needs to know of the rows made so far.
 */
export function frame_maximum(): number;

/**
 * Uses the key and draw number of `frame_noise`, so it comes after that.
 */
export function frame_negatives(count: number, min: number, max: number): void;

export function frame_noise(kind: NoiseKind, width: number, key0: number, key1: number, draw: number): void;

export function frame_readout(x: number, y: number, columns: number, rows: number, x_binning: number, y_binning: number): void;

/**
 * Makes rows of the output, and returns their address.
 */
export function frame_rows(first: number, count: number): number;

/**
 * Decides the fluctuating pixels, given the greatest `frame_maximum` of all who made rows.
 * Returns how many rows must be made again.
 */
export function frame_settle(maximum: number): number;

export function frame_spot(x: number, y: number, xx: number, xy: number, yx: number, yy: number, peak_in_frame: boolean): void;

export function frame_stale_row(index: number): number;

export function frame_x_window(from: number, to: number): void;

export function frame_y_window(from: number, to: number): void;

/**
 * Replaces the seven coefficients at the start of the exchange buffer by cp/R, h/RT and s/R.
 */
export function nasa7_at(temperature: number): void;

export function noisy_reading(kind: NoiseKind, width: number, key0: number, key1: number, draw: number, mean: number): number;

/**
 * Replaces means in the exchange buffer by readings: those of a frame's first row, from column `first` on.
 */
export function noisy_row(kind: NoiseKind, width: number, key0: number, key1: number, draw: number, first: number, count: number): void;

/**
 * Moments must come in rising order.
 */
export function schedule_add_moment(time: number): void;

export function schedule_add_range(start: number, stop: number, every: number): void;

export function schedule_clear(): void;

export function schedule_next(time: number): number;

export function schedule_previous(time: number): number;

/**
 * Leaves the key's two words in the exchange buffer.
 */
export function stream_key(seed: number, name: string): void;

export type InitInput = RequestInfo | URL | Response | BufferSource | WebAssembly.Module;

export interface InitOutput {
    readonly memory: WebAssembly.Memory;
    readonly cast_row: (a: number, b: number) => number;
    readonly cast_value: (a: number, b: number) => number;
    readonly curve_at: (a: number, b: number, c: number) => number;
    readonly curve_derived: (a: number, b: number) => number;
    readonly curve_over: (a: number, b: number, c: number) => void;
    readonly curve_param_count: () => number;
    readonly exchange_address: () => number;
    readonly exchange_length: () => number;
    readonly fill_normal: (a: number, b: number, c: number, d: number) => void;
    readonly fill_uniform: (a: number, b: number, c: number, d: number) => void;
    readonly frame_begin: (a: number, b: number, c: number, d: number, e: number, f: number, g: number) => void;
    readonly frame_defect: (a: number, b: number, c: number, d: number) => void;
    readonly frame_maximum: () => number;
    readonly frame_negatives: (a: number, b: number, c: number) => void;
    readonly frame_noise: (a: number, b: number, c: number, d: number, e: number) => void;
    readonly frame_readout: (a: number, b: number, c: number, d: number, e: number, f: number) => void;
    readonly frame_rows: (a: number, b: number) => number;
    readonly frame_settle: (a: number) => number;
    readonly frame_spot: (a: number, b: number, c: number, d: number, e: number, f: number, g: number) => void;
    readonly frame_stale_row: (a: number) => number;
    readonly frame_x_window: (a: number, b: number) => void;
    readonly frame_y_window: (a: number, b: number) => void;
    readonly nasa7_at: (a: number) => void;
    readonly noisy_reading: (a: number, b: number, c: number, d: number, e: number, f: number) => number;
    readonly noisy_row: (a: number, b: number, c: number, d: number, e: number, f: number, g: number) => void;
    readonly schedule_add_moment: (a: number) => void;
    readonly schedule_add_range: (a: number, b: number, c: number) => void;
    readonly schedule_clear: () => void;
    readonly schedule_next: (a: number) => number;
    readonly schedule_previous: (a: number) => number;
    readonly stream_key: (a: number, b: number, c: number) => void;
    readonly __wbindgen_externrefs: WebAssembly.Table;
    readonly __wbindgen_export: (a: number, b: number) => number;
    readonly __wbindgen_export2: (a: number, b: number, c: number, d: number) => number;
    readonly __wbindgen_export3: (a: number, b: number, c: number) => void;
    readonly __wbindgen_start: () => void;
}

export type SyncInitInput = BufferSource | WebAssembly.Module;

/**
 * Instantiates the given `module`, which can either be bytes or
 * a precompiled `WebAssembly.Module`.
 *
 * @param {{ module: SyncInitInput }} module - Passing `SyncInitInput` directly is deprecated.
 *
 * @returns {InitOutput}
 */
export function initSync(module: { module: SyncInitInput } | SyncInitInput): InitOutput;

/**
 * If `module_or_path` is {RequestInfo} or {URL}, makes a request and
 * for everything else, calls `WebAssembly.instantiate` directly.
 *
 * @param {{ module_or_path: InitInput | Promise<InitInput> }} module_or_path - Passing `InitInput` directly is deprecated.
 *
 * @returns {Promise<InitOutput>}
 */
export default function __wbg_init (module_or_path?: { module_or_path: InitInput | Promise<InitInput> } | InitInput | Promise<InitInput>): Promise<InitOutput>;
