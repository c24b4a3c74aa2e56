"""What a claim is. To add one, write a function under `@claim` in a module that a stage assesses."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from types import ModuleType
from typing import Any, Literal, NamedTuple

Kind = Literal["symbolic", "numerical", "figure", "extension"]


class Verdict(StrEnum):
    HOLDS = "holds"
    CAVEAT = "holds with a caveat"
    FAILS = "does not hold"
    NOT_ASSESSED = "not assessed"


class Finding(NamedTuple):
    """What a check measured, in a few words and numbers, and the verdict that follows."""

    measured: str
    verdict: Verdict


class Undecided(Exception):
    """Raised by a check that this run's budget or grid cannot decide. The message says what it lacks."""


def finding(measured: str, *, holds: bool, weakened: bool = False) -> Finding:
    """`holds`: the claim is true as printed. `weakened`: the weaker form in its criterion is true."""
    return Finding(measured, Verdict.HOLDS if holds else Verdict.CAVEAT if weakened else Verdict.FAILS)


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
            return self.check(evidence)
        except Undecided as lack:
            return Finding(str(lack), Verdict.NOT_ASSESSED)

    def row(self, evidence: Any) -> dict[str, str]:
        measured, verdict = self.assess(evidence)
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


def claims_of(modules: Iterable[ModuleType]) -> list[Claim]:
    return [item for module in modules for item in vars(module).values() if isinstance(item, Claim)]
