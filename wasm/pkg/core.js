/* @ts-self-types="./core.d.ts" */

/**
 * @enum {0 | 1 | 2}
 */
export const DefectKind = Object.freeze({
    Hot: 0, "0": "Hot",
    Dead: 1, "1": "Dead",
    /**
     * Reads its value when the pixel exceeds half the maximum of the frame so far, as in BEC.
     */
    Fluctuating: 2, "2": "Fluctuating",
});

/**
 * @enum {0 | 1 | 2 | 3 | 4}
 */
export const Derived = Object.freeze({
    Fwhm: 0, "0": "Fwhm",
    Height: 1, "1": "Height",
    Position: 2, "2": "Position",
    Midpoint: 3, "3": "Midpoint",
    Gamma: 4, "4": "Gamma",
});

/**
 * @enum {0 | 1 | 2 | 3 | 4 | 5 | 6}
 */
export const Form = Object.freeze({
    Linear: 0, "0": "Linear",
    Atan: 1, "1": "Atan",
    Erf: 2, "2": "Erf",
    Logistic: 3, "3": "Logistic",
    Bose: 4, "4": "Bose",
    Maxwell: 5, "5": "Maxwell",
    Fermi: 6, "6": "Fermi",
});

/**
 * @enum {0 | 1 | 2 | 3 | 4}
 */
export const NoiseKind = Object.freeze({
    None: 0, "0": "None",
    Poisson: 1, "1": "Poisson",
    Normal: 2, "2": "Normal",
    Uniform: 3, "3": "Uniform",
    UniformInteger: 4, "4": "UniformInteger",
});

/**
 * @enum {0 | 1 | 2 | 3 | 4 | 5 | 6 | 7}
 */
export const PixelType = Object.freeze({
    Uint8: 0, "0": "Uint8",
    Int8: 1, "1": "Int8",
    Uint16: 2, "2": "Uint16",
    Int16: 3, "3": "Int16",
    Uint32: 4, "4": "Uint32",
    Int32: 5, "5": "Int32",
    Float32: 6, "6": "Float32",
    Float64: 7, "7": "Float64",
});

/**
 * Each takes its parameters in the order of its row in `src/numeric/models.ts`.
 * @enum {0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15 | 16 | 17 | 18 | 19 | 20 | 21 | 22 | 23 | 24 | 25}
 */
export const Shape = Object.freeze({
    Polynomial: 0, "0": "Polynomial",
    Exponential: 1, "1": "Exponential",
    PowerLaw: 2, "2": "PowerLaw",
    Sine: 3, "3": "Sine",
    Gaussian: 4, "4": "Gaussian",
    Lorentzian: 5, "5": "Lorentzian",
    SplitLorentzian: 6, "6": "SplitLorentzian",
    Voigt: 7, "7": "Voigt",
    PseudoVoigt: 8, "8": "PseudoVoigt",
    SkewedGaussian: 9, "9": "SkewedGaussian",
    SkewedVoigt: 10, "10": "SkewedVoigt",
    ExponentialGaussian: 11, "11": "ExponentialGaussian",
    Moffat: 12, "12": "Moffat",
    Pearson7: 13, "13": "Pearson7",
    Pearson4: 14, "14": "Pearson4",
    StudentsT: 15, "15": "StudentsT",
    BreitWigner: 16, "16": "BreitWigner",
    Lognormal: 17, "17": "Lognormal",
    DampedOscillator: 18, "18": "DampedOscillator",
    DampedHarmonicOscillator: 19, "19": "DampedHarmonicOscillator",
    Doniach: 20, "20": "Doniach",
    Step: 21, "21": "Step",
    Rectangle: 22, "22": "Rectangle",
    ThermalDistribution: 23, "23": "ThermalDistribution",
    Bose: 24, "24": "Bose",
    Fermi: 25, "25": "Fermi",
});

/**
 * Casts doubles in the exchange buffer, and returns the address of the pixels.
 * @param {PixelType} pixel_type
 * @param {number} count
 * @returns {number}
 */
export function cast_row(pixel_type, count) {
    const ret = wasm.cast_row(pixel_type, count);
    return ret >>> 0;
}

/**
 * What a pixel of that type would hold.
 * @param {PixelType} pixel_type
 * @param {number} value
 * @returns {number}
 */
export function cast_value(pixel_type, value) {
    const ret = wasm.cast_value(pixel_type, value);
    return ret;
}

/**
 * @param {Shape} shape
 * @param {Form} form
 * @param {number} x
 * @returns {number}
 */
