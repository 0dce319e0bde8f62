import type { Context } from "npm:hono@5.0.3";
import { Hono } from "npm:hono@5.0.3/tiny";
import { describeFailure, InputError } from "../spec/mod.ts";
import { refuseForeigners, requireToken, safetyHeaders } from "./guard.ts";
import type { Observer } from "./observer.ts";
import { readBody, readText } from "./read_body.ts";
import { Refusal, type Route } from "./route.ts";
import { ROUTES } from "./routes/mod.ts";
import { toJson } from "./to_json.ts";

/** What the page that asks for the token needs. */
const OPEN_ASSETS = ["/page/theme.css", "/page/icon.svg"];

/** An address may hold any character, a slash included. */
function patternOf({ path }: Pick<Route, "path">): string {
  return path.replace(/\{(\w+)\}/g, (_, name) => name === "address" ? ":address{[\\s\\S]+}" : `:${name}`);
}

function json(c: Context, value: unknown, status: number): Response {
  return c.body(`${toJson(value)}\n`, status as 200, { "content-type": "application/json" });
}

async function answer(route: Route, observer: Observer, c: Context): Promise<Response> {
  const query = new URL(c.req.url).searchParams;
  const unknown = [...query.keys()].find((key) => !Object.hasOwn(route.parameters ?? {}, key));
  if (unknown !== undefined && route.method !== "GET") throw new Refusal(400, `there is no option "${unknown}"`);
  const text = await readText(c.req.raw);
  const body = route.body && readBody(text);
  if (observer.closed.aborted) throw new Refusal(503, "the run has ended");
  observer.lastRequestAt = performance.now();
  observer.simulation.clock.catchUp();
  const result = await route.handle({ observer, request: c.req.raw, params: c.req.param(), query, body });
  return result instanceof Response ? result : json(c, result, route.status ?? 200);
}

async function asset(c: Context, name: string): Promise<Response> {
  const { ASSETS, mediaTypeOf } = await import("./assets.ts");
  const text = ASSETS.get(name);
  return text === undefined ? c.notFound() : c.body(text, 200, { "content-type": mediaTypeOf(name) });
}

export function buildApp(observer: Observer, { host, token }: { host: string; token?: string }): Pick<Hono, "fetch"> {
  const app = new Hono();
  const open = [...OPEN_ASSETS, ...ROUTES.filter((route) => route.open).map(({ path }) => path)];
  app.use(safetyHeaders, refuseForeigners(host));
  if (token !== undefined) app.use(requireToken(token, (path) => open.includes(path)));

  app.get("/", (c) => asset(c, "index.html"));
  app.get("/page/:name", (c) => asset(c, c.req.param("name")));
  for (const route of ROUTES) app.on(route.method, patternOf(route), (c) => answer(route, observer, c));
  for (const [path, routes] of Map.groupBy(ROUTES, ({ path }) => path)) {
    const allowed = routes.map(({ method }) => method).join(", ");
    app.all(patternOf({ path }), (c) => {
      c.header("allow", allowed);
      throw new Refusal(405, `${path} takes ${allowed}, not ${c.req.method}`);
    });
  }

  app.notFound((c) => json(c, { error: `nothing is at ${c.req.path}`, hint: "See /api/openapi.json." }, 404));
  app.onError((thrown, c) => {
    const { status, message, hint } = thrown instanceof Refusal
      ? thrown
      : thrown instanceof InputError
      ? Refusal.from(thrown, 422)
      : new Refusal(500, describeFailure(thrown));
    if (status === 500 || c.req.method !== "GET" && [404, 409, 422].includes(status)) observer.errors.add(message);
    // The page asks for this, since browsers log every 4xx as an error.
    const inHeader = c.req.header("prefer") === "refusal-status=200";
    if (inHeader) c.header("refusal-status", String(status));
    return json(c, { error: message, hint }, inHeader ? 200 : status);
  });
  return app;
}
