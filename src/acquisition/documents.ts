import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bytesPerPixel } from "../numeric/mod.ts";
import { type Column, storedName } from "./recorder.ts";

/** The parts of bluesky's event-model documents that scans and single detectors share. */
export type Document = Record<string, unknown>;

type Stored = Omit<Column, "role">;

/** A UUID, of the kind whose bits are the maker's own, that follows from `text`. */
export function uidOf(text: string): string {
  const hex = createHash("sha256").update(text).digest("hex");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** Like `String`, which keeps its results in V8's old generation: over a long scan they pile up there. */
export const digits: (count: number) => string = JSON.stringify;

/** An array is in an HDF5 file, and its shape starts with the exposures of one event. */
export function dataKey({ source, dtype, shape, units, precision, device, exposures }: Stored): Document {
  const bytes = bytesPerPixel(dtype);
  return {
    source: `beamtwin://${source}`,
    object_name: device,
    dtype_numpy: `${bytes === 1 ? "|" : "<"}${dtype[0]}${bytes}`,
    units,
    precision,
    ...shape.length > 0
      ? { dtype: "array", shape: exposures > 1 ? shape : [1, ...shape], external: "STREAM:" }
      : { dtype: dtype.startsWith("float") ? "number" : "integer", shape: [] },
  };
}

/** A descriptor's account of one device's settings. What is no plain number, flag, text or list of them goes as JSON. */
export function configurationOf(device: string, settings: Readonly<Record<string, unknown>>, time: number): Document {
  const entries = Object.entries(settings).flatMap(([name, given]) => {
    if (given === undefined || given === null) return [];
    const isList = Array.isArray(given) && given.every((item) => typeof item === "number");
    const value = isList || typeof given !== "object" ? given : JSON.stringify(given);
    const key = {
      source: `beamtwin://${device}.${name}`,
      dtype: isList ? "array" : typeof value,
      shape: isList ? [given.length] : [],
    };
    return [{ name: storedName(`${device}_${name}`), value, key }];
  });
  return {
    data: Object.fromEntries(entries.map(({ name, value }) => [name, value])),
    timestamps: Object.fromEntries(entries.map(({ name }) => [name, time])),
    data_keys: Object.fromEntries(entries.map(({ name, key }) => [name, key])),
  };
}

/** Unless told to stack, readers may take the exposures of an event for rows of the dataset. */
export function streamResource(
  uid: string,
  { name, shape, exposures }: Stored,
  file: string,
  dataset: string,
): Document {
  return {
    uid,
    data_key: name,
    mimetype: "application/x-hdf5",
    uri: pathToFileURL(resolve(file)).href.replace("file:///", "file://localhost/"),
    parameters: { dataset, swmr: true, chunk_shape: [1, ...shape], join_method: exposures > 1 ? "stack" : undefined },
  };
}

/** The events from `start` up to `stop`, counted from 0. */
export function streamDatum(resource: string, descriptor: string, start: number, stop: number): Document {
  return {
    uid: `${resource}/${digits(start)}`,
    stream_resource: resource,
    descriptor,
    indices: { start, stop },
    seq_nums: { start: start + 1, stop: stop + 1 },
  };
}
