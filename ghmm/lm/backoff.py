"""A back-off n-gram model as plain arrays: what estimation and ARPA files give, and what tables are packed from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Ngrams:
    """The n-grams of one order, unsorted. Logs are natural.

    Attributes:
        ids: Of shape (n-grams, order): the word ids of each, oldest first.
        log_probs: log P(last word | the others).
        backoffs: The log back-off weight of each n-gram as a history; 0 where it is none.
    """

    ids: NDArray[np.int32]
    log_probs: NDArray[np.float32]
    backoffs: NDArray[np.float32]


@dataclass(frozen=True)
class BackoffModel:
    """A model of order 1 to 3, as an ARPA file holds it.

    Attributes:
        words: The spelling of each id. The first is the sentence boundary, "</s>".
        orders: The unigrams, in the order of `words`, and then any bigrams and trigrams.
        unknown_log_prob: The unigram log probability of all words outside `words` together (`<unk>`).
    """

    words: list[str]
    orders: tuple[Ngrams, ...]
    unknown_log_prob: float
