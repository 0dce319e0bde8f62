export const INTERRUPTED = 130;
const STOP_SIGNALS: Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM", "SIGHUP"];

export type Interrupts = Disposable & { readonly signal: AbortSignal };

/** Aborts its signal on Ctrl-C and its kin, in place of their ending the process. */
export function catchInterrupts(): Interrupts {
  const controller = new AbortController();
  let first = 0;
  const interrupt = (): void => {
    // Closing files takes moments. Long after that, a device must be hanging, and the user insists.
    if (controller.signal.aborted && performance.now() - first > 2000) Deno.exit(INTERRUPTED);
    first ||= performance.now();
    controller.abort();
  };
  for (const name of STOP_SIGNALS) Deno.addSignalListener(name, interrupt);
  return {
    signal: controller.signal,
    [Symbol.dispose]: () => STOP_SIGNALS.forEach((name) => Deno.removeSignalListener(name, interrupt)),
  };
}
