import { createHash } from "node:crypto";
import { asBytes } from "../../numeric/mod.ts";
import { type Frame, isFrame, type Signal } from "../../signals/mod.ts";
import { pixelsOf } from "../../storage/mod.ts";
import { type Call, Refusal, type Route } from "../route.ts";
import { shrinkFrame } from "../shrink_frame.ts";
import { ADDRESS, signalAt } from "./signals.ts";

/** A recipe decides its pixels, so an unchanged frame is known without making it. */
function tagOf(frame: Frame, size: number | undefined): string {
  const content = "data" in frame ? asBytes(frame.data) : JSON.stringify(frame);
  return `"${createHash("sha1").update(`${size} ${frame.shape}`).update(content).digest("base64url")}"`;
}

function send(signal: Signal, size: number | undefined, request: Request): Response {
  const frame = signal.read();
  if (frame === null || frame === undefined) return new Response(null, { status: 204 });
  if (!isFrame(frame)) throw new Refusal(404, `${signal.address} is not a frame`);
  const etag = tagOf(frame, size);
  if (request.headers.get("if-none-match") === etag) return new Response(null, { status: 304, headers: { etag } });
  const whole = { shape: frame.shape, data: pixelsOf(frame) };
  const { shape, data } = size === undefined ? whole : shrinkFrame(whole, size);
  return new Response(asBytes(data) as BodyInit, {
    headers: {
      etag,
      "content-type": "application/octet-stream",
      "frame-shape": shape.join(),
      "frame-full-shape": frame.shape.join(),
      "frame-dtype": size === undefined ? frame.dtype : "float32",
    },
  });
}

function readFrame({ observer, params, query, request }: Call): Response | Promise<Response> {
  const signal = signalAt(observer, params.address);
  const size = query.get("size");
  if (size === null) return send(signal, undefined, request);
  if (!/^[1-9]\d{0,3}$/.test(size)) throw new Refusal(400, "size must be a whole number from 1 to 9999");
  return observer.inTurn(observer.rations.frames, () => send(signal, Number(size), request));
}

export const frameRoutes: readonly Route[] = [{
  method: "GET",
  path: "/api/frames/{address}",
  name: "readFrame",
  summary: "A frame's pixels, little-endian and row after row; see the headers Frame-Shape and Frame-Dtype",
  parameters: { address: ADDRESS, size: "Averages blocks of pixels to float32, so that no side is above this." },
  answer: "application/octet-stream",
  handle: readFrame,
}];
