// A stand-in for main.ts, which lets the launcher's tests see what reaches the program.
const [verb, ...rest] = Deno.args;
if (verb === "exit") Deno.exit(Number(rest[0]));
if (verb === "wait") {
  Deno.addSignalListener("SIGTERM", () => Deno.exit(42));
  console.error("ready");
  setInterval(() => {}, 1000);
}
console.log(JSON.stringify({ args: Deno.args, cwd: Deno.cwd(), deno: Deno.execPath() }));
