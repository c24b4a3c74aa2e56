"""What the tests of a problem's inputs start from."""

import numpy as np

import rqoc

X, Y, Z = map(rqoc.pauli, "XYZ")
CZ = np.diag([1, 1, 1, -1])


def qubit(**changes):
    return rqoc.Problem(**{"drift": Z, "controls": [X, Y], "target": X, "duration": 1, "steps": 4} | changes)


def lowering(levels):
    return np.diag(np.sqrt(np.arange(1, levels)), 1)


def cavity(levels, **changes):
    a = lowering(levels)
    return qubit(**{"drift": None, "controls": [a + a.T, 1j * (a.T - a)]} | changes)
