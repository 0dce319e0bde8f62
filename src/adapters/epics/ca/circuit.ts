import { BASE_TYPES, describeFailure } from "../../../spec/mod.ts";
import type { Gate } from "../../gate.ts";
import type { Reading } from "../pv.ts";
import { Channel, type EventSink, Subscription } from "./channel.ts";
import { readElements, valueFor } from "./conversions.ts";
import { isReadable, PUT_ACKS, PUT_ACKT, type Wanted, writeReading } from "./dbr.ts";
import type { Host } from "./host.ts";
import {
  Code,
  Command,
  type Message,
  type MessageWriter,
  MINOR_VERSION,
  readText,
  Violation,
  writeError,
} from "./messages.ts";
import { answerSearch } from "./search.ts";
import type { Sender } from "./sender.ts";

/** Channels and subscriptions of one client, and subscriptions or unfinished puts on one channel: each holds some memory. */
const [MOST_HELD, MOST_ON_CHANNEL] = [500_000, 1000];
const NO_CHANNEL = 0xffffffff;
/** The bits of a channel's access rights. */
const [MAY_READ, MAY_WRITE] = [1, 2];
/** Where in the payload of a subscription the low byte of its mask is. */
const MASK_AT = 13;

/** The requests of one TCP client, and the channels that it has made with them. */
export class Circuit implements EventSink {
  readonly backlog: Set<Subscription> = new Set();
  readonly #host: Host;
  readonly #sender: Sender;
  readonly #port: number;
  readonly #channels = new Map<number, Channel>();
  #lastSid = 0;
  #subscriptions = 0;
  #eventsOff = false;

  constructor(host: Host, sender: Sender, port: number) {
    this.#host = host;
    this.#sender = sender;
    this.#port = port;
    sender.onRoom = () => this.#releaseEvents();
    sender.out.add(Command.VERSION, 0, MINOR_VERSION, 0, 0);
  }

