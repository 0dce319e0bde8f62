import type { DataType } from "../numeric/mod.ts";
import { z } from "../spec/mod.ts";
import type { Random } from "./random.ts";

/** Port names with the schema of what each carries. An input without a default must be wired. */
export type Ports = Readonly<Record<string, z.ZodType>>;

type Values<P extends Ports> = { -readonly [Name in keyof P]: z.output<P[Name]> };
type Plain = Record<string, unknown>;

/** One component, as its own code sees it, for the length of one call. Times are virtual nanoseconds. */
export interface Device<Params = Plain, State = Plain, Inputs = Plain, Outputs = Plain> {
  readonly params: Params;
  /** Plain data, and all that the device remembers. */
  readonly state: State;
  /** The latest value on each wire. */
  readonly inputs: Readonly<Inputs>;
  /** A port that an update leaves alone sends nothing. Send a new list or object, never a changed one. */
  readonly outputs: Outputs;
  readonly time: number;
  /** Since the previous update; 0 in the first. */
  readonly elapsed: number;
  readonly random: Random;
  /** Asks for an update, in place of any asked for before. A delay is nanoseconds, or text such as "100 ms". */
  readonly wakeIn: (delay: number | string) => void;
  /** The same at an absolute time. Infinity takes the request back. */
  readonly wakeAt: (time: number) => void;
}

/** A value that the world outside can read, and perhaps write. By default it is the state's field of the same name. */
export interface SignalDeclaration<D extends { readonly params: unknown } = Device> {
  readonly schema: z.ZodType;
  readonly description?: string;
  /** Writes go to the state's field. A signal with `write` is writable without this. */
  readonly writable?: boolean;
  /** Must change nothing, so that watching a run never alters it. */
  read?(device: D): unknown;
  /** Throws, before changing anything, to refuse the value. An update follows at the same virtual time. */
  write?(device: D, value: never): void;
  /** Asked after each update that follows a write: true once it has taken effect, or the reason why it never will. */
  done?(device: D): boolean | string;
  /** Says that the value is cause for concern, or cannot be trusted. */
  alarm?(device: D): "minor" | "major" | "invalid" | undefined;
  /** The range that writes, and so scans, must keep to. */
  limits?(params: D["params"]): readonly [low: number, high: number] | undefined;
  /** How scan files store the number, if not as float64. */
  dtype?(params: D["params"]): DataType;
}

/** Everything about a kind of device. Validation, docs, controls and checkpoints all follow from it. */
interface Declaration<Schema extends z.ZodObject, State, In extends Ports, Out extends Ports> {
  /** What a file gives as `type`. */
  readonly type: string;
  readonly description?: string;
  readonly params?: Schema;
  /** Parameters that are also writable signals. */
  readonly settings?: readonly (keyof z.output<Schema> & string)[];
  readonly inputs?: In | ((params: z.output<Schema>) => In);
  /** Takes further inputs, of any name and kind. */
  readonly anyInputs?: boolean;
  /** Each is also a read-only signal. */
  readonly outputs?: Out | ((params: z.output<Schema>) => Out);
  /** Inputs reach the outputs only at a later time, so the device may close a feedback loop. */
  readonly delays?: boolean;
  readonly state?: (params: z.output<Schema>, random: Random) => State;
  readonly signals?: Readonly<
    Record<string, SignalDeclaration<NoInfer<Device<z.output<Schema>, State, Values<In>, Values<Out>>>>>
  >;
  /** Units by signal name. */
  readonly units?: (params: z.output<Schema>) => Readonly<Record<string, string | undefined>>;
  /** The signal that stands for the whole device in a scan, and on a wire if it is an output. */
  readonly main?: string;
  /** Further signals that a scan stores when it reads the device, each as DEVICE_SIGNAL. */
  readonly readings?: readonly string[] | ((params: z.output<Schema>) => readonly string[]);
  /** The signal that a scan writes when the device is an axis. */
  readonly move?: string;
  /** The signal to which a scan writes true, and whose end it awaits, before it reads the device. */
  readonly trigger?: string;
  /** What is allowed but likely a slip, given the names of the inputs that the files wire. It becomes a warning. */
  doubt?(params: z.output<Schema>, wired: readonly string[]): string | undefined;
  /** Runs after its state has come from a checkpoint, to open again what it holds outside that. Changes nothing. */
  reopen?(device: Device<z.output<Schema>, State, Values<In>, Values<Out>>): void | Promise<void>;
  /** Runs at time 0, on a wake-up, after a write, and when an input changes. The clock waits for a promise. */
  update(device: Device<z.output<Schema>, State, Values<In>, Values<Out>>): void | Promise<void>;
}

/** A declaration with its own types forgotten, as the rest of the program holds it. */
export type DeviceType = Declaration<z.ZodObject, Plain, Ports, Ports> & { readonly params: z.ZodObject };

type None = Record<never, never>;

/** Declares a kind of device. Built-in devices and plug-ins use it alike. */
export function defineDevice<
  Schema extends z.ZodObject = z.ZodObject<None>,
  State extends object = None,
  In extends Ports = None,
  Out extends Ports = None,
>(declaration: Declaration<Schema, State, In, Out>): DeviceType {
  let params: z.ZodObject | undefined;
  return {
    ...declaration as unknown as DeviceType,
    // Strict, so that a mistyped key is an error. Made on demand, since most runs use few of the types.
    get params(): z.ZodObject {
      return params ??= (declaration.params ?? z.object({})).strict();
    },
  };
}
