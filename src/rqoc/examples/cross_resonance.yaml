# A cross-resonance gate between two fixed transmons, typed in from their data sheet.
units: GHz
dims: [5, 3]          # the driven transmon needs more levels
drift:
  n1: 5.114                       # the frequencies
  n2: 4.914
  adag1 adag1 a1 a1: -0.165       # half the anharmonicity of -0.33 GHz
  adag2 adag2 a2 a2: -0.165
  adag1 a2: 0.0038                # exchange coupling
  a1 adag2: 0.0038
dressed: true         # the qubits' states are the drift's eigenstates
frame: {site: 2}      # both drives are at the frequency of qubit 2
controls:
  i1: {operator: {a1: 0.5, adag1: 0.5}, bound: 0.05}      # the cross-resonance drive
  q1: {operator: {a1: -0.5j, adag1: 0.5j}, bound: 0.05}
  i2: {operator: {a2: 0.5, adag2: 0.5}, bound: 0.01}      # a weak tone that cancels the turn of qubit 2
  q2: {operator: {a2: -0.5j, adag2: 0.5j}, bound: 0.01}
target: ZX90
free_phases: true     # qubit 1 turns in this frame, which a virtual Z undoes
duration: 160
sample_time: 4
decoherence: {t1: 100000, t2: 100000}
sweep: {durations: [96, 128, 160], branches: 4}
