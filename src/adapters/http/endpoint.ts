import { pythonJson } from "../tables/python_text.ts";

export interface Answer {
  readonly status: number;
  readonly type?: string;
  readonly text?: string;
  /** With 405, the methods that the path has. */
  readonly allow?: string;
}

/** One method on one path, which may have `{NAME}` segments. */
export interface Endpoint {
  readonly method: string;
  readonly path: string;
  /** The body is undefined where the request has none. */
  handle(segments: ReadonlyMap<string, string>, body: unknown): Answer | Promise<Answer>;
}

export const JSON_TYPE = "application/json; charset=utf-8";

export const json = (value: unknown): Answer => ({ status: 200, type: JSON_TYPE, text: pythonJson(value) });

/** In the form that aiohttp gives, as in `404: Not Found`. */
export function refusal(status: number, reason: string): Answer {
  return { status, type: "text/plain; charset=utf-8", text: `${status}: ${reason}` };
}

/** The path's named segments, if it fits the endpoint's. */
export function segmentsOf({ path }: Endpoint, parts: readonly string[]): Map<string, string> | undefined {
  const wanted = path.split("/");
  if (wanted.length !== parts.length) return undefined;
  const segments = new Map<string, string>();
  for (const [index, part] of wanted.entries()) {
    if (part.startsWith("{") && parts[index] !== "") segments.set(part.slice(1, -1), parts[index]);
    else if (part !== parts[index]) return undefined;
  }
  return segments;
}
