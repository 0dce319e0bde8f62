export const MILLISECOND = 1e6;

/** A tickit file with one `femto.Current` → `Sink` pair for each period, in ns. */
export function pairsFile(periods: number[]): string {
  return periods.map((period, index) =>
    `- type: tickit_devices.femto.Current
  name: current${index}
  inputs: {}
  callback_period: ${period}
- type: tickit.devices.sink.Sink
  name: sink${index}
  inputs:
    input: { component: current${index}, port: output }
`
  ).join("");
}

/** Both devices of a pair update at time 0 and after each period, since the current is new every time. */
export function updatesUntil(periods: number[], seconds: number): number {
  return periods.reduce((sum, period) => sum + 2 * (Math.floor(seconds * 1e9 / period) + 1), 0);
}
