"""What a claim is. To add one, write a function under `@claim` in a module that a catalogue lists.

A claim of the paper is something that its authors wrote. Our own have the kind "extension". What we noticed
about the paper, and its authors never claimed, is a `@remark`: it is checked too, but gets no verdict.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from types import ModuleType
from typing import Any, Literal, NamedTuple

Kind = Literal["symbolic", "numerical", "figure", "extension", "remark"]
OURS = "Beyond the paper"


class Verdict(StrEnum):
    HOLDS = "holds"
    CAVEAT = "holds with a caveat"
    FAILS = "does not hold"
    NOT_ASSESSED = "not assessed"
    # For remarks, in place of a verdict: the numbers bear it out, or they do not.
    REMARK = "remark"
    UNSUPPORTED = "unsupported remark"


class Finding(NamedTuple):
    """What a check measured, in a few words and numbers, and the verdict that follows."""

    measured: str
    verdict: Verdict
    # The outcome of each exact comparison of a symbolic check.
    comparisons: tuple[bool, ...] = ()


class Undecided(Exception):
    """Raised by a check that this run's budget or grid cannot decide. The message says what it lacks."""


def finding(
    measured: str, *, holds: bool, weakened: bool = False, comparisons: Iterable[bool] = ()
) -> Finding:
    """`holds`: the claim is true as printed. `weakened`: the weaker form in its criterion is true."""
    verdict = Verdict.HOLDS if holds else Verdict.CAVEAT if weakened else Verdict.FAILS
    return Finding(measured, verdict, tuple(comparisons))


@dataclass(frozen=True)
class Claim:
    id: str
    source: str
    statement: str
    kind: Kind
    criterion: str
    expected: Verdict
    check: Callable[[Any], Finding]

    def assess(self, evidence: Any) -> Finding:
        try:
            found = self.check(evidence)
        except Undecided as lack:
            return Finding(str(lack), Verdict.NOT_ASSESSED)
        if self.kind != "remark":
            return found
        return found._replace(
            verdict=Verdict.REMARK if found.verdict == Verdict.HOLDS else Verdict.UNSUPPORTED
        )

    def row(self, evidence: Any) -> dict[str, str]:
        measured, verdict, _ = self.assess(evidence)
        described = {name: getattr(self, name) for name in ("id", "source", "statement", "kind")}
        judged = {"criterion": self.criterion, "verdict": verdict.value, "expected": self.expected.value}
        return described | {"measured": measured} | judged


def claim(
    kind: Kind, source: str, criterion: str, expected: Verdict = Verdict.HOLDS
) -> Callable[[Callable[[Any], Finding]], Claim]:
    """Make a function a claim: its name is the id, and its docstring the statement.

    Args:
        source: its place in the paper, such as "SM Lemma S3".
        criterion: what the measured value must satisfy.
        expected: the verdict under the paper's config; any other fails the run.
    """

    def define(check: Callable[[Any], Finding]) -> Claim:
        statement = " ".join((check.__doc__ or "").split())
        return Claim(check.__name__.replace("_", "-"), source, statement, kind, criterion, expected, check)

    return define


def remark(source: str, criterion: str) -> Callable[[Callable[[Any], Finding]], Claim]:
    """Make a function a remark on the place `source` of the paper."""
    return claim("remark", source, criterion, Verdict.REMARK)


def claims_of(modules: Iterable[ModuleType]) -> list[Claim]:
    return [item for module in modules for item in vars(module).values() if isinstance(item, Claim)]
