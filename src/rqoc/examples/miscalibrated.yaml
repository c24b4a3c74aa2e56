# An X gate on a transmon whose drive strength and frequency are not known exactly.
units: GHz            # frequencies are multiplied by 2π, and times are in ns
dims: [6]             # the gate acts on the lowest two levels; the others count as leakage, and fast pulses reach them
drift: {adag1 adag1 a1 a1: -0.1}    # half the anharmonicity of -0.2 GHz
controls:
  i: {operator: {a1: 0.5, adag1: 0.5}, bound: 0.05}
  q: {operator: {a1: -0.5j, adag1: 0.5j}, bound: 0.05}
target: X
duration: 16
sample_time: 0.5      # a generator at 2 GS/s
uncertainty:
  amplitude: {controls: [i, q], range: 0.02}    # both are scaled together by 1 ± 0.02
  detuning: {operator: n1, range: 0.0005}       # the frequency is off by up to 0.5 MHz
decoherence: {t1: 50000, t2: 50000}
sweep: {durations: [12, 16, 24], branches: 4}
