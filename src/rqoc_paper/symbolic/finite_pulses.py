"""Supplemental Material: boundary pulses of finite width."""

from functools import cache
from itertools import permutations, product

import sympy as sp
from sympy import I, ImmutableMatrix, cos, exp, pi

from rqoc_paper.claims.claim import Finding
from rqoc_paper.symbolic.comparison import Pair, compare, equal, symbolic, tally, vanishes
from rqoc_paper.symbolic.operators import (
    ONE,
    SIGNS,
    commute,
    component,
    evolve,
    general_traceless,
    mean,
    pauli,
    support,
    total,
    with_matrices,
)
from rqoc_paper.symbolic.printed import Printed
from rqoc_paper.symbolic.symbols import C, R, S, axis, first_error, s, second_error, t, tau_p, theta

# A pulse is its axis and its sign. A sequence lists pulses in the order they are applied.
Pulse = tuple[str, int]
Pulses = tuple[Pulse, ...]

NOISE = general_traceless(1)


@cache
def _pulse_error(pulse: Pulse, noise: ImmutableMatrix) -> ImmutableMatrix:
    """The integral of U†·noise·U over one pulse of any shape, in terms of tau_p, C and S."""
    name, sign = pulse
    rotation = evolve(pauli(name), sign * theta)
    integrals = {exp(2 * I * theta): C + I * S, exp(-2 * I * theta): C - I * S}

    def integrate(entry: sp.Expr) -> sp.Expr:
        constant, oscillating = entry.as_independent(theta, as_Add=True)
        return (tau_p * constant + oscillating.xreplace(integrals)).expand()

    return (rotation.H * noise * rotation).expand().applyfunc(integrate)


@cache
def _endpoint(pulses: Pulses) -> ImmutableMatrix:
    if not pulses:
        return ONE
    name, sign = pulses[-1]
    return evolve(pauli(name), sign * pi / 2) * _endpoint(pulses[:-1])


@cache
def _sequence_error(pulses: Pulses, noise: ImmutableMatrix) -> ImmutableMatrix:
    """The same integral over a sequence: each pulse is seen in the frame that the earlier ones leave."""
    if not pulses:
        return 0 * ONE
    frame = _endpoint(pulses[:-1])
    return (_sequence_error(pulses[:-1], noise) + frame.H * _pulse_error(pulses[-1], noise) * frame).expand()


def _sequences(printed: Printed, first: str, second: str) -> list[Pulses]:
    """The printed sequences with the axes A = `first` and B = `second`."""
    axes, signs = {"A": first, "B": second}, {"+": 1, "-": -1}
    return [tuple((axes[name[0]], signs[name[1]]) for name in names) for names in printed.four_sequences]


def _other_axes(name: str) -> list[str]:
    return [other for other in "XYZ" if other != name]


def _folded_integrand(angle: sp.Expr) -> sp.Expr:
    """cos 2θ at the times t after and t before the middle of the pulse, summed. Its integral is C."""
    return cos(2 * angle) + cos(2 * angle.subs(t, -t))


@symbolic(
    "SM Eq. (S137)",
    "At the printed area, the integrand of C cancels between mirror times for a general symmetric "
    "envelope, and a square pulse integrates to the printed value.",
)
def symmetric_pulse_integral(printed: Printed) -> Finding:
    """A pulse of area π/2 with a time-symmetric envelope has C = 0."""
    # Measured from the middle of the pulse, the integral of an even envelope is a general odd function.
    shape = sp.Function("shape", real=True)
    angle = printed.pulse_area / 2 + shape(t) - shape(-t)
    square = sp.integrate(cos(2 * printed.pulse_area * t / tau_p), (t, 0, tau_p))
    return compare(
        (_folded_integrand(angle), 0),
        (square, printed.cosine_integral),
        (evolve(pauli("X"), printed.pulse_area), -I * pauli("X")),
    )


@cache
def _gaussian_angle() -> sp.Expr:
    """The area of a unit Gaussian from −tau_p/2 to t, in units of time set by its width."""
    antiderivative = sp.integrate(exp(-(t**2)) / sp.sqrt(pi), t)
    return antiderivative - antiderivative.subs(t, -tau_p / 2)


