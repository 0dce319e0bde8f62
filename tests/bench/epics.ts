import { startBaseIoc } from "../epics/base_ioc.ts";
import { message, RawClient, TIME_DOUBLE } from "../epics/raw_client.ts";
import { loopbackEnvironment, udpPort } from "../epics/served.ts";
import { start } from "../support/cli.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";

const KINDS = {
  gets: "gets, one at a time",
  pipelined: "gets, pipelined",
  puts: "puts with completion",
  events: "monitor events",
};
const RECORDS = 50_000;

async function startTwin(database: string): Promise<AsyncDisposable & { port: number; pid: number }> {
  await using stack = new AsyncDisposableStack();
  const env = loopbackEnvironment(0, stack.use(await udpPort()).port);
  const process = stack.use(start(["run", database, "--out", `${database}.out`], { env, timeoutMs: 1_800_000 }));
  const port = Number(/epics on \S+:(\d+)/.exec(await process.waitFor("ready"))![1]);
  return Object.assign(stack.move(), { port, pid: process.pid });
}

/** The peak MiB of a twin of many records, with a client that monitors every one. */
async function memoryOfMany(): Promise<number> {
  using folder = scratch();
  const names = Array.from({ length: RECORDS }, (_, index) => `BL01:DEVICE${index}:VALUE`);
  const records = names.map((name) =>
    `record(ao, "${name}") {\n  field(EGU, "mm")\n  field(PREC, "3")\n  field(VAL, "1")\n}\n`
  );
  await using twin = await startTwin(folder.write("many.db", records.join("")));
  using client = await RawClient.connect(twin.port);
  const answers = (wanted: number) => client.replies.filter(({ command }) => command === wanted);
  await client.send(...names.map((name, cid) => message(18, 0, 0, cid, 13, name)));
  await client.sync();
  await client.send(
    ...answers(18).map(({ p2: sid }) => message(1, TIME_DOUBLE, 1, sid, sid, new Uint8Array(16).fill(5, 13, 14))),
  );
  await client.until(() => answers(1).length === RECORDS);
  await client.put({ [names[0]]: 2 });
  // While it serves: the checkpoint that Ctrl-C writes is another matter.
  return Number(/VmHWM:\s*(\d+)/.exec(await Deno.readTextFile(`/proc/${twin.pid}/status`))![1]) / 1024;
}

/** One client against an IOC of EPICS base and against beamtwin, which serve one database. */
export const epics: Benchmark = {
  name: "epics",
  async measure() {
    using folder = scratch();
    const database = folder.write("one.db", 'record(ao, "value") { field(PINI, "YES") }\n');
    await using base = await startBaseIoc(database);
    await using twin = await startTwin(database);
    const client = new URL("epics_client.py", import.meta.url);
    const results: Result[] = [];
    for (const [kind, what] of Object.entries(KINDS)) {
      const time = (port: number) => async () => Number(await runPython("epics", client, [`${port}`, kind]));
      const [ours, theirs] = await leastOf(5, time(twin.port), time(base.port));
      results.push({
        what: `EPICS ${what}`,
        unit: "/s",
        value: 1 / ours,
        against: { name: "EPICS base", value: 1 / theirs },
        target: { atLeast: 0.8 },
      });
    }
    return [...results, {
      what: "memory, 50,000 records all monitored",
      unit: "MiB",
      value: await memoryOfMany(),
      target: { atMost: 500 },
    }];
  },
};
