"""The baseline that one would write in JAX: `expm` for each step, jitted, with automatic derivatives."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np

import rqoc

jax.config.update("jax_enable_x64", True)


def jax_gradient(problem: rqoc.Problem) -> Callable[[np.ndarray], tuple[float, np.ndarray]]:
    """From (M, N, m) pulses to the cost of `rqoc.cost_and_gradient`, and its gradient."""

    def aligned(pulse: jax.Array) -> jax.Array:
        def step(unitary: jax.Array, amplitudes: jax.Array) -> tuple[jax.Array, None]:
            hamiltonian = problem.drift + jnp.tensordot(amplitudes, problem.controls, 1)
            return jax.scipy.linalg.expm(-1j * problem.step_duration * hamiltonian) @ unitary, None

        unitary = jax.lax.scan(step, jnp.eye(problem.dimension, dtype=complex), pulse)[0]
        return unitary * jnp.exp(-1j * jnp.angle(jnp.vdot(problem.target, unitary)))

    def cost(pulses: jax.Array) -> jax.Array:
        residual = jax.lax.map(aligned, pulses).mean(axis=0) - problem.target
        return jnp.vdot(residual, residual).real

    compiled = jax.jit(jax.value_and_grad(cost))
    return lambda pulses: jax.block_until_ready(compiled(pulses))
