import { VERSION, z } from "../../spec/mod.ts";
import { jsonSchemaOf } from "../json_schema.ts";
import type { Route } from "../route.ts";

const asJson = (schema: z.ZodType): object => ({ "application/json": { schema: jsonSchemaOf(schema) } });

function operation({ path, name, summary, parameters = {}, body, answer, status, open }: Route): object {
  return {
    operationId: name,
    summary,
    parameters: Object.entries(parameters).map(([name, description]) => {
      const required = path.includes(`{${name}}`);
      return { name, in: required ? "path" : "query", required, description, schema: { type: "string" } };
    }),
    requestBody: body && { content: asJson(body) },
    responses: {
      [status ?? 200]: {
        description: "Done.",
        content: typeof answer === "string" ? { [answer]: {} } : asJson(answer()),
      },
      default: { $ref: "#/components/responses/refusal" },
    },
    security: open ? [] : undefined,
  };
}

function describe(routes: readonly Route[]): object {
  const paths = Array.from(Map.groupBy(routes, ({ path }) => path), ([path, routes]) => [
    path,
    Object.fromEntries(routes.map((route) => [route.method.toLowerCase(), operation(route)])),
  ]);
  const refusal = z.object({ error: z.string(), hint: z.string().optional() });
  return {
    openapi: "3.1.0",
    info: { title: "beamtwin", version: VERSION, description: "Watch and drive a running simulation." },
    servers: [{ url: "/" }],
    paths: Object.fromEntries(paths),
    components: {
      responses: { refusal: { description: "Why not, and perhaps how to mend it.", content: asJson(refusal) } },
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
    },
    // The token is needed only if the server was given one.
    security: [{}, { token: [] }],
  };
}

/** The routes, and one more that describes them all. */
export function withOpenApi(routes: readonly Route[]): readonly Route[] {
  const all: readonly Route[] = [...routes, {
    method: "GET",
    path: "/api/openapi.json",
    name: "getOpenApi",
    summary: "This description",
    answer: () => z.looseObject({}),
    handle: () => describe(all),
  }];
  return all;
}
