"""Supplemental Material: how often an optimal control can switch."""

from functools import cache

import sympy as sp
from sympy import ImmutableMatrix, cos, pi

from rqoc_paper.claims.claim import Finding
from rqoc_paper.symbolic.comparison import Pair, compare, symbolic
from rqoc_paper.symbolic.models import hold
from rqoc_paper.symbolic.operators import SIGNS, X, component
from rqoc_paper.symbolic.pontryagin import PONTRYAGIN_HAMILTONIAN, SWITCHING, rate
from rqoc_paper.symbolic.printed import Printed
from rqoc_paper.symbolic.symbols import A, B, chi, f, f_max, h_max, omega, phi, r, s, tau, u


@cache
def _phi_after_switch(sign: int) -> sp.Expr:
    """phi at the time tau into a bang that starts with phi = 0, eta = −sign·r and so chi = H_max."""
    # State and costate share a propagator, so (phi, eta, chi) move as (X, Y, Z) in the Heisenberg picture.
    evolved = hold(sign, tau).H * X * hold(sign, tau)
    return -sign * r * component("Y", evolved) + h_max * component("Z", evolved)


@cache
def _return_matrix(sign: int) -> ImmutableMatrix:
    """sign·Ω²·φ and its rate, as a map of A = f_max·H_max and B = rΩ, at the angle u = 2Ωτ into a bang."""
    rescaled = {h_max: A / f_max, r: B / omega, tau: u / (2 * omega)}
    bracket = sign * omega**2 * _phi_after_switch(sign).subs(rescaled)
    return ImmutableMatrix([bracket, bracket.diff(u)]).jacobian([A, B]).expand()


def _return_determinant(sign: int) -> sp.Expr:
    matrix = _return_matrix(sign)
    return (matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]).expand()


@cache
def _positive_for(quantity: sp.Expr) -> sp.Expr:
    """How long after the start of a bang a function of u = 2Ωτ stays positive: at most one period."""
    real = quantity.rewrite(cos).expand()
    first_zero = min(sp.solveset(real, u, sp.Interval.Lopen(0, 2 * pi)), default=2 * pi)
    return first_zero / (2 * omega) if real.subs(u, first_zero / 2).is_positive else sp.S.Zero


def _least_gap(sign: int) -> sp.Expr:
    """With A, B ≥ 0, φ keeps its sign while the factors of both are positive, and if one is 0 no longer."""
    return min(omega * _positive_for(factor) for factor in _return_matrix(sign)[0, :]) / omega


@symbolic(
    "SM Lemma S7, Eqs. (S65) to (S68)",
    "For both signs, the second derivative of φ and its value under the bang propagator equal the "
    "printed equation and solution.",
)
def bang_oscillation(printed: Printed) -> Finding:
    """During a bang, φ is a displaced harmonic oscillator of frequency 2Ω."""
    equation = printed.bang_acceleration.subs(h_max, PONTRYAGIN_HAMILTONIAN).subs(SWITCHING)
    pairs: list[Pair] = []
    for sign in SIGNS:
        bang = {s: sign, f: sign * f_max}
        pairs.append((rate(rate(SWITCHING[phi])).subs(bang), equation.subs(bang)))
        pairs.append((_phi_after_switch(sign), printed.bang_solution.subs(bang)))
    return compare(*pairs)


@symbolic(
    "SM Proposition S4, Eqs. (S73) and (S74)",
    "For both signs, the conditions that φ and its rate vanish have the printed matrix and determinant.",
)
def bang_return_determinant(printed: Printed) -> Finding:
    """A bang that leaves a zero of φ cannot reach φ = η = 0 in less than π/Ω."""
    pairs: list[Pair] = []
    for sign in SIGNS:
        pairs.append((_return_matrix(sign), printed.return_matrix))
        pairs.append((_return_determinant(sign), printed.return_determinant))
    return compare(*pairs)


@symbolic(
    "SM Lemma S7, Eq. (S64)",
    "For both signs, φ from the bang propagator is a sum of two terms with weights ≥ 0, and the first time "
    "at which either stops being positive is the printed gap.",
)
def switching_gap(printed: Printed) -> Finding:
    """If H_max ≥ 0, a bang between two switchings lasts at least π/(2Ω)."""
    return compare(*((_least_gap(sign), printed.least_gap) for sign in SIGNS))


@symbolic(
    "SM Proposition S4 and Lemma S5",
    "For both signs: the derived gap allows the printed number of switchings while ΩT < π, and a bang from a "
    "zero of φ to a pause, or from a pause to a zero, lasts the printed π/Ω, which is too long. Where φ "
    "stays zero and χ does not, the control is the printed one. As in the paper, other zeros of φ are taken "
    "to be isolated.",
)
def extremal_structure(printed: Printed) -> Finding:
    """An optimal control is bang-bang with at most two switchings, or bang-off-bang."""
    pairs: list[Pair] = [(printed.least_return, printed.longest_duration)]
    for sign in SIGNS:
        # n switchings enclose n − 1 gaps, which must fit into less than the longest duration.
        switchings = sp.ceiling(printed.longest_duration / _least_gap(sign))
        into_pause = _positive_for(-_return_determinant(sign))
        # A bang that leaves a pause has B = 0.
        out_of_pause = _positive_for(_return_matrix(sign)[0, 0])
        pairs += [
            (switchings, printed.most_switchings),
            (into_pause, printed.least_return),
            (out_of_pause, printed.least_return),
        ]
    # With φ = 0, what is left of φ's second derivative must vanish too, and it is 4χ times the control.
    remainder = rate(rate(SWITCHING[phi])) + 4 * SWITCHING[phi]
    return compare(*pairs, (remainder, 4 * SWITCHING[chi] * (f - printed.singular_control)))
