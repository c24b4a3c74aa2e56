# The two-qubit model of "Randomized Quantum Optimal Control": a ZZ drift, and X and Y on each qubit.
# One pulse can make the gate exactly from a duration of about 0.875.
drift: {Z1 Z2: 1.0}
controls:
  x1: {operator: X1, bound: 10}
  y1: {operator: Y1, bound: 10}
  x2: {operator: X2, bound: 10}
  y2: {operator: Y2, bound: 10}
target: CNOT
duration: 0.8
steps: 40
sweep: {durations: [0.6, 0.7, 0.8, 0.85, 0.9], branches: 4}
