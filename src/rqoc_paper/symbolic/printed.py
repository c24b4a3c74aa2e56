"""The formulas as the paper prints them. Nothing here is derived, and no derivation reads it."""

from typing import NamedTuple

from sympy import Expr, I, ImmutableMatrix, Integer, conjugate, cos, exp, pi, sin, sqrt

from rqoc_paper.symbolic.symbols import (  # isort: skip
    A, B, E, F, H, N, R, S, T, U, V, a, axis, boundary, chi, eta, f, f_max, first_error, fx1, fx2, fy1, fy2,
    g, h_max, mean_error, mean_image, mean_unitary, observable, omega, phi, r, rho, s, s1, s2, second_error,
    t, t1, t2, t3, t_a, t_b, target, tau, tau_p, theta, trace, u, v, x, y, z, zeta,
)  # fmt: skip

# Pauli strings by name, with qubit 1 on the left: "ZX" is Z1X2.
Names = tuple[str, ...]

_ONE = ImmutableMatrix.eye(2)
_X = ImmutableMatrix([[0, 1], [1, 0]])
_Y = ImmutableMatrix([[0, -I], [I, 0]])
_Z = ImmutableMatrix([[1, 0], [0, -1]])
_A_O = target**-1 * observable * target
_D = A * conjugate(A) - B * conjugate(B)
_Y_STAR = 2 * f_max / (1 + f_max**2) * sin(T * sqrt(1 + f_max**2) / 2) ** 2


