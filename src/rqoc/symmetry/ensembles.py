"""Ensembles made by transforming the branches of another."""

from collections.abc import Sequence

import numpy as np

from rqoc.model.arrays import OperatorLike, Reals
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import ArgumentError
from rqoc.symmetry.transformation import Kind, Symmetry, derive_symmetry


def twirl(ensemble: Ensemble, operators: Sequence[OperatorLike]) -> Ensemble:
    """The target-preserving twirl: each branch U becomes g†Ug for each g of `operators`, equally often.

    List the identity too. Every error component that changes is cancelled if the operators form a group up
    to phases; otherwise part of it may remain.
    """
    return orbit(ensemble, _derive_all(ensemble, operators, "conjugation"))


def pair_with_time_reversal(ensemble: Ensemble, operators: Sequence[OperatorLike]) -> Ensemble:
    """Half of the shots keep their branch U; the other half play v†U†v for a v of `operators`.

    To concatenate the two constructions, give this the result of `twirl`.
    """
    reversed_half = orbit(ensemble, _derive_all(ensemble, operators, "inversion"))
    amplitudes = np.concatenate([ensemble.amplitudes, reversed_half.amplitudes])
    return _merged(
        ensemble, amplitudes, np.concatenate([ensemble.probabilities, reversed_half.probabilities]) / 2
    )


def orbit(ensemble: Ensemble, symmetries: Sequence[Symmetry]) -> Ensemble:
    """Every branch under every symmetry, with repeated pulses merged."""
    amplitudes = np.concatenate([symmetry.apply(ensemble.amplitudes) for symmetry in symmetries])
    return _merged(ensemble, amplitudes, np.tile(ensemble.probabilities, len(symmetries)) / len(symmetries))


def _derive_all(ensemble: Ensemble, operators: Sequence[OperatorLike], kind: Kind) -> list[Symmetry]:
    if not len(operators):
        raise ArgumentError("operators", "expected at least one unitary")
    return [
        derive_symmetry(ensemble.problem, operator, kind, label=f"operators[{index}]")
        for index, operator in enumerate(operators)
    ]


def _merged(source: Ensemble, amplitudes: Reals, probabilities: Reals) -> Ensemble:
    rounding = 1e-12 * np.abs(amplitudes).max(axis=(0, 1))
    totals: dict[int, float] = {}
    for index, pulse in enumerate(amplitudes):
        same = (kept for kept in totals if (np.abs(amplitudes[kept] - pulse) <= rounding).all())
        first = next(same, index)
        totals[first] = totals.get(first, 0.0) + probabilities[index]
    metadata = source.metadata | {"method": "symmetry"}
    return Ensemble(source.problem, amplitudes[list(totals)], list(totals.values()), metadata)
