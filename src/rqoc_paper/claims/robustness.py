"""What the paper says of boundary pulses: Fig. 3 and the finite-width construction."""

import numpy as np

from rqoc_paper.claims.claim import Finding, Undecided, claim, finding
from rqoc_paper.claims.evidence import SLOPE_TOLERANCE, WEAK_NOISE, Evidence, slope, span

_EXACT = 1e-10
_FIT = "The slope of log ε against log η, for the median over draws and η from 1e-4 to 0.01, is {} ± 0.05."


def _slope(evidence: Evidence, protocol: str, largest: float = WEAK_NOISE[1]) -> float:
    if evidence.table("reference").upper[0] > _EXACT:
        raise Undecided("needs an exact reference gate; lengthen noise.reference_duration")
    return slope(evidence.median_noise(protocol, WEAK_NOISE[0], largest))


def _has_slope(evidence: Evidence, wanted: int, *protocols: str) -> Finding:
    slopes = {protocol: _slope(evidence, protocol) for protocol in protocols}
    measured = ", ".join(f"{fit:.3f} ({protocol.replace('_', ', ')})" for protocol, fit in slopes.items())
    measured += f"; fitted up to η = 0.1, {span([_slope(evidence, each, 0.1) for each in protocols], '.3f')}"
    return finding(measured, holds=all(abs(fit - wanted) <= SLOPE_TOLERANCE for fit in slopes.values()))


@claim("numerical", "SM, last paragraph", "Its certified ε is at most 1e-10.")
def reference_is_exact(evidence: Evidence) -> Finding:
    """Given enough time, one pulse makes the CNOT of Fig. 3 to numerical precision."""
    evidence.require_model()
    evidence.require_budget("noise.reference_duration")
    row = evidence.table("reference").iloc[0]
    return finding(f"ε ≤ {row.upper:.0e} at T = {row.duration:g}", holds=row.upper <= _EXACT)


@claim("figure", "Fig. 3", _FIT.format(1))
def bare_is_linear(evidence: Evidence) -> Finding:
    """The error of the bare CNOT is first order in the noise."""
    return _has_slope(evidence, 1, "bare")


@claim("figure", "Fig. 3", _FIT.format(1))
def naive_twirl_is_linear(evidence: Evidence) -> Finding:
    """With plain π pulses of finite width, the twirl leaves a first-order error."""
    return _has_slope(evidence, 1, "naive")


@claim(
    "figure",
    "Fig. 3; SM Corollary 1",
    _FIT.format(2) + " As in the SM, the X, Y and Z boundary pulses act with the noise alone.",
)
def composite_twirl_is_quadratic(evidence: Evidence) -> Finding:
    """With instantaneous or composite boundary pulses, the error is second order in the noise."""
    return _has_slope(evidence, 2, "composite", "composite_gaussian", "instantaneous")


@claim(
    "figure",
    "SM Proposition S6",
    "For the worst Pauli string, the exponents of η and of τ_p are both 2 ± 0.05, with square and with "
    "Gaussian pulses.",
)
def boundary_error_scaling(evidence: Evidence) -> Finding:
    """The composite Pauli strings by themselves err by order η²τ_p²."""
    rows = evidence.table("pulse_width").query("1e-6 <= eta * pulse_width <= 0.02")
    terms = np.column_stack(
        [np.log(rows.eta), np.log(rows.pulse_width), rows["shape"] == "square", np.ones(len(rows))]
    )
    if len(rows) < 4 or np.linalg.matrix_rank(terms) < 4:
        raise Undecided("needs two values of η and two of τ_p, with ητ_p between 1e-6 and 0.02")
    logarithms = np.log(rows.diamond_distance.clip(lower=1e-300).fillna(1))
    exponents = np.array(
        [np.linalg.lstsq(terms[own], logarithms[own])[0][:2] for own in (terms[:, 2] == k for k in (0, 1))]
    )
    return finding(
        f"exponents {span(exponents[:, 0], '.3f')} of η and {span(exponents[:, 1], '.3f')} of τ_p",
        holds=bool((np.abs(exponents - 2) <= SLOPE_TOLERANCE).all()),
    )
