# In tickit's spelling: a guard shutter opens, and lets the beam reach the beam stop inside a hutch.
# The shutter answers P?, T? and T=0.5 on port 25570.
#
#   beamtwin all examples/tickit_shutter.yaml

- type: tickit.devices.source.Source
  name: undulator
  inputs: {}
  value: 8.0e+3

- type: examples.devices.shutter.Shutter
  name: guard
  inputs:
    flux: { component: undulator, port: value }
  initial_position: 0.1
  default_position: 1
  port: 25570

- type: tickit.core.components.system_component.SystemSimulation
  name: hutch
  inputs:
    beam: { component: guard, port: flux }
  components:
    - type: tickit.devices.sink.Sink
      name: beam_stop
      inputs:
        flux: { component: external, port: beam }
  expose: {}
