import assert from "node:assert/strict";
import { eventually } from "../support/eventually.ts";
import { refusalOf, serve } from "./served.ts";

const BOX = "[{ type: examples.adapters.http_adapter.ExampleHttpDevice, name: box, inputs: {}, port: 0 }]";

const STAGE = `
devices:
  x:
    type: motor
    velocity: 1
    acceleration_time: 0
    limits: [-5, 5]
    listen:
      http:
        port: 0
        routes:
          - { get: /x, reply: { at: "{position}", text: "{position:.1f} mm" } }
          - { put: /x, set: { setpoint: "{body[to]}" } }
          - { post: "/move/{to}", set: { setpoint: "{to}" }, wait: true, reply: "{position}" }
`;

Deno.test("tickit's HTTP box stores and gives values in tickit's bytes", async () => {
  await using served = await serve(BOX);
  assert.deepEqual(await served.call("PUT", "/memory/foo", { value: [1, "é"] }), [200, '{"foo": [1, "\\u00e9"]}']);
  assert.deepEqual(await served.call("GET", "/memory/foo"), [200, '{"foo": [1, "\\u00e9"]}']);
  assert.deepEqual(await served.call("GET", "/nothing"), [404, "404: Not Found"]);
  assert.deepEqual(await served.call("POST", "/memory/foo"), [405, "405: Method Not Allowed"]);
  assert.equal((await served.call("GET", "/memory/unwritten"))[0], 500);
  assert.equal((await served.call("PUT", "/memory/foo", { valeu: 1 }))[0], 500);
});

Deno.test("an address is only text, whatever JavaScript makes of it", async () => {
  await using served = await serve(BOX);
  assert.equal((await served.call("GET", "/memory/constructor"))[0], 500);
  for (const address of ["__proto__", "007", "{memory}", "a/b"]) {
    const path = `/memory/${encodeURIComponent(address)}`;
    await served.call("PUT", path, { value: "{writes}" });
    assert.deepEqual(await served.call("GET", path), [200, `{"${address}": "{writes}"}`]);
  }
});

Deno.test("a stored value that looks like a frame is given back whole", async () => {
  await using served = await serve(BOX);
  await served.call("PUT", "/memory/a", { value: { shape: [1], dtype: "uint8", data: [7] } });
  assert.equal((await served.call("GET", "/memory/a"))[1], '{"a": {"shape": [1], "dtype": "uint8", "data": [7]}}');
});

Deno.test("a request that is malformed or too large is told so", async () => {
  await using served = await serve(BOX);
  assert.deepEqual(await served.call("PUT", "/memory/a", "{"), [400, "400: the body is not JSON"]);
  assert.equal((await served.call("PUT", "/memory/a", `{"value": ${"[".repeat(9999)}${"]".repeat(9999)}}`))[0], 400);
  assert.equal((await served.call("PUT", "/memory/a", { value: "x".repeat(2 ** 21) }))[0], 413);
  assert.equal((await served.call("GET", "/memory/%ff"))[0], 400);
  assert.deepEqual(served.read("box.memory"), {});
});

Deno.test("one connection carries any number of requests", async () => {
  await using served = await serve(STAGE);
  const client = await served.connect();
  for (let round = 0; round < 4; round++) {
    client.received = "";
    await client.send("GET /x HTTP/1.1\r\nHost: x\r\n\r\n".repeat(300));
    await eventually(() => client.received.split("0.0 mm").length > 300 || client.closed);
  }
  assert.equal(client.closed, false);
});

Deno.test("routes read and write signals, wait for a move, and refuse a bad value", async () => {
  await using served = await serve(STAGE);
  assert.deepEqual(await served.call("PUT", "/x", { to: 1 }), [204, ""]);
  await served.pass(0.5);
  assert.deepEqual(await served.call("GET", "/x"), [200, '{"at": 0.5, "text": "0.5 mm"}']);
  const moving = served.call("POST", "/move/-1.5");
  await eventually(() => served.read("x.setpoint") === -1.5);
  await served.pass(3);
  assert.deepEqual(await moving, [200, "-1.5"]);
  const [status, text] = await served.call("PUT", "/x", { to: 9 });
  assert.equal(status, 400);
  assert.match(text, /x\.setpoint/);
});

Deno.test("a route needs one method and a path", async () => {
  const routes = (route: string): Promise<string> =>
    refusalOf(`devices: { x: { type: motor, listen: { http: { port: 0, routes: [${route}] } } } }`);
  assert.match(await routes("{ reply: 1 }"), /one method/);
  assert.match(await routes("{ get: x }"), /must be a path/);
  assert.match(await routes("{ get: /x, reply: { position } }"), /needs quotes/);
});
