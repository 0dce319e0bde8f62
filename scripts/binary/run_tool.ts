/** Runs a build tool, and throws with what it printed if it fails. */
export async function runTool(program: string, args: string[]): Promise<void> {
  const { success, stderr } = await new Deno.Command(program, { args, env: { NO_COLOR: "1" } }).output();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);
}
