# A small beamline: a motor carries a diode through a beam.
#
# `beamtwin run` on this file runs the scan at the end; add --serve to watch it in a browser.
# `beamtwin devices` lists the types, and `beamtwin devices motor` the keys of one.
seed: 1

devices:
  ring: { type: source, value: 1.0e+6, units: photons/s }
  shutter: { type: shutter, inputs: { flux: ring.value } }
  x: { type: motor, units: mm, velocity: 2, limits: [-5, 5] }
  diode:
    type: monitor
    model: gaussian
    params: { center: 0.3, sigma: 0.8 }
    inputs: { x: x.position, flux: shutter.flux }
  camera: { type: camera, width: 64, height: 64, inputs: { flux: shutter.flux }, params: { amplitude: 0.01 } }

scans:
  - axes: { x: { from: -3, to: 3, points: 61 } }
    read: [diode, camera]
    exposure: 100 ms
