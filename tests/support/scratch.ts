import { dirname, join } from "node:path";

/** A temporary folder, removed at the end of a `using` block. */
export interface Scratch extends Disposable {
  readonly path: string;
  /** The absolute path of something inside the folder. */
  join(...parts: string[]): string;
  /** Writes a file, making its folders, and gives its absolute path. */
  write(relative: string, content: string | Uint8Array): string;
  read(relative: string): string;
}

/** `using folder = scratch({ "beamline.yaml": "devices: {}" });` */
export function scratch(files: Record<string, string | Uint8Array> = {}): Scratch {
  // The real path, since macOS reaches its temporary folder through a link and tests compare paths.
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "beamtwin-test-" }));
  const folder: Scratch = {
    path,
    join: (...parts) => join(path, ...parts),
    write(relative, content) {
      const file = join(path, relative);
      Deno.mkdirSync(dirname(file), { recursive: true });
      Deno.writeFileSync(file, typeof content === "string" ? new TextEncoder().encode(content) : content);
      return file;
    },
    read: (relative) => Deno.readTextFileSync(join(path, relative)),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
  for (const [relative, content] of Object.entries(files)) folder.write(relative, content);
  return folder;
}
