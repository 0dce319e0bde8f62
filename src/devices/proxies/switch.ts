import type { SignalDeclaration } from "../../kernel/mod.ts";
import { describeFailure, z } from "../../spec/mod.ts";
import type { View } from "../detection/view.ts";

/** What the built-in proxies share: they are switched on and off while they run. */
export interface Switch {
  enabled: boolean;
  /** Why its file could not be read when it was last switched on. */
  error: string | null;
}

export const switchParams = {
  starts_enabled: z.boolean().default(true).describe("With false it is off until `enabled` is written."),
};

export const switchOutputs = {
  view: z.custom<View | false>().meta({ format: "view" }).describe(
    "For a camera's input `proxy`; false while it is off.",
  ),
};

export const switchState = ({ starts_enabled }: { starts_enabled: boolean }): Switch => ({
  enabled: starts_enabled,
  error: null,
});

export const switchSignals = {
  enabled: {
    schema: z.boolean(),
    description: "Whether it acts on its camera.",
    write({ state }, enabled: boolean): void {
      state.enabled = enabled;
      state.error = null;
    },
    done: ({ state }) => state.error === null || `cannot be switched on: ${state.error}`,
  },
} satisfies Record<string, SignalDeclaration<{ params: unknown; state: Switch }>>;

/** Waits for a file. If that fails, the run goes on, and only those who read the camera get the error. */
export async function loaded<Result>(state: Switch, loading: Promise<Result>): Promise<Result | null> {
  try {
    return await loading;
  } catch (cause) {
    state.error = describeFailure(cause);
    return null;
  }
}
