"""Supplemental Material: the component y that each family of extremal controls reaches."""

from functools import cache
from itertools import product

import sympy as sp
from sympy import cos, sin

from rqoc_paper.claims.claim import Finding, Verdict, finding
from rqoc_paper.symbolic.comparison import compare, equal, symbolic
from rqoc_paper.symbolic.models import hold, two_bangs, y_component
from rqoc_paper.symbolic.operators import SIGNS
from rqoc_paper.symbolic.printed import Printed
from rqoc_paper.symbolic.symbols import T, f_max, omega, s, s1, s2, t, t1, t2, t3, t_a, t_b, tau, u


@cache
def _pure_bang_y(sign: int) -> sp.Expr:
    return y_component((hold(sign, t3) * hold(-sign, t2)).expand() * hold(sign, t1))


@cache
def _bang_off_bang_y(first: int, last: int) -> sp.Expr:
    return y_component((hold(last, t_b) * hold(0, tau)).expand() * hold(first, t_a))


@symbolic(
    "SM Eqs. (S78) and (S79)",
    "For both signs, one matrix exponential and the y of a product of three equal the printed forms.",
)
def pure_bang_formula(printed: Printed) -> Finding:
    """Three alternating bangs reach y = ±(2 f_max/Ω²) sin(Ω t2) sin(Ω(t1 − t3))."""
    return compare(
        *((hold(sign, t), printed.bang_propagator.subs(s, sign)) for sign in SIGNS),
        *((_pure_bang_y(sign), printed.pure_bang_y.subs(s, sign)) for sign in SIGNS),
    )


@symbolic(
    "SM Eqs. (S81) to (S83) and (S85)",
    "For all four pairs of signs, the y of the product of matrix exponentials equals the general printed "
    "form and its special case.",
)
def bang_off_bang_formula(printed: Printed) -> Finding:
    """Two bangs around a pause reach the y given in closed form, for equal and for opposite signs."""
    return compare(
        *(
            (_bang_off_bang_y(first, last), printed.bang_off_bang_y.subs({s1: first, s2: last}))
            for first, last in product(SIGNS, SIGNS)
        ),
        *((_bang_off_bang_y(sign, sign), printed.same_sign_y.subs(s, sign)) for sign in SIGNS),
        *((_bang_off_bang_y(sign, -sign), printed.opposite_sign_y.subs(s, sign)) for sign in SIGNS),
    )


@symbolic(
    "SM Eqs. (S86) to (S88)",
    "The y of two equal bangs, its derivative and its value at u = T equal the printed forms, and unequal "
    "bangs fall short of it by cos τ times a non-negative term.",
)
def bang_off_bang_envelope(printed: Printed) -> Finding:
    """For cos τ ≥ 0, opposite bangs of total length u reach at most G(u), whose slope has a closed form."""
    reached = _bang_off_bang_y(1, -1)
    envelope = reached.subs({t_a: u / 2, t_b: u / 2, tau: T - u})
    shortfall = 2 * f_max / omega**2 * cos(tau) * sin(omega * (t_a - t_b) / 2) ** 2
    return compare(
        (envelope, printed.envelope),
        (envelope.diff(u), printed.envelope_slope),
        (envelope.subs(u, T), printed.best_y),
        (envelope.subs(T, u + tau).subs(u, t_a + t_b) - reached, shortfall),
    )


def _slack(one: sp.Expr, other: sp.Expr) -> sp.Expr:
    """sin²(ΩT/2) − sin(one)·sin(other), as two terms that are ≥ 0 if 0 ≤ one + other ≤ ΩT ≤ π."""
    angle, middle = omega * T / 2, (one + other) / 2
    return sin((one - other) / 2) ** 2 + sin(angle + middle) * sin(angle - middle)


@cache
def _long_pause_steps() -> tuple[bool, ...]:
    """Whether y = gain − loss with both between 0 and y*, for opposite bangs and cos τ < 0.

    Each right-hand side below adds products of factors that are ≥ 0 when ΩT ≤ π and Ω ≤ 2.
    """
    reached, best = _bang_off_bang_y(1, -1), y_component(two_bangs(1))
    first, last = omega * t_a, omega * t_b
    scale = f_max / omega**2
    gain = scale * omega * sin(tau) * sin(first + last)
    loss = 2 * scale * -cos(tau) * sin(first) * sin(last)
    return (
        equal(reached, gain - loss),
        equal(_bang_off_bang_y(-1, 1), loss - gain),
        equal(
            best - gain, scale * (omega * _slack(tau, first + last) + (2 - omega) * sin(omega * T / 2) ** 2)
        ),
        equal(best - loss, 2 * scale * (_slack(first, last) + (1 + cos(tau)) * sin(first) * sin(last))),
    )


@symbolic(
    "SM text after Eq. (S88)",
    "The printed bound is the two-bang value y*. Caveat: it is y* only with the factor 2 f_max/Ω² "
    "restored. G(u) does not cover this case, but y is a difference of two terms between 0 and y*, so "
    "Theorem S1 stands.",
    Verdict.CAVEAT,
)
def long_pause_bound(printed: Printed) -> Finding:
    """For cos τ < 0, the bound sin²(ΩT/2) shows that opposite bangs do not beat the two-bang pulse."""
    best = y_component(two_bangs(1))
    as_printed = equal(printed.long_pause_bound, best)
    with_factor = equal(2 * f_max / omega**2 * printed.long_pause_bound, best)
    bounded = all(_long_pause_steps())
    relation = "is y*" if as_printed else "is y* Ω²/(2 f_max)" if with_factor else "differs from y*"
    return finding(
        f"the printed bound {relation}; y ≤ y* {'follows' if bounded else 'does not follow'} term by term",
        holds=as_printed and bounded,
        weakened=with_factor and bounded,
        comparisons=(as_printed, with_factor, *_long_pause_steps()),
    )
