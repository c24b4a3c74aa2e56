# The exactly solvable model of "Randomized Quantum Optimal Control": H = Z + fX with |f| ≤ 1.
# Below a duration of π/√2, the best ensemble's error is the square of the best pulse's.
drift: {Z1: 1.0}
controls:
  f: {operator: X1, bound: 1}
target: Y
duration: 2.0
steps: 40
sweep: {durations: [1.4, 1.6, 1.8, 2.0, 2.1, 2.2], branches: 2}
