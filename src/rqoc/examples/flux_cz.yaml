# A CZ gate between two transmons, by a flux pulse that brings the state 11 to resonance with 20.
units: GHz
dims: [3, 3]          # no term changes the number of excitations, so three levels are all that 11 can reach
drift:
  n1: 0.655                       # transmon 1 idles this far above transmon 2
  adag1 adag1 a1 a1: -0.1655      # half the anharmonicity of -0.331 GHz
  adag2 adag2 a2 a2: -0.1655
  adag1 a2: 0.0143                # exchange coupling
  a1 adag2: 0.0143
controls:
  flux: {operator: n1, bound: 0.425}    # the shift of transmon 1's frequency
target: CZ
free_phases: true     # the phases that each qubit gathers are undone by virtual Z
duration: 30
steps: 72             # 2.4 GS/s
sweep: {durations: [22, 24, 26, 30], branches: 4}
