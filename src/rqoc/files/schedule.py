"""The branch to play in each shot, as CSV."""

import numpy as np
from numpy.typing import ArrayLike

_BLOCK = 2**16


def schedule_csv(indices: ArrayLike) -> str:
    """A row for each shot: `shot,branch`, or `shot,gate_0,gate_1,...` for (shots, gates). All start at 0."""
    branches = np.asarray(indices)
    names = ["branch"] if branches.ndim == 1 else [f"gate_{gate}" for gate in range(branches.shape[1])]
    row_format = ",".join(["%d"] * (1 + len(names))) + "\n"
    blocks = [f"shot,{','.join(names)}\n"]
    # In blocks, since a string for every shot at once takes several times the memory of the result.
    shots_at_once = max(_BLOCK // len(names), 1)
    for start in range(0, len(branches), shots_at_once):
        block = branches[start : start + shots_at_once]
        rows = np.column_stack([np.arange(start, start + len(block)), block])
        blocks.append(row_format * len(rows) % tuple(rows.ravel().tolist()))
    return "".join(blocks)
