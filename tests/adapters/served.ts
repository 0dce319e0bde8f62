import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { openDeviceListeners } from "../../src/adapters/mod.ts";
import type { DeviceType } from "../../src/kernel/mod.ts";
import { prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { InputError, NS_PER_SECOND } from "../../src/spec/mod.ts";
import { eventually } from "../support/eventually.ts";

/** The message with which a file is refused. */
export async function refusalOf(text: string, settings?: string[]): Promise<string> {
  try {
    await prepareSpec([{ name: "test.yaml", text }], { settings });
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown.message;
    throw thrown;
  }
  assert.fail("it loaded");
}

/** A TCP client, whose text has one character for each byte. */
export class Client {
  /** What has come and has not been taken. */
  received = "";
  closed = false;
  readonly connection: Deno.TcpConn;

  constructor(connection: Deno.TcpConn) {
    this.connection = connection;
  }

  async listen(): Promise<void> {
    const buffer = Buffer.alloc(16384);
    for (let count; (count = await this.connection.read(buffer).catch(() => null));) {
      this.received += buffer.toString("latin1", 0, count);
    }
    this.closed = true;
  }

  async send(text: string): Promise<void> {
    for (let rest = Buffer.from(text, "latin1"); rest.length > 0;) {
      rest = rest.subarray(await this.connection.write(rest));
    }
  }

  /** Asserts that these are the next bytes to come. */
  async expect(text: string): Promise<void> {
    await eventually(() => this.received.length >= text.length || !text.startsWith(this.received) || this.closed);
    assert.equal(this.received.slice(0, text.length), text);
    this.received = this.received.slice(text.length);
  }

  async ask(text: string, answer: string): Promise<void> {
    await this.send(text);
    await this.expect(answer);
  }

  close(): void {
    try {
      this.connection.close();
    } catch {
      // It was closed already.
    }
  }
}

/** A simulation with its ports open, in this process. Its clock stands still until `pass` moves it. */
export class Served implements AsyncDisposable {
  readonly simulation: Simulation;
  readonly logged: string[] = [];
  readonly #clients: Client[] = [];
  readonly #stop = new AbortController();
  #running: Promise<void> | undefined;

  constructor(simulation: Simulation) {
    this.simulation = simulation;
  }

  async open(): Promise<this> {
    await openDeviceListeners(this.simulation, (line) => this.logged.push(line));
    this.simulation.clock.paused = true;
    this.#running = this.simulation.run({ signal: this.#stop.signal, waits: () => true });
    await this.pass(0);
    return this;
  }

  /** Of the nth listener, in the file's order. */
  port(index = 0): number {
    return Number(this.simulation.listeners[index].address.split(":").at(-1));
  }

  read(address: string): unknown {
    return this.simulation.signals.get(address).read();
  }

  async write(address: string, value: unknown): Promise<void> {
    this.simulation.signals.get(address).write(value);
    await this.pass(0);
  }

  async pass(seconds: number): Promise<void> {
    const { kernel, clock } = this.simulation;
    const end = kernel.time + Math.round(seconds * NS_PER_SECOND);
    clock.step(end - kernel.time);
    await eventually(() => kernel.time === end && kernel.nextTime > end);
  }

  /** A client that has been accepted. One that does not `read` leaves everything in its socket. */
  async connect(index = 0, { read = true } = {}): Promise<Client> {
    const before = this.simulation.listeners[index].clients;
    const client = new Client(await Deno.connect({ hostname: "127.0.0.1", port: this.port(index) }));
    client.connection.setNoDelay(true);
    this.#clients.push(client);
    if (read) void client.listen();
    await eventually(() => this.simulation.listeners[index].clients > before || client.closed);
    return client;
  }

  /** The status and the body of an HTTP request. Text is sent as it is, and any other body as JSON. */
  async call(method: string, path: string, body?: unknown, index = 0): Promise<[number, string]> {
    const response = await fetch(this.simulation.listeners[index].address + path, {
      method,
      headers: { connection: "close" },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    return [response.status, await response.text()];
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const client of this.#clients) client.close();
    this.#stop.abort();
    await Promise.all([this.#running, ...this.simulation.listeners.map((listener) => listener.close())]);
  }
}

export async function serve(text: string, settings?: string[], devices?: DeviceType[]): Promise<Served> {
  const { spec, types } = await prepareSpec([{ name: "test.yaml", text }], { settings, devices });
  return new Served(new Simulation(spec, { types, out: "out" })).open();
}
