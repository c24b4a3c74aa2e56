"""The symbols that the printed forms and the derivations share."""

import sympy as sp

# The single-qubit model. Comparisons use omega² = 1 + f_max².
f_max, omega, T = sp.symbols("f_max Omega T", positive=True)
f, t, tau, u = sp.symbols("f t tau u", real=True)
a, x, y, z = sp.symbols("a x y z", real=True)  # U = a − i(xX + yY + zZ)
A, B = sp.symbols("A B")  # a + iy and x + iz
trace = sp.Symbol("trace")

# Signs and durations of bangs. The paper's a and b are t_a and t_b here.
s, s1, s2 = sp.symbols("s s1 s2", real=True)
t1, t2, t3, t_a, t_b = sp.symbols("t1 t2 t3 t_a t_b", real=True)

# As in the paper, eta and chi are switching functions and also components of the two-bang unitary.
phi, eta, chi, zeta, h_max, r = sp.symbols("phi eta chi zeta H_max r", real=True)

# The two-qubit model and the boundary pulses.
J, fx1, fy1, fx2, fy2 = sp.symbols("J f_x1 f_y1 f_x2 f_y2", real=True)
tau_p, C, S = sp.symbols("tau_p C S", real=True)

# Operators of any dimension. The adjoint of a unitary is written as its inverse.
target, g, v, boundary = sp.symbols("U_targ g v B_alpha", commutative=False)
E, F, V, mean_error, mean_image, mean_unitary = sp.symbols("E F V E_mean Phi_mean U_mean", commutative=False)
rho, observable, N, axis, R = sp.symbols("rho O N A_axis R", commutative=False)
first_error, second_error = sp.symbols("F_first F_second", commutative=False)
theta = sp.Symbol("theta", real=True)

H = sp.Function("H", commutative=False)


class U(sp.Function):
    """The propagator of an arbitrary H(t): U(0) = 1, and its derivative is the Schrödinger equation."""

    is_commutative = False

    @classmethod
    def eval(cls, time: sp.Expr) -> sp.Expr | None:
        return sp.S.One if time == 0 else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -sp.I * H(self.args[0]) * self
