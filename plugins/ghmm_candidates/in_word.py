"""Words within a few edits of a token."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ghmm.toolkit import Batch, Candidates
from ghmm_candidates.budget import EDIT_COST, doubtful, require_limit

_DISTANCE_BY_LENGTH = np.array([0, 1, 1, 1, 2, 2, 2, 3], np.int32)


@dataclass(frozen=True)
class InWord:
    """Proposes known words one edit from a common word, and up to three from a doubtful one, by its length."""

    limit: int = 30
    """Words for one token. More finds rarer words for short typos, and is slower."""
    margin: float = 9.0
    """How far a word may trail the token's likeliest neighbour."""
    reach: float = 7.0
    """The most that context is expected to add to a word. Larger searches more among right words."""
    least_gain: float = 0.0
    """What replacing a common word must add to the text's log probability. Lower is slower."""

    def __post_init__(self) -> None:
        require_limit(self.limit)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        is_doubtful = doubtful(batch)[batch.editable]
        # The better a token fits its neighbours, the commoner a rival must be, and the shorter the search.
        floors = batch.log_probs + batch.fit - np.float32(self.reach + EDIT_COST)
        tokens = batch.editable[~is_doubtful]
        if len(tokens):
            rows, words = batch.near(batch.letters(tokens), 1, floors[tokens], EDIT_COST, self.margin, self.limit)
            yield Candidates(tokens[rows], 1, words, self.least_gain)
        tokens = batch.editable[is_doubtful]
        if len(tokens):
            distances = _DISTANCE_BY_LENGTH.take(batch.lengths[tokens], mode="clip")
            rows, words = batch.near(
                batch.letters(tokens), distances, floors[tokens], EDIT_COST, self.margin, self.limit
            )
            yield Candidates(tokens[rows], 1, words, -self.reach)