  /** Throws a Violation. */
  handle(message: Message, bytes: Uint8Array): void {
    const { command, type, count, p1, p2 } = message;
    switch (command) {
      case Command.READ_NOTIFY: {
        const channel = this.#channel(message);
        return this.#mayRead(channel, message) ? this.sendReading(channel, message, channel.pv.reading) : undefined;
      }
      case Command.WRITE:
      case Command.WRITE_NOTIFY:
        return this.#write(message, bytes.subarray(message.start, message.end));
      case Command.EVENT_ADD:
        return this.#subscribe(message, bytes[message.start + MASK_AT]);
      case Command.EVENT_CANCEL:
        return this.#unsubscribe(message);
      case Command.CREATE_CHANNEL:
        return this.#create(p1, readText(bytes.subarray(message.start, message.end)));
      case Command.CLEAR_CHANNEL:
        this.#drop(p1);
        return void this.#sender.out.add(command, type, count, p1, p2);
      case Command.SEARCH:
        return answerSearch(this.#sender.out, message, bytes, this.#host, this.#port, "tcp");
      case Command.EVENTS_OFF:
      case Command.EVENTS_ON:
        this.#eventsOff = command === Command.EVENTS_OFF;
        return this.#releaseEvents();
      case Command.ECHO:
      case Command.READ_SYNC:
        return void this.#sender.out.add(command, type, count, p1, p2);
      case Command.VERSION:
      case Command.CLIENT_NAME:
      case Command.HOST_NAME:
        return;
      default:
        throw new Violation(`there is no command ${command}`);
    }
  }

  complain(message: Message, code: number, text: string, cid = NO_CHANNEL): void {
    writeError(this.#sender.out, message, code, text, cid);
  }

  /** A device's fault has begun or ended. */
  noteFault(gate: Gate): void {
    for (const [sid, channel] of gate.fault?.kind === "disconnect" ? this.#channels : []) {
      if (channel.gate !== gate) continue;
      this.#drop(sid);
      this.#sender.out.add(Command.SERVER_DISCONNECT, 0, 0, channel.cid, 0);
    }
    this.#releaseEvents();
  }

  close(): void {
    for (const sid of this.#channels.keys()) this.#drop(sid);
  }

  takesEvents({ gate }: Channel): boolean {
    return !this.#eventsOff && !this.#sender.full && !gate.silent;
  }

  sendReading({ pv, gate }: Channel, wanted: Wanted, reading: Reading): void {
    if (gate.fault) this.#sender.through(gate, (out) => writeReading(out, wanted, pv, reading, this.#host.epoch));
    else writeReading(this.#sender.out, wanted, pv, reading, this.#host.epoch);
  }

  #send({ gate }: Channel, write: (out: MessageWriter) => void): void {
    if (gate.fault) this.#sender.through(gate, write);
    else write(this.#sender.out);
  }

  #releaseEvents(): void {
    for (const subscription of this.backlog) {
      if (this.#eventsOff || this.#sender.full) return;
      if (!subscription.channel.gate.silent) subscription.release();
    }
  }

  /** Undefined for one that the server has dropped, of which the client may not have heard yet. */
  #channel({ p1: sid }: Message): Channel | undefined {
    const channel = this.#channels.get(sid);
    if (!channel && (sid === 0 || sid > this.#lastSid)) throw new Violation(`there is no channel ${sid}`);
    return channel;
  }

  #create(cid: number, name: string): void {
    const pv = this.#host.find(name, this);
    const { out } = this.#sender;
    if (!pv) return void out.add(Command.CREATE_FAILED, 0, 0, cid, 0);
    this.#checkRoom();
    this.#channels.set(++this.#lastSid, new Channel(pv, cid, this.#host.gateOf(pv)));
    out.add(Command.ACCESS_RIGHTS, 0, 0, cid, pv.field.write ? MAY_READ | MAY_WRITE : MAY_READ);
    out.add(Command.CREATE_CHANNEL, BASE_TYPES.indexOf(pv.field.base), pv.field.count ?? 1, cid, this.#lastSid);
  }

  #drop(sid: number): void {
    const channel = this.#channels.get(sid);
    this.#subscriptions -= channel?.subscriptions.length ?? 0;
    this.#channels.delete(sid);
    channel?.close();
  }

  #checkRoom(): void {
    if (this.#channels.size + this.#subscriptions < MOST_HELD) return;
    throw new Violation(`a client may hold ${MOST_HELD} channels and subscriptions`);
  }

  #mayRead(channel: Channel | undefined, message: Message): channel is Channel {
    if (!channel) return false;
    if (!isReadable(message.type)) throw new Violation(`there is no DBR type ${message.type} to read`, Code.BAD_TYPE);
    const most = channel.pv.field.count ?? 1;
    if (message.count > most) this.complain(message, Code.BAD_COUNT, `${channel.pv.name} holds ${most}`, channel.cid);
    return message.count <= most;
  }

  #subscribe(message: Message, mask: number): void {
    const channel = this.#channel(message);
    if (message.end - message.start <= MASK_AT) throw new Violation("the subscription has no mask");
    if (!this.#mayRead(channel, message)) return;
    this.#checkRoom();
    if (channel.subscriptions.length >= MOST_ON_CHANNEL) {
      throw new Violation(`a channel may have ${MOST_ON_CHANNEL} subscriptions`);
    }
    this.#subscriptions++;
    channel.subscriptions = channel.subscriptions.concat(new Subscription(channel, message, mask, this));
  }

  #unsubscribe(message: Message): void {
    const channel = this.#channel(message);
    if (!channel) return;
    const subscription = channel.subscriptions.find(({ wanted }) => wanted.p2 === message.p2);
    if (!subscription) return this.complain(message, Code.BAD_MONITOR, "there is no such subscription", channel.cid);
    subscription.cancel();
    channel.subscriptions = channel.subscriptions.filter((other) => other !== subscription);
    this.#subscriptions--;
    const { type, count } = subscription.wanted;
    this.#send(channel, (out) => out.add(Command.EVENT_ADD, type, count, message.p1, message.p2));
  }

  #write(message: Message, payload: Uint8Array): void {
    const { command, type, count } = message;
    const channel = this.#channel(message);
    if (!channel || channel.gate.silent) return;
    const { pv } = channel;
    const puts = channel.puts ??= new Set();
    const notifies = command === Command.WRITE_NOTIFY;
    const end = (reason?: string, code?: number): void => this.#endPut(channel, message, reason, code);
    if (type === PUT_ACKT || type === PUT_ACKS) return end();
    if (type >= BASE_TYPES.length) return end(`DBR type ${type} cannot be put`, Code.BAD_TYPE);
    const elements = readElements(type, count, payload);
    if (!elements) throw new Violation(`the put is too short for its ${count} elements`, Code.BAD_COUNT);
    if (!pv.field.write) return end("it is read-only", Code.NO_WRITE_ACCESS);
    if (notifies && puts.size >= MOST_ON_CHANNEL) {
      return end(`${MOST_ON_CHANNEL} puts to it are unfinished`, Code.PUT_IN_PROGRESS);
    }
    this.#host.debug?.(`EPICS put ${pv.name} ${JSON.stringify(elements.slice(0, 16))}`);
    try {
      const status = pv.write(valueFor(pv.field, elements, BASE_TYPES[type]));
      if (!status) end();
      else if (notifies && status.done) end(status.failure);
      else if (notifies) {
        const forget = status.onDone(({ failure }) => puts.delete(forget) && end(failure));
        puts.add(forget);
      }
    } catch (thrown) {
      end(describeFailure(thrown));
    }
  }

  /** With a `reason` it was refused. A put without completion is answered only then. */
  #endPut(channel: Channel, message: Message, reason?: string, code: number = Code.PUT_FAILED): void {
    const { command, type, count, p2 } = message;
    const { pv, cid } = channel;
    if (reason !== undefined) this.#host.refused(pv, reason);
    if (command === Command.WRITE) {
      return reason === undefined ? undefined : this.complain(message, code, `${pv.name}: ${reason}`, cid);
    }
    // A put's events come before its completion, even to a client that is behind with its images.
    for (const held of this.#eventsOff ? [] : this.backlog) {
      if ((held.channel.pv.field.count ?? 1) === 1 && !held.channel.gate.silent) held.release();
    }
    this.#send(channel, (out) => out.add(command, type, count, reason === undefined ? Code.NORMAL : code, p2));
  }
}
