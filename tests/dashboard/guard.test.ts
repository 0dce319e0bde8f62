import assert from "node:assert/strict";
import { isOwnHost } from "../../src/dashboard/hosts.ts";
import { sendRaw, serve } from "./served.ts";

async function statusOf(url: string, request: string): Promise<number> {
  using connection = await sendRaw(url, request);
  const start = new Uint8Array(12);
  await connection.read(start);
  return Number(new TextDecoder().decode(start).split(" ")[1]);
}

Deno.test("requests from other sites, and bodies above the limit, are refused", async () => {
  await using twin = await serve();
  const write = async (headers: HeadersInit, value: unknown = 3) =>
    (await twin.call("PUT", "/api/signals/x.velocity", { value }, headers)).status;
  for (const origin of ["http://other.example", "null", "http://127.0.0.1:1", `${twin.url}.other.example`]) {
    assert.equal(await write({ origin }), 403, origin);
  }
  assert.equal(await write({ "sec-fetch-site": "cross-site", "sec-fetch-dest": "image" }), 403);
  assert.equal((await twin.get("/api/signals/x.velocity")).value, 2);
  assert.equal(await write({ origin: twin.url }), 200);

  for (const [host, status] of [["other.example", 403], ["127.0.0.1.other.example", 403], ["localhost:9", 200]]) {
    assert.equal(await statusOf(twin.url, `GET /api/status HTTP/1.1\r\nHost: ${host}\r\n\r\n`), status, String(host));
  }
  const huge = "PUT /api/signals/x HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2000000\r\n\r\n";
  assert.equal(await statusOf(twin.url, huge), 413);

  const page = await fetch(twin.url);
  assert.match(page.headers.get("content-security-policy")!, /^default-src 'none'; script-src 'self';/);
  await page.body!.cancel();
});

Deno.test("a body that comes in chunks is read up to the limit, and leaves nothing in the log", async () => {
  await using twin = await serve();
  const put = async (...chunks: string[]): Promise<number> => {
    const body = ReadableStream.from(chunks).pipeThrough(new TextEncoderStream());
    const response = await fetch(`${twin.url}/api/signals/x.velocity`, { method: "PUT", body });
    await response.body!.cancel();
    return response.status;
  };
  assert.equal(await put('{"val', 'ue": 3}'), 200);
  assert.equal(await put('{"value": 4}', " ".repeat(2 ** 20)), 413);
  assert.equal((await twin.get("/api/signals/x.velocity")).value, 3);
  assert.match((await twin.run.stop()).stderr, /^ready.*\n$/);
});

Deno.test("with a token, only the health check answers without it", async () => {
  await using twin = await serve(undefined, {}, { BEAMTWIN_TOKEN: "s3cret" });
  for (const path of ["/api/status", "/api/events", "/metrics", "/page/main.js", "/api/status?token=s3cret"]) {
    assert.equal((await twin.call("GET", path)).status, 401, path);
  }
  const withToken = async (token: string) =>
    (await twin.call("GET", "/api/status", undefined, { authorization: `Bearer ${token}` })).status;
  assert.deepEqual([await withToken("s3cre"), await withToken("s3cret")], [401, 200]);
  assert.deepEqual(await twin.get("/healthz"), { status: "ok" });
  assert.doesNotMatch(twin.run.stderr, /s3cret/);
});

Deno.test("a server for other machines answers to addresses and to its own name, and to no other name", () => {
  const cases: [header: string, bound: string, own: boolean][] = [
    ["[::1]:80", "127.0.0.1", true],
    ["192.0.2.1:80", "127.0.0.1", false],
    ["192.0.2.1:80", "0.0.0.0", true],
    ["Twin.example:80", "twin.example", true],
    ["other.example:80", "0.0.0.0", false],
    ["localhost:80@other.example", "0.0.0.0", false],
    ["", "0.0.0.0", false],
  ];
  for (const [header, bound, own] of cases) assert.equal(isOwnHost(header, bound), own, `${header} at ${bound}`);
});
