import { sourced, sourcedMap, z } from "../../../spec/mod.ts";
import { paramsOf } from "../peer_keys.ts";
import { type Entry, type Lowering, number } from "./lowering.ts";
import { limitsOf } from "./motors.ts";

const pvName = z.string().trim().regex(/^\S+$/, "must be a PV's name").transform((name) =>
  name.replace(/\.(VAL)?$/, "")
);

/** The other keys steer the client, which has no part here. */
function acceptRest({ config, whole }: Entry): void {
  config.accept(...whole.parts?.get("deviceConfig")?.parts?.keys() ?? []);
}

export const epicsMotor: Lowering = (entry) => {
  const { config, whole } = entry;
  const given = {
    velocity: config.take("velocity", number),
    acceleration_time: config.take("acceleration", number),
    units: config.take("motor_egu", z.string().optional()),
    limits: limitsOf(entry),
  };
  const epics = sourcedMap([["pv", config.take("prefix", pvName)]], whole.keyAt);
  acceptRest(entry);
  return [{ type: "motor", params: paramsOf(whole, given), epics }];
};

/** A signal is a record that holds what is put. With `writes` it is an output record. */
export const epicsSignal = (writes: boolean, readback = ""): Lowering => (entry) => {
  const { config, whole } = entry;
  const read = config.take(readback ? "prefix" : "read_pv", pvName);
  const write = readback ? read : writes ? config.take("write_pv", pvName.nullish()) : undefined;
  const isText = config.take("string", z.boolean().nullish())?.value;
  acceptRest(entry);
  const pv = `${read?.value}${readback}`;
  const record_type = isText ? `string${writes ? "out" : "in"}` : writes ? "ao" : "ai";
  return [{
    type: "record",
    params: paramsOf(whole, {}, { record_type, fields: isText ? {} : { PREC: 3 } }),
    epics: sourced({ pv, ...write?.value && write.value !== pv && { aliases: [write.value] } }, read?.at),
  }];
};
