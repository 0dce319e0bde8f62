# The demo IOC of ophyd-async's tutorials, under its current PV names and under those of ophyd-async 0.2.
# For another prefix: beamtwin run examples/ophyd_async_ioc.yaml --set demo.prefix=MINE:
parts:
  mover:
    description: Takes a stride every 100 ms. A put to its setpoint completes at once.
    params: { name: null, velocity: 1 }
    devices:
      axis:
        type: motor
        profile: steps
        update_period: 100 ms
        velocity: $velocity
        epics:
          ioc_name: $name
          records:
            Setpoint: { type: ao, signal: setpoint, wait: false }
            Readback: { type: ai, signal: position }
            Velocity: { type: ao, signal: velocity }
            Stop: { type: bo, signal: stop }
    expose: { position: axis.position }

  demo-ioc:
    params: { prefix: "DEMO:" }
    devices:
      # DemoStage and DemoPointDetector.
      x: { type: mover, name: "${prefix}STAGE:X" }
      y: { type: mover, name: "${prefix}STAGE:Y" }
      channel:
        type: pattern
        copies: 3
        formula: channel
        channel: $index
        scale: 10000
        inputs: { x: x.position, y: y.position }
        epics: { ioc_name: "${prefix}DET:${index}", records: { Mode: { type: mbbo, signal: mode } } }
      detector:
        type: scaler
        channels: 3
        inputs: { rate1: channel.1, rate2: channel.2, rate3: channel.3 }
        epics:
          ioc_name: ${prefix}DET
          records:
            AcquireTime: { type: ao, signal: exposure }
            Acquiring: { type: bi, signal: acquiring, fields: { ZNAM: Idle, ONAM: Acquiring } }
            Start: { type: bo, signal: trigger }
            Reset: { type: bo, signal: reset }
            1:Value: { type: ai, signal: counts1, fields: &counts { EGU: cts, PREC: 0 } }
            2:Value: { type: ai, signal: counts2, fields: *counts }
            3:Value: { type: ai, signal: counts3, fields: *counts }

      # The older SampleStage, Sensor and SensorGroup.
      old_x: { type: mover, name: "${prefix}X", velocity: 100 }
      old_y: { type: mover, name: "${prefix}Y", velocity: 100 }
      sensor:
        type: pattern
        units: cts/s
        inputs: &at_old_stage { x: old_x.position, y: old_y.position }
        epics:
          prefix: $prefix
          records: &sensor { Value: { type: ai, signal: value }, Mode: { type: mbbo, signal: mode } }
      sensor_group:
        type: pattern
        copies: 3
        units: cts/s
        inputs: *at_old_stage
        epics: { prefix: "${prefix}${index}:", records: *sensor }

devices:
  demo: { type: demo-ioc }
