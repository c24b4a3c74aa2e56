"""The symbolic catalogue gives the expected verdicts, and its tools are sound."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from rqoc_paper.claims.claim import Verdict
from rqoc_paper.symbolic.catalogue import SYMBOLIC_CLAIMS, symbolic_rows
from rqoc_paper.symbolic.comparison import equal
from rqoc_paper.symbolic.models import hold
from rqoc_paper.symbolic.symbols import E, F, f_max, omega, t

CAVEATS = {
    "twirl-cancels-what-it-changes": "8 of 15 Paulis are changed but not cancelled by the set; 0 by",
    "long-pause-bound": "the printed bound is y* Ω²/(2 f_max); y ≤ y* follows",
}
REMARKS = {
    "fewer-errors-survive": "projector of rank 2, onto IY + ZY and IZ + ZZ;",
    "costs-stop-above-zero": (
        "det U / det CNOT = −1; at the CNOT channel G_det = 8 − 4√2 and G_rand = 6 − 4√2, "
        "with branch phases π/4, π/4, −π/4, −π/4"
    ),
}
WORDED = CAVEATS | REMARKS

# Only the caveats and remarks put sympy's output into their text, so only they are assessed again.
FRESH_PROCESS = """
import json, sys
from rqoc_paper.symbolic.catalogue import SYMBOLIC_CLAIMS
from rqoc_paper.symbolic.printed import Printed
rows = [claim.row(Printed()) for claim in SYMBOLIC_CLAIMS if claim.expected != "holds"]
print(json.dumps({"rows": rows, "library_imported": "rqoc" in sys.modules}))
"""


@pytest.fixture(scope="module")
def rows():
    return {row["id"]: row for row in symbolic_rows()}


@pytest.mark.parametrize("name", [claim.id for claim in SYMBOLIC_CLAIMS])
def test_verdict_is_the_expected_one(rows, name):
    expected = Verdict.CAVEAT if name in CAVEATS else Verdict.REMARK if name in REMARKS else Verdict.HOLDS
    assert rows[name]["verdict"] == rows[name]["expected"] == expected, rows[name]["measured"]


@pytest.mark.parametrize("name", WORDED)
def test_a_caveat_or_remark_reports_what_was_found(rows, name):
    assert rows[name]["measured"].startswith(WORDED[name])


def test_rows_are_complete_and_distinct(rows):
    assert len(rows) == len(SYMBOLIC_CLAIMS)
    for row in rows.values():
        assert row["kind"] == ("remark" if row["id"] in REMARKS else "symbolic")
        assert all(isinstance(text, str) and text for text in row.values())


def test_another_hash_seed_gives_the_same_text_without_the_library(rows):
    seed = "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"
    output = subprocess.check_output(
        [sys.executable, "-c", FRESH_PROCESS], env=os.environ | {"PYTHONHASHSEED": seed}
    )
    worded = [row for name, row in rows.items() if name in WORDED]
    assert json.loads(output) == {"rows": worded, "library_imported": False}


def test_comparison_accepts_identities_and_nothing_else():
    assert equal(sp.sin(2 * t), 2 * sp.sin(t) * sp.cos(t))
    assert equal(omega**2, 1 + f_max**2)
    assert not equal(sp.sin(t), t - t**3 / 6)
    assert not equal(E * F, F * E)
    assert not equal(sp.ImmutableMatrix([1, t]), sp.ImmutableMatrix([1, -t]))


@pytest.mark.parametrize("sign", [1, 0, -1])
def test_propagator_matches_a_numerical_exponential(sign):
    amplitude, time = 0.7, 1.3
    exact = hold(sign, t).subs({f_max: amplitude, omega: np.hypot(1, amplitude), t: time})
    hamiltonian = np.array([[1, sign * amplitude], [sign * amplitude, -1]])
    np.testing.assert_allclose(np.array(exact, dtype=complex), expm(-1j * hamiltonian * time), atol=1e-12)


def switching_times(bound, start):
    """Of the extremal that starts at (φ, η, χ), by integrating the switching equations while ΩT < π."""
    times, state, sign = [0.0], start, np.sign(start[0])

    def crossing(_, point):
        return point[0]

    def velocity(_, point):
        phi, eta, chi = point
        return -2 * eta, 2 * phi - 2 * sign * bound * chi, 2 * sign * bound * eta

    while True:
        crossing.terminal, crossing.direction = True, -sign
        span = times[-1], np.pi / np.hypot(1, bound)
        solution = solve_ivp(velocity, span, state, events=crossing, rtol=1e-9, atol=1e-12, max_step=0.05)
        if solution.status == 0:
            return np.array(times[1:])
        times.append(solution.t[-1])
        state, sign = solution.y[:, -1], -sign


def test_integrated_extremals_keep_the_gap_only_if_the_hamiltonian_is_not_negative():
    generator, gaps, counts = np.random.default_rng(0), {True: [], False: []}, {True: [], False: []}
    for bound, start in zip(generator.uniform(0.1, 1, 60), generator.normal(size=(60, 3)), strict=True):
        times, is_chosen = switching_times(bound, start), bool(start[2] + bound * abs(start[0]) >= 0)
        gaps[is_chosen] += list(np.diff(times) * 2 * np.hypot(1, bound) / np.pi)
        counts[is_chosen].append(len(times))
    assert max(gaps[False]) < 1 <= min(gaps[True]) < 1.1
    assert max(counts[True]) == 2 < max(counts[False])