class Printed(NamedTuple):
    """One field for each printed form. `_replace` makes a copy with a misprint."""

    # Eq. (9), and Eq. (15) with the text after it
    averaged_unitary: Expr = target * (1 - I * mean_error)
    target_sign_under_z: Expr = Integer(-1)
    flipped_branch_phase: Expr = Integer(-1)

    # Eqs. (16) to (25)
    twirled_hamiltonian: Expr = g**-1 * H(t) * g
    twirled_branch: Expr = exp(I * theta) * target * exp(-I * g**-1 * E * g)
    twirled_error: Expr = g**-1 * E * g
    reversed_branch: Expr = exp(I * theta) * target * exp(I * target**-1 * v**-1 * E * v * target)
    reversed_error: Expr = target**-1 * v**-1 * E * v * target
    paired_unitary: Expr = target * (1 - I / 2 * (E - mean_image))

    # Eqs. (30) to (32) with the text around them
    twirled_controls: ImmutableMatrix = ImmutableMatrix([-fx1, -fy1, fx2, fy2])
    reversed_controls: ImmutableMatrix = ImmutableMatrix([-fx1, -fy1, -fx2, fy2])
    cancelled_by_twirl: Names = ("XI", "XX", "XY", "XZ", "YI", "YX", "YY", "YZ")
    cancelled_by_pairing: Names = ("IX", "ZI", "ZX")
    surviving_span: Names = ("IY", "IZ", "ZY", "ZZ")

    # Eqs. (33) to (35) with the text around them, and Corollary 1
    noise_integrand: Expr = U(t) ** -1 * V * U(t)
    closing_pulse: Expr = target * boundary**-1 * target**-1
    conjugated_noise: Expr = boundary**-1 * F * boundary
    closing_paulis: tuple[Names, ...] = (("XI", "XX"), ("ZI", "ZI"))
    pauli_twirl_average: Expr = Integer(0)

    # Eqs. (S6) to (S22)
    deterministic_error: Expr = sqrt(1 - _Y_STAR**2)
    su2_distance: Expr = sqrt(1 - (trace / 2) ** 2)
    single_qubit_target: ImmutableMatrix = -I * _Y
    target_overlap: Expr = y
    distance_to_target: Expr = sqrt(1 - y**2)
    sign_flipped_coordinates: ImmutableMatrix = ImmutableMatrix([a, -x, -y, z])
    a_rate: Expr = (I - f) * B
    b_rate: Expr = (I + f) * A
    w_rate: Expr = (I + f) * _D
    b_speed_squared: Expr = (1 + f**2) * A * conjugate(A)

    # Eqs. (S28) to (S39)
    a_x: ImmutableMatrix = ImmutableMatrix([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]])
    a_y: ImmutableMatrix = ImmutableMatrix([[0, 0, -1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, -1, 0, 0]])
    a_z: ImmutableMatrix = ImmutableMatrix([[0, 0, 0, -1], [0, 0, -1, 0], [0, 1, 0, 0], [1, 0, 0, 0]])
    frame: ImmutableMatrix = ImmutableMatrix([[-x, a, -z, y], [-y, z, a, -x], [-z, -y, x, a]])
    # [A_X, A_Z], [A_Y, A_Z] and [A_Y, A_X] as multiples of A_Y, A_X and A_Z
    commutator_factors: ImmutableMatrix = ImmutableMatrix([-2, 2, -2])
    pontryagin_hamiltonian: Expr = chi + f * phi
    phi_rate: Expr = -2 * eta
    eta_rate: Expr = 2 * phi - 2 * f * chi
    chi_rate: Expr = 2 * f * eta

    # Eqs. (S50) to (S63). On a bang of sign s, the modulus of phi is s·phi.
    reversed_hamiltonian: Expr = -(v**-1) * H(T - t) * v
    reversed_propagator: Expr = v**-1 * U(T - t) * U(T) ** -1 * v
    reversed_endpoint: Expr = v**-1 * U(T) ** -1 * v
    maximised_hamiltonian: Expr = chi + f_max * s * phi
    mirrored_coordinates: ImmutableMatrix = ImmutableMatrix([a, -x, y, z])
    final_phi: Expr = -z
    final_chi: Expr = x

    # Eqs. (S64) to (S76), with Lemma S5
    bang_acceleration: Expr = -4 * omega**2 * phi + 4 * s * f_max * h_max
    bang_solution: Expr = (
        s / omega**2 * (f_max * h_max * (1 - cos(2 * omega * tau)) + r * omega * sin(2 * omega * tau))
    )
    return_matrix: ImmutableMatrix = ImmutableMatrix([[1 - cos(u), sin(u)], [sin(u), cos(u)]])
    return_determinant: Expr = cos(u) - 1
    least_gap: Expr = pi / (2 * omega)
    least_return: Expr = pi / omega
    longest_duration: Expr = pi / omega
    most_switchings: Expr = Integer(2)
    singular_control: Expr = Integer(0)

    # Eqs. (S78) to (S89)
    bang_propagator: ImmutableMatrix = cos(omega * t) * _ONE - I * sin(omega * t) / omega * (
        _Z + s * f_max * _X
    )
    pure_bang_y: Expr = s * 2 * f_max / omega**2 * sin(omega * t2) * sin(omega * (t1 - t3))
    bang_off_bang_y: Expr = (f_max / omega**2) * (
        omega
        * sin(tau)
        * (s1 * sin(omega * t_a) * cos(omega * t_b) - s2 * sin(omega * t_b) * cos(omega * t_a))
        + (s1 - s2) * cos(tau) * sin(omega * t_a) * sin(omega * t_b)
    )
    same_sign_y: Expr = s * f_max / omega * sin(tau) * sin(omega * (t_a - t_b))
    opposite_sign_y: Expr = s * (
        f_max / omega * sin(tau) * sin(omega * (t_a + t_b))
        + 2 * f_max / omega**2 * cos(tau) * sin(omega * t_a) * sin(omega * t_b)
    )
    envelope: Expr = (
        f_max / omega * sin(T - u) * sin(omega * u)
        + 2 * f_max / omega**2 * cos(T - u) * sin(omega * u / 2) ** 2
    )
    envelope_slope: Expr = f_max / omega**2 * (1 + f_max**2 * cos(omega * u)) * sin(T - u)
    best_y: Expr = 2 * f_max / omega**2 * sin(omega * T / 2) ** 2
    long_pause_bound: Expr = sin(omega * T / 2) ** 2

    # Eqs. (S96) to (S115), with 2θ = ΩT
    randomized_error: Expr = 1 - _Y_STAR**2
    choi_overlap: Expr = (trace / 2) * conjugate(trace / 2)
    two_bang_coordinates: ImmutableMatrix = ImmutableMatrix([chi, 0, s * eta, zeta])
    two_bang_chi: Expr = (f_max**2 + cos(omega * T)) / (1 + f_max**2)
    two_bang_eta: Expr = _Y_STAR
    two_bang_zeta: Expr = sin(omega * T) / omega
    two_branch_channel: Expr = eta**2 * rho + (1 - eta**2) * N * rho * N
    flip_axis: ImmutableMatrix = -(zeta * _X + chi * _Y) / sqrt(1 - eta**2)

    # Eqs. (S119) and (S120): each cost is the squared Frobenius norm of this
    cost_residual: Expr = mean_unitary - target

    # Eqs. (S129) to (S134), for the observables X1, Y1 and Z1 in that order
    linear_response: Expr = _A_O + I * (E * _A_O - _A_O * E)
    visible_paulis: Names = ("II", "IZ", "XI", "XZ")
    evolved_observables: Names = ("XX", "YX", "ZI")
    response_commutators: tuple[Names, ...] = (("YI",), ("XI",), ())
    sensitive_observables: Names = ("YI",)

    # Eqs. (S136) to (S145). The left pulse of a sequence is applied first.
    pulse_area: Expr = pi / 2
    cosine_integral: Expr = Integer(0)
    commuting_pulse_error: Expr = tau_p * R
    anticommuting_pulse_error: Expr = s * S * I * axis * R
    two_pulse_error: Expr = first_error + axis * second_error * axis
    four_sequences: tuple[Names, ...] = (("A+", "B-"), ("B+", "A-"), ("A-", "B+"), ("B-", "A+"))
    commuting_average: Expr = 2 * tau_p * R
    other_average: Expr = Integer(0)
    replacement_rule: tuple[Names, ...] = (("I", "XX"), ("X", "YZ"), ("Y", "ZX"), ("Z", "XY"))
