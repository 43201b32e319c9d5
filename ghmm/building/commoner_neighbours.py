"""Finds likely typos by counts alone: a word is more often typed right than wrong."""

import math
from collections.abc import Mapping

import numpy as np

from ghmm.kernels.rows import Strings
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.text.boundary import BOUNDARY_WORD

_ROUNDING_ERROR = 1e-5  # of a log probability in single precision


def commoner_neighbours(
    least_uses: Mapping[str, float], uses: Mapping[str, float], *, limit: int = 1
) -> list[tuple[str, str]]:
    """(word, neighbour) for each word of `least_uses` and its `limit` commonest neighbours, the commonest first.

    A neighbour is one edit away, and has at least `least_uses[word]` in `uses`, which may be counts or probabilities.
    """
    fewest = min(least_uses.values(), default=math.inf)
    common = [word for word, count in uses.items() if count >= fewest]
    if not common:
        return []
    # A throwaway lexicon of the common words does the search. It needs log probabilities, so the uses are scaled.
    total = 2 * max(uses.values())
    log_shares = np.log([total, *(uses[word] for word in common)]) - np.log(total)
    status = np.full(len(log_shares), Status.KNOWN)
    lexicon = Lexicon.build([BOUNDARY_WORD, *common], log_shares, status, unknown_log_prob=0, max_letter_model_words=1)
    words = list(least_uses)
    floors = (np.log(np.array(list(least_uses.values())) / total) - _ROUNDING_ERROR).astype(np.float32)
    rows, found = lexicon.searcher.near(Strings.of(words), 1, floors, edit_cost=0.0, margin=np.inf, limit=limit)
    return [(words[row], common[other - 1]) for row, other in zip(rows.tolist(), found.values.tolist(), strict=True)]
