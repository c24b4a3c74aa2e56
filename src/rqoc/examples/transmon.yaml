# An X gate at the speed limit of a perfectly known transmon, in the frame of its 0-1 transition.
units: GHz            # frequencies are multiplied by 2π, and times are in ns
dims: [6]             # the gate acts on the lowest two levels; with fewer, the pulses exploit the cut-off
drift: {adag1 adag1 a1 a1: -0.1}    # half the anharmonicity of -0.2 GHz
controls:
  i: {operator: {a1: 0.5, adag1: 0.5}, bound: 0.07}
  q: {operator: {a1: -0.5j, adag1: 0.5j}, bound: 0.07}
target: X
duration: 7
steps: 32
sweep: {durations: [6, 6.5, 7, 7.25, 7.5, 8], branches: 4}
