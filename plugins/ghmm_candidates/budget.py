"""What the generators' budgets have in common. All amounts are natural logs of probabilities."""

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Batch

EDIT_COST = 4.0
"""What a letter edit is taken to cost while searching; error models price it properly later."""

_RARE = -15.0


def doubtful(batch: Batch) -> NDArray[np.bool_]:
    """Whether each token is unknown or rare, and so worth the dearer searches."""
    return ~batch.known | (batch.log_probs < _RARE)


def require_limit(limit: int) -> None:
    """Settings may come from a file, so budgets are bounded."""
    if not 1 <= limit <= 200:
        raise ValueError(f"limit must be from 1 to 200, not {limit}")
