import type { DeviceType } from "../../kernel/mod.ts";
import { counter } from "./counter.ts";
import { cryostream } from "./cryostream.ts";
import { divisible } from "./divisible.ts";
import { eiger } from "./eiger/eiger.ts";
import { femto } from "./femto.ts";
import { fizzBang } from "./fizz_bang.ts";
import { ioBox } from "./io_box.ts";
import { isolatedBox } from "./isolated_box.ts";
import { logicGate } from "./logic_gate.ts";
import { pneumatic } from "./pneumatic.ts";
import { remoteControlled } from "./remote_controlled.ts";
import { synchrotronCurrent } from "./synchrotron/current.ts";
import { synchrotronStatus } from "./synchrotron/status.ts";
import { synchrotronTopUp } from "./synchrotron/top_up.ts";
import { system } from "./system.ts";
import { trampoline } from "./trampoline.ts";
import { zebra } from "./zebra.ts";

/** The devices that tickit and tickit-devices have, under their native names. */
export const INSTRUMENTS: readonly DeviceType[] = [
  counter,
  cryostream,
  divisible,
  eiger,
  femto,
  fizzBang,
  ioBox,
  isolatedBox,
  logicGate,
  pneumatic,
  remoteControlled,
  synchrotronCurrent,
  synchrotronStatus,
  synchrotronTopUp,
  system,
  trampoline,
  zebra,
];
