import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { eventually } from "../support/eventually.ts";
import { refusalOf, serve } from "./served.ts";

const UNKNOWN = "Request does not match any known command\r\n";

const STAGE = String.raw`
devices:
  x:
    type: motor
    velocity: 1
    acceleration_time: 0
    limits: [-5, 5]
    listen:
      tcp:
        port: 0
        on_connect: [{ reply: hello }]
        commands:
          - { match: 'POS\?', reply: '{position:.3f}' }
          - { match: 'GO (?P<to>\S+)', set: { setpoint: '{to}' } }
          - { match: 'MOVE (\S+)', set: { setpoint: '{1}' }, wait: true, reply: 'AT {position}' }
          - { match: 'BOTH (\S+) (\S+)', set: { velocity: '{1}', setpoint: '{2}' }, reply: OK }
          - { match: 'WATCH (\d+)', reply: '{position:g}', every: 1 s, times: '{1}' }
          - { match: '(?i)echo (\S+)', reply: '<{1}>' }
`;

const remote = (extra = ""): string =>
  `devices: { r: { type: remote-controlled, listen: { tcp: { protocol: remote-controlled, port: 0, ${extra} } } } }`;

Deno.test("a file gives a motor a line protocol with no code", async () => {
  await using served = await serve(STAGE);
  const client = await served.connect();
  await client.ask("GO 2\r\nPOS?\r\n", "hello\r\n0.000\r\n");
  await served.pass(0.5);
  await client.ask("POS?\n", "0.500\r\n");
  await client.ask("what\n", UNKNOWN);
  await client.ask("ECHO voil\xc3\xa0\n", "<voil\xc3\xa0>\r\n");
});

Deno.test("a command that waits is answered at the end of the move, and holds up only its own client", async () => {
  await using served = await serve(STAGE);
  const [mover, other] = [await served.connect(), await served.connect()];
  await mover.ask("MOVE 2\nPOS?\n", "hello\r\n");
  await eventually(() => served.read("x.setpoint") === 2);
  await served.pass(1);
  await other.ask("POS?\n", "hello\r\n1.000\r\n");
  assert.equal(mover.received, "");
  await served.pass(1);
  await mover.expect("AT 2.0\r\n2.000\r\n");
});

Deno.test("streamed replies keep to virtual time, and reach a client that has shut its sending side", async () => {
  await using served = await serve(STAGE);
  const client = await served.connect();
  await client.ask("GO 5\nWATCH 3\n", "hello\r\n0\r\n");
  await client.connection.closeWrite();
  await served.pass(4);
  await eventually(() => client.closed);
  assert.equal(client.received, "1\r\n2\r\n");
});

Deno.test("a command that fails answers its client, changes nothing, and leaves the connection open", async () => {
  await using served = await serve(STAGE);
  const client = await served.connect();
  for (const bad of ["GO 99", "GO far", "GO 1e999", "BOTH 3 99"]) await client.send(`${bad}\n`);
  await client.send("POS?\n");
  await eventually(() => client.received.endsWith("0.000\r\n"));
  assert.match(client.received, /^hello\r\n(Request failed: .*x\.setpoint.*\r\n){4}0\.000\r\n$/);
  assert.deepEqual([served.read("x.velocity"), served.read("x.setpoint")], [1, 0]);
});

Deno.test("commands work joined, split, and with no line end", async () => {
  await using served = await serve(remote());
  const client = await served.connect();
  await client.ask("O\r\nU\r\n", "0.0\r\n42.0\r\n");
  for (const piece of ["O", "=1", "2.", "5\r", "\nU", "\r\n"]) {
    await client.send(piece);
    await delay(5);
  }
  await client.expect("Observed set to 12.5\r\n42.0\r\n");
  await client.ask("U=7", "Unobserved set to 7.0\r\n");
  await client.ask("O=3U", "Observed set to 3.0\r\n7.0\r\n");
  await client.ask("nonsense", UNKNOWN);
  await client.ask("O", "3.0\r\n");
});

Deno.test("an unended command is obeyed when its client leaves at once", async () => {
  await using served = await serve(remote());
  const client = await served.connect();
  await client.send("O=8");
  client.close();
  await eventually(() => served.read("r.observed") === 8);
});

Deno.test("a binary command may hold a line feed, and bytes that are not UTF-8", async () => {
  for (const [extra, end] of [["", ""], [String.raw`terminator: "\n"`, "\n"]]) {
    await using served = await serve(remote(extra));
    const client = await served.connect();
    await client.ask(
      `\x01\x41\x0a\x00\x00${end}\x02\x3f\x80\x00\x00${end}`,
      "\x41\x0a\x00\x00\r\n\x3f\x80\x00\x00\r\n",
    );
    assert.deepEqual([served.read("r.observed"), served.read("r.unobserved")], [8.625, 1]);
  }
});

Deno.test("with a terminator of its own, a protocol waits for it and keeps its own format", async () => {
  await using served = await serve(remote(`terminator: ";", format: "[%b]", unknown: "?"`));
  const client = await served.connect();
  await client.ask("O=1", "");
  await client.ask("5; U ;X;", "[Observed set to 15.0][42.0][?]");
});

Deno.test("a file's own commands come before those of the protocol that it names", async () => {
  await using served = await serve(remote(`commands: [{ match: O, reply: mine }]`));
  await (await served.connect()).ask("O\nU\n", "mine\r\n42.0\r\n");
});

Deno.test("each fault in a table is reported at its line", async () => {
  const faults: [string, RegExp][] = [
    ["{ match: '(' }", /pattern is not valid/],
    ["{ match: 'a*' }", /matches an empty command/],
    ["{ match: a, reply: '{postion}' }", /postion[^]*position/],
    ["{ match: a, reply: '{2}' }", /no group 2/],
    ["{ match: a, reply: '{position:q}' }", /"q" is not a format/],
    ["{ match: a, reply: { position } }", /in quotes/],
    ["{ match: a, set: { position: 1 } }", /read-only/],
    ["{ match: a, reply: b, times: 2 }", /need "every"/],
    ["{ match: a, wait: true }", /needs a "set"/],
  ];
  for (const [command, expected] of faults) {
    const message = await refusalOf(
      `devices: { x: { type: motor, listen: { tcp: { port: 0, commands: [\n  ${command}] } } } }`,
    );
    assert.match(message, /^test\.yaml:2:/);
    assert.match(message, expected);
  }
  assert.match(await refusalOf("devices: { x: { type: motor, listen: { tcp: { protocol: shuter } } } }"), /"shutter"/);
  assert.match(
    await refusalOf("devices: { x: { type: motor, listen: { udp: { port: 1 } } } }"),
    /cannot listen on "udp"/,
  );
  assert.match(await refusalOf("devices: { x: { type: motor, listen: { tcp: { port: 1 } } } }"), /nothing to serve/);
});
