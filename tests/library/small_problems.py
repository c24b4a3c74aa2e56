"""What the tests of a problem's inputs start from."""

from reference import X, Y, Z, lowering

import rqoc


def qubit(**changes):
    return rqoc.Problem(**{"drift": Z, "controls": [X, Y], "target": X, "duration": 1, "steps": 4} | changes)


def cavity(levels, **changes):
    a = lowering(levels)
    return qubit(**{"drift": None, "controls": [a + a.T, 1j * (a.T - a)]} | changes)
