"""Growth of one gradient's time and memory with steps and branches: CNOT model"""

import tracemalloc

from measuring import seconds, table
from systems import cnot, random_pulses

import rqoc


def run() -> None:
    sizes = [(40, 4), (400, 4), (40, 40), (400, 40)]
    table(["Steps", "Branches", "Time, µs", "Memory, kB"], (_row(*size) for size in sizes))


def _row(steps: int, branches: int) -> list[object]:
    # The steps keep their length, or the series would shorten.
    problem = cnot(0.02 * steps, steps)
    pulses = random_pulses(problem, branches, 10)
    time = seconds(lambda: rqoc.cost_and_gradient(problem, pulses))
    tracemalloc.start()
    rqoc.cost_and_gradient(problem, pulses)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [steps, branches, 1e6 * time, peak / 1e3]