export function curve_at(shape, form, x) {
    const ret = wasm.curve_at(shape, form, x);
    return ret;
}

/**
 * @param {Shape} shape
 * @param {Derived} which
 * @returns {number}
 */
export function curve_derived(shape, which) {
    const ret = wasm.curve_derived(shape, which);
    return ret;
}

/**
 * Replaces each x that follows the parameters by the curve's value there.
 * @param {Shape} shape
 * @param {Form} form
 * @param {number} count
 */
export function curve_over(shape, form, count) {
    wasm.curve_over(shape, form, count);
}

/**
 * How many places of the exchange buffer the parameters take.
 * @returns {number}
 */
export function curve_param_count() {
    const ret = wasm.curve_param_count();
    return ret >>> 0;
}

/**
 * Where the doubles are that array calls read and write. It never moves.
 * @returns {number}
 */
export function exchange_address() {
    const ret = wasm.exchange_address();
    return ret >>> 0;
}

/**
 * @returns {number}
 */
export function exchange_length() {
    const ret = wasm.exchange_length();
    return ret >>> 0;
}

/**
 * @param {number} key0
 * @param {number} key1
 * @param {number} first_draw
 * @param {number} count
 */
export function fill_normal(key0, key1, first_draw, count) {
    wasm.fill_normal(key0, key1, first_draw, count);
}

/**
 * @param {number} key0
 * @param {number} key1
 * @param {number} first_draw
 * @param {number} count
 */
export function fill_uniform(key0, key1, first_draw, count) {
    wasm.fill_uniform(key0, key1, first_draw, count);
}

/**
 * Starts an evenly lit frame without noise, read out whole.
 * @param {PixelType} pixel_type
 * @param {number} width
 * @param {number} height
 * @param {number} dx
 * @param {number} dy
 * @param {number} peak
 * @param {number} background
 */
export function frame_begin(pixel_type, width, height, dx, dy, peak, background) {
    wasm.frame_begin(pixel_type, width, height, dx, dy, peak, background);
}

/**
 * @param {number} row
 * @param {number} column
 * @param {DefectKind} kind
 * @param {number} value
 */
export function frame_defect(row, column, kind, value) {
    wasm.frame_defect(row, column, kind, value);
}

/**
 * What `frame_settle` needs to know of the rows made so far.
 * @returns {number}
 */
export function frame_maximum() {
    const ret = wasm.frame_maximum();
    return ret;
}

/**
 * Uses the key and draw number of `frame_noise`, so it comes after that.
 * @param {number} count
 * @param {number} min
 * @param {number} max
 */
export function frame_negatives(count, min, max) {
    wasm.frame_negatives(count, min, max);
}

/**
 * @param {NoiseKind} kind
 * @param {number} width
 * @param {number} key0
 * @param {number} key1
 * @param {number} draw
 */
export function frame_noise(kind, width, key0, key1, draw) {
    wasm.frame_noise(kind, width, key0, key1, draw);
}

/**
 * @param {number} x
 * @param {number} y
 * @param {number} columns
 * @param {number} rows
 * @param {number} x_binning
 * @param {number} y_binning
 */
export function frame_readout(x, y, columns, rows, x_binning, y_binning) {
    wasm.frame_readout(x, y, columns, rows, x_binning, y_binning);
}

/**
 * Makes rows of the output, and returns their address.
 * @param {number} first
 * @param {number} count
 * @returns {number}
 */
export function frame_rows(first, count) {
    const ret = wasm.frame_rows(first, count);
    return ret >>> 0;
}

/**
 * Decides the fluctuating pixels, given the greatest `frame_maximum` of all who made rows.
 * Returns how many rows must be made again.
 * @param {number} maximum
 * @returns {number}
 */
export function frame_settle(maximum) {
    const ret = wasm.frame_settle(maximum);
    return ret >>> 0;
}

/**
 * @param {number} x
 * @param {number} y
 * @param {number} xx
 * @param {number} xy
 * @param {number} yx
 * @param {number} yy
 * @param {boolean} peak_in_frame
 */
export function frame_spot(x, y, xx, xy, yx, yy, peak_in_frame) {
    wasm.frame_spot(x, y, xx, xy, yx, yy, peak_in_frame);
}

/**
 * @param {number} index
 * @returns {number}
 */
export function frame_stale_row(index) {
    const ret = wasm.frame_stale_row(index);
    return ret >>> 0;
}

/**
 * @param {number} from
 * @param {number} to
 */
export function frame_x_window(from, to) {
    wasm.frame_x_window(from, to);
}

