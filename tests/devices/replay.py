"""What a stored ensemble does, by numpy and scipy alone."""

import itertools
import json

import numpy as np
import scipy.optimize
from scipy.linalg import expm


def stored(path):
    with np.load(path, allow_pickle=False) as file:
        return dict(file)


def unitaries(file, offsets=(), pulses="amplitudes", phases="phases"):
    """(M, D, D) of each branch with its virtual Z, on the device with these offsets."""
    drift, controls = file["drift"], file["controls"]
    for j, offset in enumerate(offsets):
        drift = drift + offset * file["uncertain_operators"][j]
        controls = controls * (1 + offset * file["uncertain_controls"][j])[:, None, None]
    amplitudes = file[pulses].reshape(-1, *file[pulses].shape[-2:])
    steps = expm(
        -1j * file["duration"] / amplitudes.shape[1] * (drift + np.tensordot(amplitudes, controls, 1))
    )
    ends = np.array([np.linalg.multi_dot(branch[::-1]) for branch in steps])
    if phases in file:
        dims = json.loads(file["metadata"].item())["dims"]
        angles = file[phases].reshape(len(ends), -1) @ np.indices(dims).reshape(len(dims), -1)
        ends = np.exp(1j * angles)[:, :, None] * ends
    return ends


def five_point_grid(file):
    return list(itertools.product(*(np.linspace(-each, each, 5) for each in file["uncertain_ranges"])))


def distance(file, ends, probabilities):
    """ε by its definition: the largest trace distance over inputs that are entangled with an ancilla."""
    size, subspace = len(file["target"]), file["subspace"]
    wanted = np.eye(ends.shape[1])[:, subspace] @ file["target"]
    maps = np.array([*ends[:, :, subspace], wanted])

    def apart(entries):
        state = entries.view(complex).reshape(size, size)
        outputs = (maps @ state).reshape(len(maps), -1) / np.linalg.norm(state)
        # The difference has low rank, so its eigenvalues are those of a small matrix.
        factor = np.linalg.qr(outputs.T, mode="r")
        return np.abs(np.linalg.eigvalsh(factor * [*probabilities, -1] @ factor.conj().T)).sum() / 2

    entangled = np.eye(size, dtype=complex).view(float).ravel()
    scale = max(apart(entangled), 1e-9)
    return -scale * scipy.optimize.minimize(lambda x: -apart(x) / scale, entangled, options={"eps": 1e-6}).fun
