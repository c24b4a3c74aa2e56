"""Exact comparison of a derived form with a printed one."""

from collections.abc import Iterable
from functools import cache, partial
from typing import TypeAlias

import sympy as sp

from rqoc_paper.claims.claim import Finding, claim, finding
from rqoc_paper.symbolic.symbols import f_max, omega

Form: TypeAlias = sp.Expr | sp.ImmutableMatrix
Pair = tuple[Form, Form]

symbolic = partial(claim, "symbolic")


@cache
def _normal_form(expression: sp.Expr) -> sp.Expr:
    """Expand in exponentials, with f_max written through Ω: trigonometric identities then cancel termwise."""
    eliminated = expression.xreplace({f_max: sp.sqrt(omega**2 - 1)})
    return eliminated.rewrite([sp.sin, sp.cos], sp.exp).expand()


def _entries(form: Form) -> list[sp.Expr]:
    return list(form) if isinstance(form, sp.MatrixBase) else [sp.S.One * form]


def vanishes(form: Form) -> bool:
    """True only if `form` is zero for all values of its symbols."""
    return all(_normal_form(entry) == 0 for entry in _entries(form))


def equal(left: Form, right: Form) -> bool:
    entries = zip(_entries(left), _entries(right), strict=True)
    return all(vanishes(_normal_form(one) - _normal_form(other)) for one, other in entries)


def tally(agreements: Iterable[bool]) -> Finding:
    """The claim holds if every comparison agrees."""
    outcomes = list(agreements)
    measured = f"{sum(outcomes)} of {len(outcomes)} exact comparisons agree"
    return finding(measured, holds=all(outcomes), comparisons=outcomes)


def compare(*pairs: Pair) -> Finding:
    """The claim holds if the two sides of every pair are equal."""
    return tally(equal(*pair) for pair in pairs)
