const NO_READERS: readonly number[] = [];

/** One output and the wires from it. Inputs hold no copy: they read the value here. */
export class Port {
  /** The latest value sent. Before the first it is 0 for readers of numbers, and else undefined. */
  value: unknown;
  delivered = false;
  /** What the update under way has written. */
  pending: unknown = undefined;
  /** Whether the latest update wrote this port. */
  sent = false;
  /** Ranks of the components that read it. */
  readers: readonly number[] = NO_READERS;
  /** A reader that takes only numbers, as `component.port`. */
  numberFor: string | undefined = undefined;

  constructor(value?: unknown) {
    this.value = value;
  }
}

const PORTS = Symbol("ports");

interface View {
  [PORTS]: readonly Port[];
}

// Views share their accessors, slot by slot, so that all components of a type have one hidden class and V8 inlines
// `outputs.flux = …` down to a field store.
const accessors: Record<"inputs" | "outputs", PropertyDescriptor[]> = { inputs: [], outputs: [] };

function accessor(side: "inputs" | "outputs", slot: number): PropertyDescriptor {
  return accessors[side][slot] ??= side === "inputs"
    ? {
      enumerable: true,
      get(this: View): unknown {
        return this[PORTS][slot].value;
      },
    }
    : {
      enumerable: true,
      get(this: View): unknown {
        return this[PORTS][slot].pending ?? this[PORTS][slot].value;
      },
      set(this: View, value: unknown): void {
        this[PORTS][slot].pending = value;
      },
    };
}

/** The `inputs` or `outputs` object of a device. Writing a port that was not declared throws. */
export function viewOf(
  side: "inputs" | "outputs",
  keys: readonly string[],
  ports: readonly Port[],
): Record<string, unknown> {
  const view = Object.defineProperty({}, PORTS, { value: ports });
  keys.forEach((key, slot) => Object.defineProperty(view, key, accessor(side, slot)));
  return Object.preventExtensions(view);
}
