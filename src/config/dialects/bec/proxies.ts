import { proxyInputs } from "../../../devices/mod.ts";
import { isMapping, merged, type Sourced, sourced, sourcedMap, suggest, z } from "../../../spec/mod.ts";
import type { ComponentDraft, Link, WireDraft } from "../../draft.ts";
import { paramsOf, PeerKeys, pythonFloat } from "../peer_keys.ts";
import { type Entry, type Lowered, type Lowering, number } from "./lowering.ts";

const pair = z.tuple([pythonFloat, pythonFloat]);

/** Wires a proxy to its camera. BEC's `enabled` becomes the position of the proxy's switch. */
function attach(
  own: ComponentDraft,
  drafts: Map<string, ComponentDraft>,
  target: string,
  { config }: Entry,
): ComponentDraft {
  const at = config.raw(target)!.keyAt;
  const camera = drafts.get(target);
  if (!camera || camera.unavailable) {
    const hint = camera ? undefined : suggest(target, drafts.keys(), "Devices");
    config.warn(target, `${own.name} acts on nothing: there is no simulated camera "${target}"`, hint);
  } else if (!camera.broken && ![...camera.inputs.values()].some((wire) => wire?.from === own.name)) {
    const ports = Object.keys(proxyInputs);
    const port = ports.find((port) => !camera.inputs.get(port));
    const wire: WireDraft = { from: own.name, at, tolerates: { missing: "component", quietly: true } };
    if (camera.type?.value !== "camera") config.error(target, `${own.name} needs a camera, and ${target} is not one`);
    else if (!port) config.error(target, `${target} has ${ports.length} proxies already, which is the limit`);
    else drafts.set(target, { ...camera, inputs: new Map([...camera.inputs, [port, wire]]) });
  }
  const params = merged(sourced({ starts_enabled: own.enabled ?? true }, own.at), own.params);
  return { ...own, params, enabled: undefined, readOnly: undefined };
}

/** A proxy's `deviceConfig` has a block for each camera. Those after the first become parts named after theirs. */
function proxy(lowerBlock: (keys: PeerKeys, entry: Entry) => Lowered): Lowering {
  return (entry) => {
    const { name, config, whole, problems } = entry;
    const blocks = [...whole.parts!.get("deviceConfig")?.parts ?? []].filter(([, { value }]) => isMapping(value));
    if (blocks.length === 0) {
      config.error("", `${name} names no camera`, "Its deviceConfig starts like this: eiger: { signal_name: image }");
    }
    return blocks.map(([target], index) => {
      const keys = new PeerKeys(`${name}.deviceConfig.${target}`, config.raw(target)!, problems);
      keys.take("signal_name", z.enum(["image", `${target}_image`]));
      const lowered = lowerBlock(keys, entry);
      keys.reportRest("error");
      config.faulty ||= keys.faulty;
      const link: Link = (own, drafts) => attach(lowered.link?.(own, drafts) ?? own, drafts, target, entry);
      return { ...lowered, part: index > 0 ? target : undefined, link };
    });
  };
}

function motorWire(motor: Sourced): WireDraft {
  return { from: motor.value as string, at: motor.at, tolerates: { missing: "component" } };
}

function motorsIn(keys: PeerKeys, schema: z.ZodType): Sourced[] {
  return keys.take("ref_motors", schema) ? [...keys.raw("ref_motors")!.parts!.values()] : [];
}

function fileIn(keys: PeerKeys, schema: z.ZodType<string | null | undefined>): Sourced | undefined {
  const file = keys.take("file_source", schema);
  return file?.value ? file : undefined;
}

export const replayProxy: Lowering = proxy((keys, { name, whole }) => {
  const given = { file: fileIn(keys, z.string().min(1)), dataset: keys.take("h5_entry", z.string()) };
  // BEC's catalogue and manual give this for the reader to fill in.
  const isPlaceholder = String(keys.raw("file_source")?.value).startsWith("/path/to/");
  if (isPlaceholder) keys.warn("file_source", `${name} starts switched off, since its file_source is a placeholder`);
  return { type: "replay", params: paramsOf(whole, given), enabled: isPlaceholder ? false : undefined };
});

export const slitProxy: Lowering = proxy((keys, { whole }) => {
  const motors = motorsIn(keys, z.array(z.string()));
  const widths = keys.take("slit_width", z.array(pythonFloat));
  const directions = keys.take("motor_dir", z.array(z.literal([0, 1])));
  for (const [key, list] of Object.entries({ slit_width: widths, motor_dir: directions })) {
    if (list && list.value.length < motors.length) keys.error(key, `${key} needs an item for each of ref_motors`);
  }
  const inputs = new Map<string, WireDraft>();
  const gaps: Record<string, Sourced> = {};
  motors.forEach((motor, index) => {
    const [port, gap] = directions?.value[index] ? ["y", "height"] : ["x", "width"];
    if (inputs.has(port) && !keys.faulty) keys.warn("motor_dir", `of two motors along ${port}, only the last counts`);
    inputs.set(port, motorWire(motor));
    gaps[gap] = sourced(Math.abs(widths?.value[index] ?? 0), widths?.at);
  });
  const spot = sourcedMap([
    ["center_offset", keys.take("center_offset", pair)],
    ["covariance", keys.take("covariance", z.tuple([pair, pair]))],
  ], whole.keyAt);
  const given = { ...gaps, spot, pixel_size: keys.take("pixel_size", pythonFloat) };
  return { type: "slit-view", params: paramsOf(whole, given, { noise: "poisson" }), inputs };
});

export const stageProxy: Lowering = proxy((keys, { name, whole, problems }) => {
  const motors = motorsIn(keys, z.tuple([z.string(), z.string()]));
  const given = { file: fileIn(keys, z.string().nullish()), fraction: keys.take("roi_fraction", number) };
  // The motors' limits are the picture's edges.
  const link: Link = (own, drafts) => {
    const ranges = motors.map(({ value, at }, axis) => {
      const [motor, key] = [drafts.get(value as string), axis ? "y_range" : "x_range"];
      const limits = motor?.params.parts?.get("limits");
      if (motor?.type?.value === "motor" && !limits && !own.params.parts?.has(key)) {
        problems.error(at, `${name} needs ${value} to have limits`, "They stand for the edges of the picture.");
      }
      return [key, limits] as const;
    });
    return { ...own, params: merged(sourcedMap(ranges, own.at), own.params) };
  };
  const inputs = new Map(motors.map((motor, axis) => [axis ? "y" : "x", motorWire(motor)]));
  return { type: "stage-view", params: paramsOf(whole, given), inputs, link };
});