/**
 * @param {number} from
 * @param {number} to
 */
export function frame_y_window(from, to) {
    wasm.frame_y_window(from, to);
}

/**
 * Replaces the seven coefficients at the start of the exchange buffer by cp/R, h/RT and s/R.
 * @param {number} temperature
 */
export function nasa7_at(temperature) {
    wasm.nasa7_at(temperature);
}

/**
 * @param {NoiseKind} kind
 * @param {number} width
 * @param {number} key0
 * @param {number} key1
 * @param {number} draw
 * @param {number} mean
 * @returns {number}
 */
export function noisy_reading(kind, width, key0, key1, draw, mean) {
    const ret = wasm.noisy_reading(kind, width, key0, key1, draw, mean);
    return ret;
}

/**
 * Replaces means in the exchange buffer by readings: those of a frame's first row, from column `first` on.
 * @param {NoiseKind} kind
 * @param {number} width
 * @param {number} key0
 * @param {number} key1
 * @param {number} draw
 * @param {number} first
 * @param {number} count
 */
export function noisy_row(kind, width, key0, key1, draw, first, count) {
    wasm.noisy_row(kind, width, key0, key1, draw, first, count);
}

/**
 * Moments must come in rising order.
 * @param {number} time
 */
export function schedule_add_moment(time) {
    wasm.schedule_add_moment(time);
}

/**
 * @param {number} start
 * @param {number} stop
 * @param {number} every
 */
export function schedule_add_range(start, stop, every) {
    wasm.schedule_add_range(start, stop, every);
}

export function schedule_clear() {
    wasm.schedule_clear();
}

/**
 * @param {number} time
 * @returns {number}
 */
export function schedule_next(time) {
    const ret = wasm.schedule_next(time);
    return ret;
}

/**
 * @param {number} time
 * @returns {number}
 */
export function schedule_previous(time) {
    const ret = wasm.schedule_previous(time);
    return ret;
}

/**
 * Leaves the key's two words in the exchange buffer.
 * @param {number} seed
 * @param {string} name
 */
export function stream_key(seed, name) {
    const val2 = +seed;
    const ptr0 = passStringToWasm0(name, wasm.__wbindgen_export, wasm.__wbindgen_export2);
    const len0 = WASM_VECTOR_LEN;
    wasm.stream_key(val2, ptr0, len0);
}
function __wbg_get_imports() {
    const import0 = {
        __proto__: null,
        __wbg___wbindgen_throw_4c88d8bf264fd984: function(arg0, arg1) {
            throw new Error(getStringFromWasm0(arg0, arg1));
        },
        __wbindgen_init_externref_table: function() {
            const table = wasm.__wbindgen_externrefs;
            table.set(0, undefined);
            table.set(1024, undefined);
            table.set(1025, null);
            table.set(1026, true);
            table.set(1027, false);
        },
    };
    return {
        __proto__: null,
        "./core_bg.js": import0,
    };
}

function getStringFromWasm0(ptr, len) {
    ptr = ptr >>> 0;
    return decodeText(getUint8ArrayMemory0().subarray(ptr, ptr + len));
}

let cachedUint8ArrayMemory0 = null;
function getUint8ArrayMemory0() {
    if (cachedUint8ArrayMemory0 === null || cachedUint8ArrayMemory0.byteLength === 0) {
        cachedUint8ArrayMemory0 = new Uint8Array(wasm.memory.buffer);
    }
    return cachedUint8ArrayMemory0;
}

function passStringToWasm0(arg, malloc, realloc) {
    if (realloc === undefined) {
        const buf = cachedTextEncoder.encode(arg);
        const ptr = malloc(buf.length, 1) >>> 0;
        getUint8ArrayMemory0().subarray(ptr, ptr + buf.length).set(buf);
        WASM_VECTOR_LEN = buf.length;
        return ptr;
    }

    let len = arg.length;
    let ptr = malloc(len, 1) >>> 0;

    const mem = getUint8ArrayMemory0();

    let offset = 0;

    for (; offset < len; offset++) {
        const code = arg.charCodeAt(offset);
        if (code > 0x7F) break;
        mem[ptr + offset] = code;
    }
    if (offset !== len) {
        if (offset !== 0) {
            arg = arg.slice(offset);
        }
        ptr = realloc(ptr, len, len = offset + arg.length * 3, 1) >>> 0;
        const view = getUint8ArrayMemory0().subarray(ptr + offset, ptr + len);
        const ret = cachedTextEncoder.encodeInto(arg, view);

        offset += ret.written;
        ptr = realloc(ptr, len, offset, 1) >>> 0;
    }

    WASM_VECTOR_LEN = offset;
    return ptr;
}

