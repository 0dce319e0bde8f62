import { createHash, timingSafeEqual } from "node:crypto";
import type { Context, MiddlewareHandler } from "npm:hono@5.0.3";
import { getCookie, setCookie } from "npm:hono@5.0.3/cookie";
import { isOwnHost } from "./hosts.ts";
import { Refusal } from "./route.ts";
import signIn from "./page/sign_in.html" with { type: "text" };

const HEADERS = {
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

export const safetyHeaders: MiddlewareHandler = async (c, next) => {
  await next();
  for (const [name, value] of Object.entries(HEADERS)) c.res.headers.set(name, value);
};

/** Keeps other sites, which the user's browser may have open, from reaching the simulation. */
export function refuseForeigners(bound: string): MiddlewareHandler {
  return (c, next) => {
    const { host = "", origin, "sec-fetch-site": site, "sec-fetch-dest": destination } = c.req.header();
    if (!isOwnHost(host, bound)) throw new Refusal(403, `the Host "${host}" is not this server`);
    if (origin !== undefined && origin.replace(/^https?:\/\//, "") !== host.toLowerCase()) {
      throw new Refusal(403, `requests from the Origin "${origin}" are refused`);
    }
    // Images and frames carry no Origin. A link from elsewhere may be followed.
    if ((site === "cross-site" || site === "same-site") && destination !== "document") {
      throw new Refusal(403, "requests from other sites are refused");
    }
    return next();
  };
}

const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

function same(a: string, b: string): boolean {
  const encoder = new TextEncoder();
  return timingSafeEqual(encoder.encode(digest(a)), encoder.encode(digest(b)));
}

/** Browsers share a host's cookies among its ports. */
const cookieName = (c: Context): string => `beamtwin_${new URL(c.req.url).port}`;

/** Programs send the token as a bearer. A browser gives it once, in `/?token=`, and gets a cookie for it. */
export function requireToken(token: string, isOpen: (path: string) => boolean): MiddlewareHandler {
  return async (c, next) => {
    const { path } = c.req;
    if (path === "/" && same(c.req.query("token") ?? "", token)) {
      setCookie(c, cookieName(c), digest(token), { httpOnly: true, sameSite: "Lax" });
      return c.redirect("/", 303);
    }
    const bearer = /^bearer +(.*)$/i.exec(c.req.header("authorization") ?? "")?.[1] ?? "";
    if (isOpen(path) || same(bearer, token) || same(getCookie(c, cookieName(c)) ?? "", digest(token))) {
      return await next();
    }
    c.header("www-authenticate", "Bearer");
    if (path === "/") return c.html(signIn, 401);
    throw new Refusal(401, "this needs the token", 'Send the header "Authorization: Bearer TOKEN".');
  };
}
