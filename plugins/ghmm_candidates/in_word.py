"""Words within a few edits of a token."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ghmm.toolkit import Batch, Candidates
from ghmm_candidates.budget import Budget

_EDIT_COST = 5.0
_DISTANCE_BY_LENGTH = np.array([0, 1, 1, 1, 2, 2, 2, 3], np.int32)


@dataclass(frozen=True)
class InWord(Budget):
    """Proposes known words one edit from a common word, and up to three from an unknown or rare one, by its length."""

    limit: int = 24
    """Words for one token. More finds rarer words for short typos, and is slower."""
    margin: float = 9.0
    """How far a word may trail the token's most promising one."""
    reach: float = 5.0
    """The most that context is expected to add to a word. Larger searches more among right words."""
    least_gain: float = 2.0
    """What a word must add to the text's log probability. Lower is slower."""

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        # The better a token fits its neighbours, the commoner a rival must be, and the shorter the search.
        drop = self.reach + _EDIT_COST - self.least_gain
        for doubtful in (False, True):
            tokens = batch.select(1, 1, doubtful)
            if len(tokens.starts):
                distances = _DISTANCE_BY_LENGTH.take(tokens.letters.lengths, mode="clip") if doubtful else 1
                floors = tokens.fitted - drop
                rows, words = batch.near(tokens.letters, distances, floors, _EDIT_COST, self.margin, self.limit)
                yield Candidates(tokens.starts.take(rows), 1, words, self.least_gain - doubtful, self.margin)


@dataclass(frozen=True)
class RareWords(Budget):
    """Proposes words that are listed but not known, such as small brands, one edit from a token that is not listed."""

    shortest: int = 5
    """Letters in the token. Nearly any fewer are one edit from something listed."""
    limit: int = 2
    """Words for one token."""
    margin: float = 7.0
    """How far a word may trail the token's most promising one. Wider lets in the misspellings that corpora list."""

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.select(1, 1, True, -math.inf)
        if len(tokens.starts):
            is_new = batch.words.take(tokens.starts) >= len(batch.tables.lexicon)
            floors = tokens.log_probs * (is_new & (tokens.letters.lengths >= self.shortest))
            rows, words = batch.near_listed(tokens.letters, floors, self.limit)
            yield Candidates(tokens.starts.take(rows), 1, words, 0.0, self.margin)
