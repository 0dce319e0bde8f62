import { listNames, type Operator } from "../../spec/mod.ts";
import type { Member, Model } from "../workflow/model.ts";

/** The libmuscle that an instance is built on. */
export interface Library {
  readonly name: string;
  readonly version: string;
  readonly minor: number;
}

/** Throws unless the instance can run this model, beside the `first` that registered. */
export function checkVersion(name: string, version: string, first: Library | undefined, { conduits }: Model): Library {
  const minor = Number(/^0\.(\d+)/.exec(version)?.[1]);
  const built = `${name} is built on libmuscle ${version}`;
  if (!(minor >= 9 && minor <= 11)) throw new Error(`${built}, and beamtwin runs 0.9, 0.10 and 0.11`);
  if (first && first.minor !== minor) {
    const why = "Programs talk to each other directly, so they need the same version.";
    throw new Error(`${built}, but ${first.name} on ${first.version}. ${why}`);
  }
  if (minor < 11 && conduits.some(({ filters }) => filters.length > 0)) {
    throw new Error(`${built}, but the model's conduit filters need 0.11`);
  }
  return { name, version, minor };
}

/** Throws unless the program has each connected port as the model does. One that declares none takes the model's. */
export function checkPorts(name: string, member: Member, ports: ReadonlyMap<string, Operator>, model: Model): void {
  const ends = [...model.conduits, ...model.deviceWires]
    .flatMap(({ from, to }) => [[from, "sends"], [to, "receives"]] as const);
  for (const [{ component, port }, use] of ports.size > 0 ? ends : []) {
    if (component !== member.name || !member.ports.has(port)) continue;
    const [declared, actual] = [member.ports.get(port), ports.get(port)];
    if (!actual) {
      throw new Error(
        `the model connects ${name}.${port}, but the program's ports are ${listNames([...ports.keys()])}`,
      );
    }
    if (declared ? declared !== actual : actual.startsWith("o_") !== (use === "sends")) {
      const claim = declared ? `has ${name}.${port} on ${declared}` : `${use} on ${name}.${port}`;
      throw new Error(`the model ${claim}, but the program has it on ${actual}`);
    }
  }
}