let cachedTextDecoder = new TextDecoder('utf-8', { ignoreBOM: true });
cachedTextDecoder.decode();
const MAX_SAFARI_DECODE_BYTES = 2146435072;
let numBytesDecoded = 0;
function decodeText(bytes) {
    numBytesDecoded += bytes.length;
    if (numBytesDecoded >= MAX_SAFARI_DECODE_BYTES) {
        cachedTextDecoder = new TextDecoder('utf-8', { ignoreBOM: true });
        cachedTextDecoder.decode();
        numBytesDecoded = bytes.length;
    }
    return cachedTextDecoder.decode(bytes);
}

const cachedTextEncoder = new TextEncoder();

if (!('encodeInto' in cachedTextEncoder)) {
    cachedTextEncoder.encodeInto = function (arg, view) {
        const buf = cachedTextEncoder.encode(arg);
        view.set(buf);
        return {
            read: arg.length,
            written: buf.length
        };
    };
}

let WASM_VECTOR_LEN = 0;

let wasmModule, wasmInstance, wasm;
function __wbg_finalize_init(instance, module) {
    wasmInstance = instance;
    wasm = instance.exports;
    wasmModule = module;
    cachedUint8ArrayMemory0 = null;
    wasm.__wbindgen_start();
    return wasm;
}

async function __wbg_load(module, imports) {
    if (typeof Response === 'function' && module instanceof Response) {
        if (!module.ok) {
            throw new Error(`failed to fetch Wasm: ${module.status} ${module.statusText} fetching '${module.url}'`);
        }

        if (typeof WebAssembly.instantiateStreaming === 'function') {
            try {
                return await WebAssembly.instantiateStreaming(module, imports);
            } catch (e) {
                const validResponse = expectedResponseType(module.type);

                if (validResponse && module.headers.get('Content-Type') !== 'application/wasm') {
                    console.warn("`WebAssembly.instantiateStreaming` failed because your server does not serve Wasm with `application/wasm` MIME type. Falling back to `WebAssembly.instantiate` which is slower. Original error:\n", e);

                } else { throw e; }
            }
        }

        const bytes = await module.arrayBuffer();
        return await WebAssembly.instantiate(bytes, imports);
    } else {
        const instance = await WebAssembly.instantiate(module, imports);

        if (instance instanceof WebAssembly.Instance) {
            return { instance, module };
        } else {
            return instance;
        }
    }

    function expectedResponseType(type) {
        switch (type) {
            case 'basic': case 'cors': case 'default': return true;
        }
        return false;
    }
}

function initSync(module) {
    if (wasm !== undefined) return wasm;


    if (module !== undefined) {
        if (Object.getPrototypeOf(module) === Object.prototype) {
            ({module} = module)
        } else {
            console.warn('using deprecated parameters for `initSync()`; pass a single object instead')
        }
    }

    const imports = __wbg_get_imports();
    if (!(module instanceof WebAssembly.Module)) {
        module = new WebAssembly.Module(module);
    }
    const instance = new WebAssembly.Instance(module, imports);
    return __wbg_finalize_init(instance, module);
}

let __wbg_init_promise;
async function __wbg_init(module_or_path) {
    if (wasm !== undefined) return wasm;
    if (__wbg_init_promise === undefined) {
        __wbg_init_promise = __wbg_init_once(module_or_path);
        __wbg_init_promise.catch(() => { __wbg_init_promise = undefined; });
    }
    return __wbg_init_promise;
}

async function __wbg_init_once(module_or_path) {

    if (module_or_path !== undefined) {
        if (Object.getPrototypeOf(module_or_path) === Object.prototype) {
            ({module_or_path} = module_or_path)
        } else {
            console.warn('using deprecated parameters for the initialization function; pass a single object instead')
        }
    }

    if (module_or_path === undefined) {
        module_or_path = new URL('core_bg.wasm', import.meta.url);
    }
    const imports = __wbg_get_imports();

    if (typeof module_or_path === 'string' || (typeof Request === 'function' && module_or_path instanceof Request) || (typeof URL === 'function' && module_or_path instanceof URL)) {
        module_or_path = fetch(module_or_path);
    }

    const { instance, module } = await __wbg_load(await module_or_path, imports);

    return __wbg_finalize_init(instance, module);
}

export { initSync, __wbg_init as default };
