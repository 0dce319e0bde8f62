import { describeFailure, isNestedBeyond } from "../spec/mod.ts";
import { Refusal } from "./route.ts";

const MOST_BYTES = 2 ** 20;
/** Checking a value recurses into it. */
const MOST_DEPTH = 32;

/** hono's own limit copies a chunked request, at which Deno prints a warning about its signal. */
export async function readText(request: Request): Promise<string> {
  const tooLarge = (): Refusal => new Refusal(413, `the body is above the limit of ${MOST_BYTES} bytes`);
  if (Number(request.headers.get("content-length")) > MOST_BYTES) throw tooLarge();
  const decoder = new TextDecoder();
  let [text, bytes] = ["", 0];
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    if ((bytes += chunk.length) > MOST_BYTES) throw tooLarge();
    text += decoder.decode(chunk, { stream: true });
  }
  return text + decoder.decode();
}

/** Reads the text as JSON whatever its Content-Type, since `curl -d` calls it a form. */
export function readBody(text: string): unknown {
  if (text.trim() === "") return {};
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch (thrown) {
    throw new Refusal(400, `the body is not JSON: ${describeFailure(thrown)}`);
  }
  if (isNestedBeyond(MOST_DEPTH, body)) throw new Refusal(400, `the body is nested more than ${MOST_DEPTH} deep`);
  return body;
}
