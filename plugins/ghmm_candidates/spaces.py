"""Missing, stray and misplaced spaces, each also with a letter error."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ghmm.toolkit import Batch, Candidates, Rows
from ghmm_candidates.budget import EDIT_COST, doubtful, require_limit

_SHORTEST_WITH_SLIP = 6  # letters; in fewer, some slip explains anything
_COMMON = -9.5  # the log probability of a word that may be split from a name


@dataclass(frozen=True)
class Split:
    """Cuts a token into any number of words."""

    limit: int = 4
    """Cuts of one token, of each sort."""
    reach: float = 11.0
    """The most that context is expected to add to the words of a cut."""
    least_gain: float = -4.0
    """What a cut must add to the text's log probability. Lower is slower."""

    def __post_init__(self) -> None:
        require_limit(self.limit)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.editable
        floors = batch.log_probs + (batch.fit - np.float32(self.reach - self.least_gain))
        rows, phrases = batch.segment(batch.letters(tokens), floors[tokens], self.limit)
        yield Candidates(tokens[rows], 1, phrases, self.least_gain)
        tokens = tokens[~batch.known[tokens] & (batch.lengths[tokens] >= _SHORTEST_WITH_SLIP)]
        if len(tokens):
            letters, floors = batch.letters(tokens), batch.log_probs[tokens] - np.float32(EDIT_COST)
            rows, phrases = batch.halve(letters, floors, self.limit, _COMMON)
            yield Candidates(tokens[rows], 1, phrases, self.least_gain)
            rows, phrases = batch.segment_with_slip(letters, floors, self.limit, EDIT_COST)
            yield Candidates(tokens[rows], 1, phrases, EDIT_COST)


@dataclass(frozen=True)
class Merge:
    """Joins tokens into one word. Two tokens of which one is doubtful may also make a new word, or hide a slip."""

    longest: int = 4
    """The most tokens joined."""
    limit: int = 3
    """Words with a slip for one pair of tokens."""
    least_gain: float = -5.0
    """What a merge must add to the text's log probability."""

    def __post_init__(self) -> None:
        require_limit(self.limit)
        require_limit(self.longest)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        runs = [batch.runs(span) for span in range(2, self.longest + 1)]
        if not runs or not len(runs[0]):
            return
        starts = np.concatenate(runs)
        spans = np.arange(2, self.longest + 1, dtype=np.int32).repeat([len(run) for run in runs])
        words = batch.vocabulary.ids(batch.letters(starts, spans), False)
        listed = (words >= 0).nonzero()[0]
        if len(listed):
            yield Candidates(starts[listed], spans[listed], Rows.singles(words[listed]), self.least_gain)
        starts = _doubtful_pairs(batch)
        if len(starts):
            letters = batch.letters(starts, 2)
            yield Candidates(starts, 2, Rows.singles(batch.vocabulary.ids(letters)), self.least_gain)
            floors = batch.log_probs[starts] + batch.log_probs[starts + 1] - np.float32(EDIT_COST)
            rows, phrases = batch.near(letters, 1, floors, EDIT_COST, EDIT_COST, self.limit)
            yield Candidates(starts[rows], 2, phrases, 0.0)


@dataclass(frozen=True)
class Transfer:
    """Moves the space between two tokens."""

    limit: int = 2
    """Places for one space, without a slip and with one."""
    reach: float = 5.0
    """The most that context is expected to add to the two words."""
    least_gain: float = 1.0
    """What a transfer must add to the text's log probability."""

    def __post_init__(self) -> None:
        require_limit(self.limit)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        starts = batch.runs(2)
        if not len(starts):
            return
        both = batch.log_probs[:-1] + batch.log_probs[1:]
        # One more than the limit, because the typed cut is found too.
        rows, phrases = batch.halve(batch.letters(starts, 2), both[starts] - np.float32(self.reach), self.limit + 1)
        yield Candidates(starts[rows], 2, phrases, self.least_gain)
        starts = _doubtful_pairs(batch)
        if len(starts):
            letters = batch.letters(starts, 2)
            rows, phrases = batch.segment_with_slip(letters, both[starts], self.limit + 1, EDIT_COST, two_words=True)
            yield Candidates(starts[rows], 2, phrases, self.least_gain + EDIT_COST)


def _doubtful_pairs(batch: Batch) -> np.typing.NDArray[np.int32]:
    starts, is_doubtful = batch.runs(2), doubtful(batch)
    return starts[is_doubtful[starts] | is_doubtful[starts + 1]]
