# A CZ gate between two three-level transmons with a fixed coupling and tunable frequencies.
units: GHz
dims: [3, 3]                    # no term changes the number of excitations, so these are enough
drift:
  adag1 adag1 a1 a1: -0.1       # anharmonicities of -0.2 and -0.22 GHz
  adag2 adag2 a2 a2: -0.11
  adag1 a2: 0.02                # exchange coupling
  a1 adag2: 0.02
controls:
  detuning1: {operator: n1, bound: 0.3}
  detuning2: {operator: n2, bound: 0.3}
target: CZ
duration: 19.5
steps: 40
sweep: {durations: [13, 15, 17, 18.5, 19, 19.5, 20, 20.5], branches: 4}
