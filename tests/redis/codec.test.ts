import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseAddress } from "../../src/adapters/redis/address.ts";
import { decode, encode } from "../../src/adapters/redis/codec.ts";
import { InputError } from "../../src/mod.ts";

const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);

Deno.test("a DeviceMessage has the very bytes that bec_lib gives it", () => {
  const hex =
    "81ad5f5f6265635f636f6465635f5f83ac656e636f6465725f6e616d65aa4245434d657373616765a9747970655f6e616d65ad44" +
    "65766963654d657373616765a46461746182a86d6574616461746180a77369676e616c7381a473616d7882a576616c7565cb3ff800000000" +
    "0000a974696d657374616d70cb4000000000000000";
  const message = { $type: "DeviceMessage", metadata: {}, signals: { samx: { value: 1.5, timestamp: 2 } } };
  assert.equal(encode(message, { floats: true }).toHex(), hex);
  assert.deepEqual(decode(Uint8Array.fromHex(hex)), message);
});

Deno.test("plain data, sets and arrays come back as they went", () => {
  const array = fc.uint16Array({ minLength: 6, maxLength: 6 }).map((data) => ({
    shape: [2, 3],
    dtype: "uint16",
    data,
  }));
  const leaf = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.maxSafeInteger(),
    fc.double().map((x) => x + 0),
    fc.boolean(),
    array,
  );
  const value = fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.constant(null),
      fc.array(tie("any")),
      fc.array(fc.integer()).map((items) => new Set(items)),
      fc.dictionary(fc.string().filter((key) => key !== "__proto__"), tie("any"), { noNullPrototype: true }),
    ),
  })).any;
  fc.assert(fc.property(value, (given) => assert.deepEqual(decode(encode(given)), given)), { seed: 1 });
});

Deno.test("any bytes can be decoded: JSON is a RawMessage, and the rest stay bytes", () => {
  assert.deepEqual(decode(bytesOf('{"a": 1}')), { $type: "RawMessage", metadata: {}, data: { a: 1 } });
  assert.deepEqual(decode(bytesOf("not msgpack")), bytesOf("not msgpack"));
  assert.deepEqual(decode(Uint8Array.of(0xdd, 0x7f, 0xff, 0xff, 0xff)), Uint8Array.of(0xdd, 0x7f, 0xff, 0xff, 0xff));
  fc.assert(fc.property(fc.uint8Array(), (bytes) => void decode(bytes)), { seed: 1, numRuns: 2000 });
  assert.deepEqual(decode(encode({ a: [1] })), { a: [1] });
});

Deno.test("an array whose data does not fit its shape or type is refused", () => {
  for (const array of [{ shape: [3], dtype: "uint16" }, { shape: [2], dtype: "int16" }, { shape: [2], dtype: "x" }]) {
    assert.throws(() => encode({ ...array, data: new Uint16Array(2) }), InputError);
  }
});

Deno.test("a URL gives the host, the user and the database, and its password is never shown", () => {
  assert.deepEqual(parseAddress("redis://me:p%40ss%@[::1]:7000/2"), {
    shown: "redis://[::1]:7000/2",
    options: { host: "::1", port: 7000, db: 2, username: "me", password: "p@ss%", tls: undefined },
  });
  assert.equal(parseAddress("localhost:7000").shown, "redis://localhost:7000");
  assert.equal(parseAddress("rediss://localhost", "other").options.password, "other");
  for (
    const url of ["", "http://:secret@h", "redis://:secret@h/x", "redis://:secret@h:99999", "redis://:secret@h?a=1"]
  ) {
    assert.throws(() => parseAddress(url), (error) => error instanceof InputError && !error.message.includes("secret"));
  }
});
