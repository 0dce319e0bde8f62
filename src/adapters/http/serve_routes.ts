import type { Route, RouteTable } from "../../spec/mod.ts";
import { act } from "../tables/act.ts";
import { Filler } from "../tables/fill.ts";
import type { Bind, Service } from "../transport.ts";
import { type Endpoint, json } from "./endpoint.ts";
import { serveEndpoints } from "./server.ts";
import { simplonEndpoints } from "./simplon.ts";

function endpointOf(route: Route, filler: Filler): Endpoint {
  return {
    method: route.method,
    path: route.path,
    async handle(segments, body) {
      const args = new Map<string, unknown>([...segments, ["body", body]]);
      await act(route, args, filler);
      return route.reply === undefined ? { status: 204 } : json(filler.value(route.reply, args));
    },
  };
}

/** Serves a table of routes over HTTP, before those of the SIMPLON API if that is the protocol. */
export function serveRoutes({ routes }: RouteTable, protocol: string | undefined, service: Service): Bind {
  const filler = new Filler(service.signals);
  const own = routes.map((route) => endpointOf(route, filler));
  return serveEndpoints(protocol === "simplon" ? [...own, ...simplonEndpoints(service.signals)] : own, service);
}
