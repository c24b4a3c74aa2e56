# A CZ on two Rydberg atoms under one laser whose amplitude is known to ±2%. Pulser plays it.
units: MHz            # frequencies are multiplied by 2π, and times are in µs
dims: [3, 3]          # each atom has the qubit's 0 and 1, and the Rydberg level 2
# The laser couples 1 to 2 with the Rabi frequency |x + iy|. The blockade is taken as perfect: an atom is
# driven only while the other is in 0 or 1. `q1|2><1|` is |2><1| on atom 1.
# `rqoc export --format pulser` reports what the device's finite blockade adds to the error.
controls:
  x:
    operator:
      q1|1><2| q2|0><0|: 0.5
      q1|2><1| q2|0><0|: 0.5
      q1|1><2| q2|1><1|: 0.5
      q1|2><1| q2|1><1|: 0.5
      q1|0><0| q2|1><2|: 0.5
      q1|0><0| q2|2><1|: 0.5
      q1|1><1| q2|1><2|: 0.5
      q1|1><1| q2|2><1|: 0.5
  y:
    operator:
      q1|1><2| q2|0><0|: -0.5j
      q1|2><1| q2|0><0|: 0.5j
      q1|1><2| q2|1><1|: -0.5j
      q1|2><1| q2|1><1|: 0.5j
      q1|0><0| q2|1><2|: -0.5j
      q1|0><0| q2|2><1|: 0.5j
      q1|1><1| q2|1><2|: -0.5j
      q1|1><1| q2|2><1|: 0.5j
pair_bounds:
  - {controls: [x, y], bound: 1}    # Ω = 2π × 1 MHz
target: CZ
free_phases: true     # up to a virtual Z on each atom
duration: 1.28        # ΩT = 8.04; with a perfectly known amplitude, one pulse is exact from 7.612
sample_time: 0.032    # Pulser's devices play pulses of 16 ns or more, in multiples of 4
uncertainty:
  amplitude: {controls: [x, y], range: 0.02}
sweep: {durations: [1.152, 1.216, 1.28, 1.344, 1.408], branches: 4}
