"""The symbolic checks can fail: a misprint in any printed form turns a verdict."""

from functools import cache

import pytest
import sympy as sp

from rqoc_paper.claims.claim import Verdict
from rqoc_paper.symbolic.catalogue import SYMBOLIC_CLAIMS
from rqoc_paper.symbolic.printed import Printed

PRINTED = Printed()
NEXT_NAME = str.maketrans("IXYZAB+-", "XYZXBA-+")


class Recorder:
    """The printed forms, noting which of them are read."""

    def __init__(self):
        self.read = []

    def __getattr__(self, name):
        self.read.append(name)
        return getattr(PRINTED, name)


@cache
def forms_read_by(claim):
    recorder = Recorder()
    claim.assess(recorder)
    return list(dict.fromkeys(recorder.read))


def with_one_sign_flipped(expression):
    """Flip the last term of each outermost sum in turn."""
    if expression.is_Add:
        yield expression - 2 * expression.args[-1]
        return
    for index, part in enumerate(expression.args):
        for flipped in with_one_sign_flipped(part):
            yield expression.func(*expression.args[:index], flipped, *expression.args[index + 1 :])


def misprints(form):
    """Wrong versions of a form: a factor, a sign, or in a list of names one letter."""
    if isinstance(form, str):
        yield form[:-1] + form[-1].translate(NEXT_NAME)
    elif isinstance(form, tuple):
        for index, item in enumerate(form):
            yield from ((*form[:index], wrong, *form[index + 1 :]) for wrong in misprints(item))
    elif isinstance(form, sp.MatrixBase):
        yield 2 * form
        for position, entry in form.todok().items():
            wrong = form.as_mutable()
            wrong[position] = -entry
            yield wrong.as_immutable()
    elif form == 0:
        yield sp.S.One
    else:
        yield 2 * form
        yield -form
        yield from with_one_sign_flipped(form)


def is_caught(name, wrong):
    misprinted = PRINTED._replace(**{name: wrong})
    readers = (claim for claim in SYMBOLIC_CLAIMS if name in forms_read_by(claim))
    return any(claim.assess(misprinted).verdict != claim.expected for claim in readers)


@pytest.mark.parametrize("name", Printed._fields)
def test_every_misprint_turns_a_verdict(name):
    form = getattr(PRINTED, name)
    wrong_forms = list(misprints(form))
    if name == "cost_residual":
        wrong_forms.remove(-form)  # Only its norm is printed.
    assert wrong_forms
    assert [wrong for wrong in wrong_forms if not is_caught(name, wrong)] == []


@pytest.mark.parametrize("claim", SYMBOLIC_CLAIMS, ids=lambda claim: claim.id)
def test_every_check_can_fail(claim):
    misprinted = (
        PRINTED._replace(**{name: wrong})
        for name in forms_read_by(claim)
        for wrong in misprints(getattr(PRINTED, name))
    )
    assert any(claim.assess(each).verdict == Verdict.FAILS for each in misprinted)