@symbolic(
    "SM text after Eq. (S137)",
    "For a Gaussian of any width, cut off at the ends of the pulse and scaled to the printed area, the "
    "integrand of C cancels between mirror times.",
)
def gaussian_pulse_integral(printed: Printed) -> Finding:
    """A Gaussian pulse of area π/2 has C = 0."""
    angle = printed.pulse_area * _gaussian_angle() / _gaussian_angle().subs(t, tau_p / 2)
    return compare((_folded_integrand(angle.expand()), printed.cosine_integral))


def _printed_pulse_error(printed: Printed, pulse: Pulse, noise: ImmutableMatrix) -> ImmutableMatrix:
    """What the printed forms give for one pulse, taken Pauli by Pauli."""
    name, sign = pulse
    terms = []
    for error in support(noise):
        form = printed.commuting_pulse_error if error == name else printed.anticommuting_pulse_error
        matrices = {axis: pauli(name), R: pauli(error)}
        terms.append(component(error, noise) * with_matrices(form.subs(s, sign), matrices))
    return total(terms)


@symbolic(
    "SM Eqs. (S141) and (S142)",
    "With C = 0, the toggling-frame integral equals the printed form for every axis, sign and Pauli error. "
    "For two pulses under general noise, it equals the printed rule applied to those printed forms.",
)
def primitive_pulse_error(printed: Printed) -> Finding:
    """A π pulse accumulates τ_p R from an error R that commutes with it, and otherwise ±iS·AR."""
    pairs: list[Pair] = []
    for pulse, error in product(product("XYZ", SIGNS), map(pauli, "XYZ")):
        pairs.append((_pulse_error(pulse, error).subs(C, 0), _printed_pulse_error(printed, pulse, error)))
    for (first, second), signs in product(permutations("XYZ", 2), product(SIGNS, SIGNS)):
        pulses = ((first, signs[0]), (second, signs[1]))
        earlier, later = (_printed_pulse_error(printed, pulse, NOISE) for pulse in pulses)
        matrices = {first_error: earlier, second_error: later, axis: pauli(first)}
        pairs.append(
            (_sequence_error(pulses, NOISE).subs(C, 0), with_matrices(printed.two_pulse_error, matrices))
        )
    return compare(*pairs)


@symbolic(
    "SM Lemma S9, Eqs. (S139), (S140) and (S143)",
    "For all six choices of A and B, each printed sequence gives the third Pauli up to a phase, and with "
    "C = 0 the mean error for I, X, Y and Z is the printed one.",
)
def four_sequence_average(printed: Printed) -> Finding:
    """Four two-pulse sequences implement one Pauli, and their mean first-order error vanishes."""
    agreements = []
    for first, second, third in permutations("XYZ"):
        sequences = _sequences(printed, first, second)
        agreements += [support(_endpoint(pulses)) == (third,) for pulses in sequences]
        for error in map(pauli, "IXYZ"):
            commuting = commute(pauli(first), error) and commute(pauli(second), error)
            form = printed.commuting_average if commuting else printed.other_average
            average = mean(_sequence_error(pulses, error) for pulses in sequences)
            agreements.append(equal(average.subs(C, 0), with_matrices(form, {R: error})))
    return tally(agreements)


@symbolic(
    "SM Proposition S6, Eqs. (S144) to (S149)",
    "For I, X, Y and Z, all 16 branches of the printed rule give that Pauli up to a phase, and with C = 0 "
    "their mean error under general noise on that qubit is zero.",
)
def replacement_rule(printed: Printed) -> Finding:
    """Two randomized Paulis in a row give any factor of a Pauli string with no mean first-order error."""
    agreements = [{wanted for wanted, _ in printed.replacement_rule} == set("IXYZ")]
    for wanted, factors in printed.replacement_rule:
        earlier, later = (_sequences(printed, *_other_axes(name)) for name in factors)
        branches = [one + other for one, other in product(earlier, later)]
        agreements += [support(_endpoint(pulses)) == (wanted,) for pulses in branches]
        agreements.append(vanishes(mean(_sequence_error(pulses, NOISE) for pulses in branches).subs(C, 0)))
    return tally(agreements)
