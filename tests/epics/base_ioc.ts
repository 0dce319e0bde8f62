import { RunningProcess } from "../support/process.ts";
import { pythonPath } from "../support/python.ts";
import { loopbackEnvironment, udpPort } from "./served.ts";

// Without the pvAccess server that epicscorelibs's own main adds.
const SCRIPT = "import sys, time; from epicscorelibs import ioc; ioc.start_ioc(sys.argv[1]); time.sleep(1e6)";

export function freePort(): number {
  using probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return probe.addr.port;
}

/** An IOC of EPICS base that serves a database on a free port of loopback. */
export async function startBaseIoc(database: string): Promise<AsyncDisposable & { port: number; pid: number }> {
  const python = await pythonPath("epics");
  await using stack = new AsyncDisposableStack();
  const repeater = stack.use(await udpPort());
  const port = freePort();
  const env = loopbackEnvironment(port, repeater.port);
  const ioc = stack.use(new RunningProcess(python, ["-c", SCRIPT, database], { env, timeoutMs: 1_800_000 }));
  await ioc.waitFor("IOC Running");
  return Object.assign(stack.move(), { port, pid: ioc.pid });
}
