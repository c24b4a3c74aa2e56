"""The branch to play in each shot, as CSV."""

import numpy as np
from numpy.typing import ArrayLike

_BLOCK = 2**16


def schedule_csv(indices: ArrayLike) -> str:
    """Rows of `shot,branch` under that header. Shots and branches are numbered from 0."""
    branches = np.asarray(indices)
    blocks = ["shot,branch\n"]
    # In blocks, since a string for every shot at once takes several times the memory of the result.
    for start in range(0, len(branches), _BLOCK):
        rows = enumerate(branches[start : start + _BLOCK].tolist(), start)
        blocks.append("".join(f"{shot},{branch}\n" for shot, branch in rows))
    return "".join(blocks)
