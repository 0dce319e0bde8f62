# A motor controller that speaks a line protocol on port 25571, with no code.
#
#   beamtwin run examples/line_protocol.yaml
#   printf 'MOVE 2.5\nPOS?\n' | nc -N 127.0.0.1 25571

devices:
  stage:
    type: motor
    units: mm
    velocity: 2
    limits: [-10, 10]
    listen:
      tcp:
        port: 25571
        unknown: ERR unknown command
        error: "ERR {error}"
        on_connect:
          - reply: STAGE READY
        commands:
          - { match: 'POS\?', reply: "{position:.3f}" }
          - { match: 'VEL\?', reply: "{velocity:g}" }
          - { match: 'VEL (\S+)', set: { velocity: "{1}" }, reply: OK }
          # GO answers at once, and MOVE when the stage is there.
          - { match: 'GO (\S+)', set: { setpoint: "{1}" }, reply: OK }
          - { match: 'MOVE (\S+)', set: { setpoint: "{1}" }, wait: true, reply: DONE }
          - { match: 'WATCH (\d+)', reply: "{position:.3f}", every: 100 ms, times: "{1}" }
