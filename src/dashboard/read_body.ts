import { describeFailure } from "../spec/mod.ts";
import { Refusal } from "./route.ts";

/** Checking a value recurses into it. */
const MOST_DEPTH = 32;

function isTooDeep(value: unknown, left: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return left === 0 || Object.values(value).some((part) => isTooDeep(part, left - 1));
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
  if (isTooDeep(body, MOST_DEPTH)) throw new Refusal(400, `the body is nested more than ${MOST_DEPTH} deep`);
  return body;
}
