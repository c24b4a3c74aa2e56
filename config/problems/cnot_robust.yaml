# The paper's two-qubit model, with time enough to cancel any static error field on either qubit.
drift: {Z1 Z2: 1.0}
controls:
  x1: {operator: X1, bound: 10}
  y1: {operator: Y1, bound: 10}
  x2: {operator: X2, bound: 10}
  y2: {operator: Y2, bound: 10}
noise: [X1, Y1, Z1, X2, Y2, Z2]
target: CNOT
duration: 1.6
steps: 40
sweep: {durations: [1.4, 1.6], branches: 6}
