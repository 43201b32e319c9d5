"""Corrects a typo inside a compound that no list holds: "Badezimmerspigel"."""

import math
from collections.abc import Iterator

import numpy as np

from ghmm.toolkit import EDIT_COST, Batch, Candidates, Rows

_MIN_LETTERS, _MIN_PART_LETTERS = 9, 4
_MAX_PARTS = 3
_CUTS = 4  # for one token
_SURELY_MEANT = -12.0  # the log probability of a part too common to be taken for a slip


class MendedCompounds:
    """Generator: cuts a long unknown token into known words, one of them an edit away, and joins them again.

    Args:
        enabled: False proposes nothing. Languages without compounds then have the same weights as those with them.
    """

    def __init__(self, enabled: bool = True) -> None:
        self._enabled = enabled

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        if not self._enabled:
            return
        tokens = batch.select(doubtful=True, rare=-math.inf)
        (long,) = (tokens.letters.lengths >= _MIN_LETTERS).nonzero()
        if not len(long):
            return
        rows, cuts = batch.segment_with_slip(
            tokens.letters.take(long), tokens.log_probs[long] - EDIT_COST, _CUTS, EDIT_COST, common=_SURELY_MEANT
        )
        parts = [phrase.split() for phrase in batch.vocabulary.spell(cuts)]
        usable = np.array([_may_be_joined(some) for some in parts], np.bool_)
        words = batch.vocabulary.ids("".join(some) for some, is_usable in zip(parts, usable, strict=True) if is_usable)
        yield Candidates(tokens.starts[long[rows[usable]]], 1, Rows.singles(words))


def _may_be_joined(parts: list[str]) -> bool:
    return len(parts) <= _MAX_PARTS and min(map(len, parts)) >= _MIN_PART_LETTERS
