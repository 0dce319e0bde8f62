import { checkAgainst, checked, type InputError, type z } from "../spec/mod.ts";
import type { Observer } from "./observer.ts";

/** One request, as a route sees it. */
export interface Call {
  readonly observer: Observer;
  readonly request: Request;
  /** The `{parts}` of the path, decoded. */
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  /** The JSON as it was sent; `{}` if nothing was. */
  readonly body: unknown;
}

/** One line of the API. The router and the OpenAPI description both follow from it. */
export interface Route {
  readonly method: "GET" | "PUT" | "POST" | "DELETE";
  /** As OpenAPI writes it. */
  readonly path: string;
  /** OpenAPI's `operationId`, from which generated clients name their methods. */
  readonly name: string;
  readonly summary: string;
  /** What each part of the path, and each key of the query, means. */
  readonly parameters?: Readonly<Record<string, string>>;
  readonly body?: z.ZodType;
  /** The shape of a JSON answer, built only when it is described; or the media type of any other. */
  readonly answer: (() => z.ZodType) | string;
  /** Of a success; by default 200. */
  readonly status?: 201;
  /** Answers without the token. */
  readonly open?: boolean;
  /** Gives plain data or a Response. An InputError becomes a 422. */
  handle(call: Call): unknown;
}

/** An answer that is not a success. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(readonly status: number, message: string, readonly hint?: string) {
    super(message);
  }

  static from({ problems }: InputError, status: number): Refusal {
    const hints = problems.flatMap(({ hint }) => hint ?? []);
    return new Refusal(status, problems.map(({ message }) => message).join("; "), hints.join(" ") || undefined);
  }
}

/** The body as the schema reads it. */
export function checkBody<Schema extends z.ZodType>(schema: Schema, body: unknown): z.output<Schema> {
  return checked(body, (given, problems) => checkAgainst(schema, given, "body", problems));
}
