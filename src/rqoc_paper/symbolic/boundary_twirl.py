"""Main text: coherent noise, and its twirl by instantaneous boundary pulses."""

from functools import cache

from sympy import I, ImmutableMatrix, exp

from rqoc_paper.claims.claim import Finding
from rqoc_paper.symbolic.comparison import compare, equal, symbolic, tally
from rqoc_paper.symbolic.models import CNOT
from rqoc_paper.symbolic.operators import (
    first_order,
    general_traceless,
    mean,
    pauli,
    pauli_names,
    small,
    support,
    taylor,
)
from rqoc_paper.symbolic.printed import Printed
from rqoc_paper.symbolic.symbols import F, H, U, V, boundary, t, target


@symbolic(
    "Eqs. (33) to (35)",
    "For operators of any dimension, the printed F_V solves the noisy Schrödinger equation to first "
    "order, and the boundary pulses conjugate it, to third order.",
)
def boundary_conjugation(printed: Printed) -> Finding:
    """Boundary pulses leave the ideal gate unchanged and conjugate the noise generator F_V."""
    noisy = U(t) * (1 - I * small * F)
    # F stands for the integral up to t, so the product rule adds its integrand.
    rate = noisy.diff(t) - I * small * U(t) * printed.noise_integrand
    branch = printed.closing_pulse * target * exp(-I * F) * boundary
    return compare(
        (first_order(rate), first_order(-I * (H(t) + small * V) * noisy)),
        (printed.closing_pulse * target * boundary, target),
        (taylor(branch), taylor(target * exp(-I * printed.conjugated_noise))),
    )


@cache
def _twirled_noise(qubits: int) -> ImmutableMatrix:
    noise = general_traceless(qubits)
    return mean(pauli(name) * noise * pauli(name) for name in pauli_names(qubits))


@symbolic(
    "Text after Eq. (35); SM Corollary 1",
    "The twirl of a general traceless matrix on one and two qubits is the printed value, and the closing "
    "pulses of all 15 Paulis are Pauli strings, the printed examples among them.",
)
def pauli_twirl(printed: Printed) -> Finding:
    """Uniform Pauli boundary pulses average F_V to zero, and for CNOT the closing pulses are Paulis too."""
    closing = {name: support(CNOT * pauli(name).H * CNOT.H) for name in pauli_names(2)[1:]}
    return tally(
        [equal(_twirled_noise(n), printed.pauli_twirl_average * pauli("I" * n)) for n in (1, 2)]
        + [len(names) == 1 for names in closing.values()]
        + [closing[opening] == (name,) for opening, name in printed.closing_paulis]
    )
