"""A back-off n-gram model as plain arrays: what estimation and ARPA files give, and what tables are packed from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Ngrams:
    """The n-grams of one order, in any order. Logs are natural."""

    ids: NDArray[np.int32]
    """One row of word ids for each n-gram, oldest word first."""
    log_probs: NDArray[np.float32]
    backoffs: NDArray[np.float32]
    """The log back-off weight of each n-gram as a history; 0 where it is none."""


@dataclass(frozen=True)
class BackoffModel:
    """A model of order 1 to 3. Row `i` of `orders[0]` is `words[i]`, and `words[BOUNDARY]` is `BOUNDARY_WORD`."""

    words: list[str]
    orders: tuple[Ngrams, ...]
    unknown_log_prob: float
    """The unigram log probability of all words outside `words` together (`<unk>`)."""
