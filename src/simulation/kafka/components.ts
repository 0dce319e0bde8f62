import { type DeviceType, Kernel } from "../../kernel/mod.ts";
import { InputError, listNames, printable, type Spec, suggest } from "../../spec/mod.ts";
import { checkSplittable } from "./check_splittable.ts";
import { Link, type LinkOptions, REMINDER } from "./link.ts";
import {
  componentDigest,
  decode,
  encode,
  type Offer,
  Share,
  systemDigest,
  type ToProcess,
  type ToScheduler,
} from "./messages.ts";
import { topicOf } from "./topics.ts";

const ORPHANED = "the scheduler has gone, or has given this process up\n" +
  "  To carry on from its last checkpoint, start every process again, the scheduler with --resume DIR.";

/** A name also stands for all inside it, as a system's or a vector's does. No names stand for all. */
function select(wanted: readonly string[], all: readonly string[]): string[] {
  const covers = (name: string, inner: string): boolean =>
    inner === name || inner.startsWith(`${name}.`) || inner.startsWith(`${name}[`);
  const unknown = wanted.find((name) => !all.some((inner) => covers(name, inner)));
  if (unknown !== undefined) {
    throw new InputError(`there is no component "${unknown}"`, suggest(unknown, all, "Components"));
  }
  return all.filter((inner) => wanted.length === 0 || wanted.some((name) => covers(name, inner)));
}

export interface Served {
  readonly updates: number;
  readonly interrupted: boolean;
  /** Why the run has failed, as the scheduler tells it. */
  readonly failure?: string;
}

/** Runs some components for the first scheduler that takes processes, to the end of its run. `command` starts this again. */
export async function serveComponents(
  { spec, types }: { spec: Spec; types: ReadonlyMap<string, DeviceType> },
  wanted: readonly string[],
  options: LinkOptions & Pick<Offer, "command" | "plugins">,
): Promise<Served> {
  checkSplittable(spec, types);
  const byName = new Kernel(spec, types).components;
  const byRank = [...byName.keys()];
  const names = select(wanted, byRank);
  const offer = {
    place: `${Deno.hostname()}:${Deno.pid}`,
    command: options.command,
    plugins: options.plugins,
    system: systemDigest(spec),
    components: new Map(names.map((name) => [name, componentDigest(byName.get(name)!)])),
  };
  const topics = (side: "in" | "out"): string[] => names.map((name) => topicOf(name, side));
  const link = await Link.start(options, { reads: topics("in"), writes: topics("out") });

  let scheduler: string | undefined;
  let share: InstanceType<typeof Share> | undefined;
  let failure: string | undefined;
  const inbox: ToProcess[] = [];
  const send = (component: string, message: ToScheduler): void =>
    link.order({ to: scheduler!, topic: topicOf(component, "out"), body: encode(message) });
  link.onPeer = (event) => {
    if ("from" in event) inbox.push(decode(event.body));
    else if ("lost" in event) inbox.push({ end: ORPHANED });
    else if (scheduler === undefined) {
      scheduler = event.open;
      send(names[0], { offer });
    }
  };
  const reminder = setInterval(() => {
    const which = options.run ? `with --run-name ${options.run}` : "without a --run-name";
    if (link.isReady && scheduler === undefined) options.log(printable(`Waiting for a scheduler ${which}`));
  }, REMINDER);
  try {
    await link.until(() => link.isReady);
    options.log(printable(`ready: ${listNames(names)} on Kafka at ${options.brokers}`));
    while (true) {
      await link.until(() => inbox.length > 0);
      const message = inbox.shift()!;
      if ("refusal" in message) {
        throw new InputError(
          `the scheduler turns this process away: ${message.refusal}`,
          "Give all processes the same files and --set, and each component to one. --run-name keeps two runs apart.",
        );
      }
      if ("end" in message) {
        failure = message.end ?? undefined;
        break;
      }
      const { request } = message;
      share ??= new Share({ ...spec, seed: request.start!.seed }, types);
      send(byRank[request.members[0].rank], { answer: await share.answer(request) });
    }
  } catch (thrown) {
    if (link.interruptedAt === undefined) throw thrown;
  } finally {
    clearInterval(reminder);
    await link.close();
  }
  return { updates: share?.updates ?? 0, interrupted: link.interruptedAt !== undefined, failure };
}
