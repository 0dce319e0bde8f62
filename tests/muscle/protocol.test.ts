import assert from "node:assert/strict";
import * as fc from "fast-check";
import { findResumeFile } from "../../src/coupling/mod.ts";
import { Feed } from "../../src/coupling/muscle/feed.ts";
import { type Message, packMessage, toMuscle, unpackMessage } from "../../src/coupling/muscle/messages.ts";
import { ResumeFiles } from "../../src/coupling/muscle/resume_files.ts";
import { type Snapshot, Snapshots } from "../../src/coupling/muscle/snapshots.ts";
import { Server } from "../../src/coupling/muscle/transport.ts";
import { modelOf } from "../../src/coupling/workflow/model.ts";
import { loadText } from "../config/load_text.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { model } from "./with_muscle.ts";

const packed = (data: unknown) =>
  packMessage("a.b", "c.d", { timestamp: 1, number: 2, iteration: [3], data: toMuscle(data) });

Deno.test("any record survives a message", async () => {
  await fc.assert(
    fc.property(fc.jsonValue({ stringUnit: "grapheme" }), (value) => {
      const data = JSON.parse(JSON.stringify(value));
      fc.pre(!JSON.stringify(data).includes("__proto__"));
      assert.deepEqual((unpackMessage(packed(data)) as Message).data, data);
    }),
    { seed: 1 },
  );
});

testWith({ python: "muscle" }, "grids of each type and order mean the same to libmuscle", async () => {
  const frames = [
    { shape: [2, 2], dtype: "uint32", data: Uint32Array.of(1, 2, 3, 2 ** 32 - 1) },
    { shape: [1, 2], dtype: "float32", data: Float32Array.of(0.5, -1) },
  ];
  const script = `import sys, numpy as np
from libmuscle.mpp_message import MPPMessage
for text in sys.argv[1:]:
    message = MPPMessage.from_bytes(bytes.fromhex(text))
    print(message.data.array.dtype, message.data.array.tolist())
for dtype in "int32", "int64", "float32", "float64", "bool":
    for order in "CF":
        message.data = np.arange(24).reshape(2, 3, 4).astype(dtype, order=order)
        print(message.encoded().hex())`;
  const lines = (await runPython("muscle", script, frames.map((frame) => packed(frame).toHex()))).trim().split("\n");
  assert.deepEqual(lines.splice(0, 2), ["int64 [[1, 2], [3, 4294967295]]", "float32 [[0.5, -1.0]]"]);
  for (const [index, line] of lines.entries()) {
    const { shape, data } = (unpackMessage(Uint8Array.fromHex(line)) as Message).data as typeof frames[0];
    assert.deepEqual([shape, [...data]], [[2, 3, 4], Array.from({ length: 24 }, (_, i) => index < 8 ? i : +(i > 0))]);
  }
});

testWith({ python: "muscle" }, "a request that is repeated after a broken connection is acted on once", async () => {
  let acted = 0;
  const server = new Server("127.0.0.1", 0, () => Uint8Array.of(++acted));
  const script = `import sys
from libmuscle.mcp.tcp_transport_client import TcpTransportClient
client = TcpTransportClient(sys.argv[1])
replies = [client.call(b"a")[0][0]]
client._close_connection()
client._cur_request -= 1
replies += [client.call(request)[0][0] for request in (b"a", b"b" * 100000)]
print(replies)`;
  try {
    assert.equal(await runPython("muscle", script, [`tcp:127.0.0.1:${server.port}`]), "[1, 1, 2]\n");
  } finally {
    server.close();
  }
});

const snapshot = (counts: Record<string, number[]>, snapshot_filename = ""): Snapshot => ({
  port_message_counts: counts,
  snapshot_filename,
  triggers: [],
  wallclock_time: 0,
  timestamp: NaN,
  is_final_snapshot: false,
});

Deno.test("the workflow snapshot is the newest of all combinations that agree on every conduit", async () => {
  const names = ["a", "b", "c"];
  const ports = { ports: { o_i: "out", s: "in" } };
  const ring = modelOf(
    (await loadText(model({ a: ports, b: ports, c: ports }, { "a.out": "b.in", "b.out": "c.in", "c.out": "a.in" })))
      .spec,
  );
  const reports = fc.array(fc.tuple(fc.nat(2), fc.nat(1), fc.nat(1)), { maxLength: 14, size: "max" });
  await fc.assert(
    fc.property(reports, (all) => {
      const snapshots = new Snapshots(ring, []);
      const lists = names.map(() => [{ sent: 0, received: 0, index: 0 }]);
      let found = [0, 0, 0];
      for (const [who, sent, received] of all) {
        const last = lists[who].at(-1)!;
        const next = { sent: last.sent + sent, received: last.received + received, index: last.index + 1 };
        lists[who].push(next);
        snapshots.add(names[who], snapshot({ out: [next.sent], in: [next.received] }, `${next.index}`));
        const cut = snapshots.advance(() => true);
        if (cut) found = names.map((name) => Number(cut.get(name)?.snapshot_filename ?? 0));
      }
      const agreeing = lists[0].flatMap((a) => lists[1].flatMap((b) => lists[2].map((c) => [a, b, c]))).filter((cut) =>
        cut.every(({ sent, index }, who) => [sent, index > 0 ? sent + 1 : sent].includes(cut[(who + 1) % 3].received))
      );
      assert.deepEqual(found, names.map((_, who) => Math.max(...agreeing.map((cut) => cut[who].index))));
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("the newest resume file is found, and with keep the older ones go with their snapshots", () => {
  using folder = scratch();
  const files = new ResumeFiles(folder.path, "m", 2);
  const steady = snapshot({}, folder.write("b.pack", ""));
  for (let number = 1; number <= 12; number++) {
    files.write(new Map([["a", snapshot({}, folder.write(`a_${number}.pack`, ""))], ["b", steady]]));
  }
  assert.match(Deno.readTextFileSync(findResumeFile(folder.path)!.file), /a: .*a_12\.pack/);
  const left = (path: string) => Array.from(Deno.readDirSync(path), ({ name }) => name).sort();
  assert.deepEqual(left(folder.path), ["a_11.pack", "a_12.pack", "b.pack", "snapshots"]);
  assert.equal(left(folder.join("snapshots")).length, 2);
});

Deno.test("what is kept for a resume stays within 64 MiB, however much a program is sent", async () => {
  const state = { first: 0, messages: [], bytes: 0, closed: false };
  const feed = new Feed("a.b", "c.d", state, 0);
  for (let number = 0; number < 10; number++) {
    feed.send({ timestamp: 0, iteration: [number], data: new Uint8Array(2 ** 23) });
    assert.equal((unpackMessage(await feed.fetch(true)) as Message).number, number);
  }
  assert.ok(state.first > 0 && state.bytes <= 2 ** 26);
});
