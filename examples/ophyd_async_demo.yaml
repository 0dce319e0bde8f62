# The devices of ophyd-async's tutorials, and their grid scan.
parts:
  sample-stage:
    description: Two movers, each of which takes a stride every 100 ms.
    devices:
      x: &mover { type: motor, profile: steps, update_period: 100 ms }
      y: *mover

  point-detector:
    description: In t seconds, channel n counts 2500 t (sin(x)^n + cos(xy + m) + 2).
    params: { n: 1 }
    devices:
      response:
        type: pattern
        formula: channel
        channel: $n
        scale: 10000
        readout: on_request
        inputs: { x: external.x, y: external.y }
      value: { type: monitor, noise: none, truncate: true, precision: 0, inputs: { flux: response } }

devices:
  stage: { type: sample-stage }

  # Its setting `mode` is Low Energy or High Energy.
  sensor: { type: pattern, units: cts/s, inputs: &at_stage { x: stage.x, y: stage.y } }
  sensor_group: { type: pattern, copies: 3, units: cts/s, inputs: *at_stage }

  channel: { type: point-detector, copies: 3, n: $index, inputs: *at_stage }

  pattern_detector:
    type: camera
    width: 320
    height: 240
    dtype: uint8
    noise: none
    params: { amplitude: 0.25, covariance: [[3600, 0], [0, 2000]] }
    inputs: { flux: channel.1.response }

scans:
  - title: The tutorial's grid
    axes:
      stage.x: { from: 1, to: 2, points: 11 }
      stage.y: { from: 2, to: 3, points: 11 }
    read: [channel, sensor, pattern_detector]
