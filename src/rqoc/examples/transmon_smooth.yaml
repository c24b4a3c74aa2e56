# The transmon's X gate with pulses that start and end at zero, change slowly, and share one amplifier.
units: GHz
dims: [5]
drift: {adag1 adag1 a1 a1: -0.1}
controls:
  i: {operator: {a1: 0.5, adag1: 0.5}, slew: 0.05}      # GHz per ns
  q: {operator: {a1: -0.5j, adag1: 0.5j}, slew: 0.05}
pair_bounds:
  - {controls: [i, q], bound: 0.07}                     # on |i + iq|
zero_ends: true
target: X
duration: 9
steps: 32
sweep: {durations: [8, 8.5, 9, 9.5, 10], branches: 4}
