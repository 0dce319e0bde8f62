import { createHash } from "node:crypto";
import { join } from "node:path";
import launcher from "./launcher.sh" with { type: "text" };
import { runTool } from "./run_tool.ts";

/** Writes `launcher.sh` followed by a compressed archive of the bundle in `folder` and this Deno. */
export async function packSelfExtracting(folder: string, output: string): Promise<void> {
  await hideDynamicImports(folder);
  await Deno.copyFile(Deno.execPath(), join(folder, "deno"));
  const names = Array.from(Deno.readDirSync(folder), ({ name }) => name).sort();
  const archive = `${output}.tar.gz`;
  await runTool("tar", ["-czf", archive, "-C", folder, ...names]);

  const header = launcher
    .replace("@KEY@", await contentKey(folder, names))
    .replace("@ARCHIVE_LINE@", String(launcher.split("\n").length));
  await Deno.writeTextFile(output, header, { mode: 0o755 });
  await Deno.writeFile(output, await Deno.readFile(archive), { append: true });
  await Deno.remove(archive);
}

/** At every start, `deno run` reads and hashes each file that it can see being imported, even dynamically. */
async function hideDynamicImports(folder: string): Promise<void> {
  for (const { name } of Deno.readDirSync(folder)) {
    const code = await Deno.readTextFile(join(folder, name));
    await Deno.writeTextFile(join(folder, name), code.replace(/\bimport\(("\.\/[\w.-]+\.js")\)/g, "import((0,$1))"));
  }
}

/** From the files rather than the archive, whose timestamps would make every build of one program a new cache entry. */
async function contentKey(folder: string, names: string[]): Promise<string> {
  const hash = createHash("sha256");
  for (const name of names) hash.update(`${name}\0`).update(await Deno.readFile(join(folder, name)));
  return hash.digest("hex").slice(0, 20);
}
