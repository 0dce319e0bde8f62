// A plan of one's own: finds a peak by scanning ever more closely around the centroid, and leaves the motor there.
import { load, type Twin } from "../src/mod.ts";

async function centre(twin: Twin, motor: string, detector: string, span: number): Promise<void> {
  for (const width of [span, span / 2, span / 4]) {
    const middle = twin.read(motor);
    let [counts, moment] = [0, 0];
    for (let step = -10; step <= 10; step++) {
      await twin.set(motor, middle + width * step / 20);
      await twin.set(`${detector}.trigger`, true);
      counts += twin.read(detector);
      moment += twin.read(detector) * twin.read(motor);
    }
    if (counts === 0) throw new Error(`${detector} sees nothing within ${width / 2} of ${middle}`);
    await twin.set(motor, moment / counts);
  }
}

const twin = await load({
  devices: {
    ring: { type: "source", value: 1e6 },
    x: { type: "motor", velocity: 2, limits: [-10, 10] },
    diode: {
      type: "monitor",
      model: "gaussian",
      params: { center: 1.37, sigma: 0.4 },
      inputs: { x: "x", flux: "ring" },
    },
  },
});
await centre(twin, "x", "diode", 8);
console.log(`The peak is at ${twin.read("x").toFixed(2)} mm, found in ${twin.time.toFixed(1)} s of beam time.`);
