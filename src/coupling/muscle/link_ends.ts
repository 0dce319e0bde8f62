import { type Kernel, portsOf } from "../../kernel/mod.ts";
import { InputError, SETTINGS_PORT, unwrap, type z } from "../../spec/mod.ts";
import { addressOf, type Endpoint, instancesOf, type Model } from "../workflow/model.ts";
import { Feed, type FeedState } from "./feed.ts";
import { deviceEnd, type FeedPlan, type TapPlan } from "./link_plan.ts";
import { type Message, toMuscle, toSettings } from "./messages.ts";
import { countsAt, type Cut } from "./snapshots.ts";

/** An input of one instance that a device feeds. */
export interface Fed {
  readonly plan: FeedPlan;
  readonly to: Endpoint;
  readonly feed: Feed;
  /** Makes the device's value a message's data. */
  encode(value: unknown): unknown;
}

export interface TapState {
  /** How many messages have been fetched. */
  count: number;
  closed: boolean;
  /** It waits for the clock to reach its time. */
  held?: Message;
  value?: unknown;
  /** The value has yet to go out on its wires. */
  isNew?: boolean;
}

/** An output of one instance that is fetched for the devices. */
export interface Tap extends Endpoint {
  readonly plan: TapPlan;
  /** The devices' end. */
  readonly end: string;
  readonly state: TapState;
}

/** An ensemble's instances are the slots of the devices' port. */
const endFor = (plan: FeedPlan | TapPlan, instance: string): string =>
  addressOf(deviceEnd(plan)) + instance.slice(plan.component.length);

function encoderFor({ port, source }: FeedPlan, kernel: Kernel): Fed["encode"] {
  if (port === SETTINGS_PORT) return toSettings;
  const { type, spec } = kernel.components.get(source.component)!;
  const { isInt } = unwrap(portsOf(type, "outputs", spec).get(source.port)!.schema) as z.ZodNumber;
  return (value) => isInt && Number.isInteger(value) ? BigInt(value as number) : toMuscle(value);
}

/** One for each instance. `states` is filled in where it is new, and `resumed` has the snapshots that they start from. */
export function openFeeds(
  plan: FeedPlan,
  model: Model,
  kernel: Kernel,
  states: Record<string, FeedState>,
  resumed: Cut,
): Fed[] {
  const encode = encoderFor(plan, kernel);
  return instancesOf(model.members.get(plan.component)!).map((instance) => {
    const [to, receiver] = [{ instance, port: plan.port }, `${instance}.${plan.port}`];
    const state = states[receiver] ??= { first: 0, messages: [], bytes: 0, closed: false };
    const [received = 0] = countsAt(resumed.get(instance), to);
    if (received < state.first) {
      const hint = 'Such a program has to save its own state: give it "snapshots: true", and checkpoint rules.';
      throw new InputError(`${instance} cannot be resumed: it was sent more than a checkpoint keeps`, hint);
    }
    return { plan, to, encode, feed: new Feed(endFor(plan, instance), receiver, state, received) };
  });
}

export function openTaps(plan: TapPlan, model: Model, states: Record<string, TapState>): Tap[] {
  return instancesOf(model.members.get(plan.component)!).map((instance) => {
    const end = endFor(plan, instance);
    return { plan, instance, port: plan.port, end, state: states[end] ??= { count: 0, closed: false } };
  });
}

export function deliver({ state }: Tap, message: Message | undefined): void {
  if (message) Object.assign(state, { value: message.data, isNew: true, held: undefined });
}
