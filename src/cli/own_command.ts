/** How this program is started: compiled, as the binary's bundle, or from source. */
export function ownCommand(): string[] {
  if (Deno.build.standalone) return [Deno.execPath()];
  const bundled = Deno.mainModule.endsWith(".js") ? ["--no-config", "--no-lock", "--no-remote", "--no-npm"] : [];
  return [Deno.execPath(), "run", "-A", "--quiet", ...bundled, Deno.mainModule];
}
