"""All symbolic claims, in the order of the paper."""

from rqoc_paper.claims.claim import claims_of
from rqoc_paper.symbolic import (
    averaging,
    boundary_twirl,
    candidates,
    cnot_benchmark,
    cnot_protocol,
    extremals,
    finite_pulses,
    pontryagin,
    reduction,
    two_branches,
)
from rqoc_paper.symbolic.printed import Printed

MAIN_TEXT = (averaging, cnot_protocol, boundary_twirl)
SUPPLEMENT = (reduction, pontryagin, extremals, candidates, two_branches, cnot_benchmark, finite_pulses)
SYMBOLIC_CLAIMS = claims_of(MAIN_TEXT + SUPPLEMENT)


def symbolic_rows() -> list[dict[str, str]]:
    """One row of the claims table for each symbolic claim, judged against the printed forms."""
    printed = Printed()
    return [claim.row(printed) for claim in SYMBOLIC_CLAIMS]
