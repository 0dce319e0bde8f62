# Things go wrong during a scan over a peak. The scan rides them out, and its plot shows the scars.
devices:
  ring: { type: source, value: 1.0e+6 }
  x: { type: motor, velocity: 2, limits: [-5, 5] }
  diode: { type: monitor, model: gaussian, params: { sigma: 1 }, inputs: { x: x.position, flux: ring.value } }

scans:
  - { axes: { x: { from: -3, to: 3, points: 61 } }, read: [diode] }

faults:
  - { kind: stall, target: x, at: 3 s, for: 2 s }
  - { kind: beam_loss, target: ring, at: 10 s, for: 1 s }
  - { kind: freeze, target: diode.counts, at: 13 s, for: 2 s }
