import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Command } from "npm:commander@15.1.0";
import { addressFlag, addServeFlags } from "../../src/cli/serve.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { eventually } from "../support/eventually.ts";
import { BEAMLINE, serve } from "./served.ts";

Deno.test("a file after --serve is a config, and keeps its place among the others", () => {
  const parse = (...args: string[]) => {
    const command = addServeFlags(new Command().argument("[CONFIG...]")).parse(args, { from: "user" });
    return [command.args, command.opts().serve];
  };
  const usual = { host: "127.0.0.1", port: 8080 };
  assert.deepEqual(parse("a.yaml", "--serve", "b.yaml", "c.db"), [["a.yaml", "b.yaml", "c.db"], usual]);
  assert.deepEqual(parse("--serve"), [[], usual]);
  assert.deepEqual(parse("--serve", "[::1]:0", "a.yaml"), [["a.yaml"], { host: "::1", port: 0 }]);
});

Deno.test("any host and port is read back as it was given", () => {
  const hosts = fc.oneof(fc.ipV4(), fc.domain(), fc.ipV6());
  const property = fc.property(hosts, fc.nat(65535), (host, port) => {
    assert.deepEqual(addressFlag(`${host.includes(":") ? `[${host}]` : host}:${port}`), { host, port });
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("a dashboard that cannot be served is an input error", async () => {
  using folder = scratch({ "beamline.yaml": BEAMLINE });
  using busy = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const mistakes: [string[], RegExp][] = [
    [["--serve", String(busy.addr.port)], /port \d+ is in use/],
    [["--serve", "0.0.0.0:0"], /needs a token/],
    [["--serve", "70000"], /up to 65535/],
    [["--serve", "127.0.0.1"], /PORT or HOST:PORT/],
    [["--token", "a"], /Add --serve/],
    [["--serve", "0", "--token", ""], /token must be/],
  ];
  for (const [flags, reason] of mistakes) {
    const args = ["run", "beamline.yaml", "--until", "0", ...flags];
    const { code, stderr } = await beamtwin(args, { cwd: folder.path, env: { BEAMTWIN_TOKEN: "" } });
    assert.equal(code, 2, stderr);
    assert.match(stderr, reason);
  }
});

Deno.test("the demo goes on serving after its scan, until it is interrupted", async () => {
  await using twin = await serve(["run", "--speed", "max"]);
  await eventually(async () => (await twin.get("/api/status")).scan?.points > 0);
  await twin.call("POST", "/api/scans/latest/abort");
  assert.equal((await twin.call("PUT", "/api/signals/x?wait", { value: 3 })).body.done, true);
  assert.equal((await twin.run.stop()).code, 130);
});

Deno.test("scan serves for as long as its scan runs, and fails if that is aborted", async () => {
  const args = ["scan", "beamline.yaml", "--axis", "x=0:5:99", "--read", "diode", "--speed", "0.001"];
  for (
    const [method, path, body, code] of [
      ["PUT", "/api/clock", { speed: "max" }, 0],
      ["POST", "/api/scans/1/abort", undefined, 1],
    ] as const
  ) {
    await using twin = await serve(args);
    assert.equal((await twin.call(method, path, body)).status, 200);
    assert.equal((await twin.run.finished()).code, code);
  }
});
