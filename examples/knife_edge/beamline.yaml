# A knife edge crosses the beam. The cases in cases.yaml vary it.
devices:
  beam: { type: source, value: 1 }
  x: { type: motor, units: mm, velocity: 10 }
  diode:
    type: monitor
    model: step
    params: { form: erf, amplitude: 1000, center: 0, sigma: 1 }
    exposure: 1 s
    noise: none
    inputs: { x: x, flux: beam }
scans:
  - { axes: { x: { from: -3, to: 3, points: 25 } }, read: [diode] }
