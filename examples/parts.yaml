# A wire scanner is written once, as a part, and used at three places along the beam.
#
#   beamtwin run examples/parts.yaml

parts:
  wire-scanner:
    description: A wire on a motor, and the diode that sees what it scatters.
    params: { center: 0, width: 0.5 }
    devices:
      wire: { type: motor, units: mm, velocity: 5, limits: [-5, 5] }
      diode:
        type: monitor
        model: gaussian
        params: { center: $center, sigma: $width }
        inputs: { x: wire.position, flux: external.beam }
    expose: { counts: diode.counts }

devices:
  ring: { type: source, value: 1.0e+4 }
  front: { type: wire-scanner, width: 0.2, inputs: { beam: ring } }
  # hutch.1 and hutch.2, with the beam 1 mm and 2 mm off axis.
  hutch: { type: wire-scanner, copies: 2, center: $index, inputs: { beam: ring } }

scans:
  - { axes: { hutch.2.wire: { from: 0, to: 4, points: 21 } }, read: [hutch.2.diode] }
