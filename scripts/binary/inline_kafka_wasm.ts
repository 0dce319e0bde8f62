// Imported so that Deno fetches it before its folder is asked for.
import "npm:@platformatic/wasm-utils@0.3.0";
import { join } from "node:path";

/** How the Kafka client reads its checksums and compression, as the minifier spells it. */
const READ = /[\w$]+\(new URL\("\.\.\/dist\/native\.wasm",import\.meta\.url\)\)/;

/** Puts the module's bytes in place of that read, since a bundle has no such file beside it. */
export async function inlineKafkaWasm(folder: string): Promise<void> {
  for await (const { name } of Deno.readDir(folder)) {
    const code = await Deno.readTextFile(join(folder, name));
    if (!READ.test(code)) continue;
    const bytes = await Deno.readFile(
      new URL("native.wasm", import.meta.resolve("npm:@platformatic/wasm-utils@0.3.0")),
    );
    await Deno.writeTextFile(join(folder, name), code.replace(READ, `Uint8Array.fromBase64("${bytes.toBase64()}")`));
  }
}
