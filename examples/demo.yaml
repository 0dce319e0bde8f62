# A scanning transmission X-ray microscope. Lengths are in micrometres.
#
# The stage carries a test pattern through a pencil beam. The diode sees what the pattern absorbs; on the camera the
# spot also swings sideways at every edge.
seed: 1

devices:
  ring: { type: source, value: 1.0e+9, units: photons/s }
  shutter: { type: shutter, inputs: { flux: ring.value } }
  slits:
    type: slits
    units: um
    width: 1
    height: 1
    beam_sigma: [40, 40]
    inputs: { flux: shutter.flux }

  x: { type: motor, units: um, velocity: 100, acceleration_time: 10 ms, limits: [-50, 50] }
  y: { type: motor, units: um, velocity: 100, acceleration_time: 10 ms, limits: [-50, 50] }
  sample:
    type: sample
    features:
      - { shape: star, radius: 23, spokes: 12, transmission: 0.2 }
      - { shape: ring, radius: 27, width: 2.5, transmission: 0.45 }
      - { shape: disc, at: [-31, 23], radius: 5.5, transmission: 0.1 }
      - { shape: disc, at: [-35, -18], radius: 2, transmission: 0.3 }
      - { shape: disc, at: [-29, -25], radius: 3.5, transmission: 0.6 }
      - { shape: ring, at: [32, 23], radius: 4.5, width: 2, transmission: 0.25 }
      - { shape: square, at: [31, -22], radius: 4, transmission: 0.6 }
      - { shape: square, at: [35, -26], radius: 3, transmission: 0.5 }
    inputs: { flux: slits.flux, beam_size: slits.size, x: x.position, y: y.position }

  diode: { type: monitor, inputs: { flux: sample.flux } }
  camera:
    type: camera
    width: 32
    height: 32
    params: { amplitude: 0.1, covariance: [[16, 0], [0, 16]] }
    background: 20
    pixel_size: 0.1
    inputs: { flux: sample.flux, x: sample.deflection_x, y: sample.deflection_y }

scans:
  - title: Test pattern
    axes:
      y: { from: -32, to: 32, points: 129 }
      x: { from: -40, to: 40, points: 161 }
    snake: true
    read: [diode, camera]
    exposure: 20 ms
