"""Missing, stray and misplaced spaces, each also with a letter error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ghmm.toolkit import EDIT_COST, Batch, Candidates, Rows
from ghmm_candidates.budget import Budget

_LONGEST_MERGE = 8
_COMMON = -10.5  # the log probability of a word that may be split from a name
_SURELY_MEANT = -12.0  # the log probability of a piece too common to be taken for a slip
_MARGIN = 7.0  # how far a change of spaces may trail the most promising change at its start
_SLIP_GAIN = 6.0  # what a change of both spaces and letters must add to the text's log probability


@dataclass(frozen=True)
class Split(Budget):
    """Cuts a token into any number of words. One piece of an unknown token may be a new word, or hide a slip."""

    limit: int = 4
    """Cuts of one token, of each sort."""
    reach: float = 8.0
    """The most that context is expected to add to the words of a cut."""
    least_gain: float = -1.0
    """What a cut must add to the text's log probability. Lower is slower."""

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.select()
        rows, phrases = batch.segment(tokens.letters, tokens.fitted - (self.reach - self.least_gain), self.limit)
        yield Candidates(tokens.starts.take(rows), 1, phrases, self.least_gain, _MARGIN)
        tokens = batch.select(1, 1, True, -math.inf)
        if len(tokens.starts):
            rows, phrases = batch.halve(tokens.letters, tokens.log_probs - EDIT_COST, self.limit, _COMMON)
            yield Candidates(tokens.starts.take(rows), 1, phrases, self.least_gain, _MARGIN)
            rows, phrases = batch.segment_with_slip(
                tokens.letters, tokens.log_probs + 2, self.limit, EDIT_COST, common=_SURELY_MEANT
            )
            yield Candidates(tokens.starts.take(rows), 1, phrases, _SLIP_GAIN, _MARGIN)


@dataclass(frozen=True)
class Merge(Budget):
    """Joins tokens into one word. Two of which one is unknown or rare may also make a new word, or hide a slip."""

    longest: int = 4
    """The most tokens joined."""
    limit: int = 3
    """Words with a slip for one pair of tokens."""
    least_gain: float = -1.0
    """What a merge must add to the text's log probability."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.longest > _LONGEST_MERGE:
            raise ValueError(f"longest must be {_LONGEST_MERGE} at most")

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        runs = batch.select(2, self.longest)
        if not len(runs.starts):
            return
        words = batch.vocabulary.ids(runs.letters, False)
        (listed,) = (words >= 0).nonzero()
        if len(listed):
            yield Candidates(runs.starts[listed], runs.spans[listed], Rows.singles(words[listed]), self.least_gain)
        pairs = batch.select(2, 2, True)
        if len(pairs.starts):
            yield Candidates(pairs.starts, 2, Rows.singles(batch.vocabulary.ids(pairs.letters)), self.least_gain)
            rows, phrases = batch.near(pairs.letters, 1, pairs.log_probs + EDIT_COST, EDIT_COST, EDIT_COST, self.limit)
            yield Candidates(pairs.starts.take(rows), 2, phrases, _SLIP_GAIN, _MARGIN)


@dataclass(frozen=True)
class Transfer(Budget):
    """Moves the space between two tokens. If one of them is unknown, a slip may come with it."""

    limit: int = 2
    """Places for one space, without a slip and with one."""
    reach: float = 7.0
    """The most that context is expected to add to the two words."""
    least_gain: float = 5.0
    """What a transfer must add to the text's log probability."""

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        pairs = batch.select(2, 2)
        if not len(pairs.starts):
            return
        # One more than the limit, because the typed cut may be found too.
        rows, phrases = batch.halve(pairs.letters, pairs.fitted - (self.reach - self.least_gain), self.limit + 1)
        yield Candidates(pairs.starts.take(rows), 2, phrases, self.least_gain, _MARGIN)
        pairs = batch.select(2, 2, True, -math.inf)
        if len(pairs.starts):
            rows, phrases = batch.segment_with_slip(
                pairs.letters, pairs.log_probs + _SLIP_GAIN, self.limit + 1, EDIT_COST, True, _SURELY_MEANT
            )
            yield Candidates(pairs.starts.take(rows), 2, phrases, self.least_gain + EDIT_COST, _MARGIN)
