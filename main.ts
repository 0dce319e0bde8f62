import { main } from "./src/cli/mod.ts";

// Deno stores V8's code cache on the event loop's first turn, which a short command would exit without.
await Deno.stat(".").catch(() => {});
Deno.exit(await main(Deno.args));
