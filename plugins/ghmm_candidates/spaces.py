"""Missing, stray and misplaced spaces, each also with a letter error."""

from dataclasses import dataclass
from math import inf

from ghmm.toolkit import EDIT_COST, searches
from ghmm_candidates.budget import Budget

_LONGEST_MERGE = 8
_ANCHOR_LOG_PROB = -10.5  # a word this common may be split from an unlisted name
_CORRECT_PIECE_LOG_PROB = -12.0  # a piece this common is not taken for a slip
_MARGIN = 7.0  # how far the estimated score of a change of spaces may trail the best at its start
_SLIP_GAIN = 6.0  # what a change of both spaces and letters must add to the text's log probability
_SPLIT_SLIP_FLOOR = 2.0  # the same for a split, before context and after the cost of the edit


@dataclass
class Split(Budget):
    """Cuts a token into any number of words. One piece of an unknown token may be a new word, or hide a slip.

    Args:
        limit: Cuts of one token, of each sort.
        reach: The most that context is expected to add to the words of a cut.
        least_gain: What a cut must add to the text's log probability. Lower is slower.
    """

    limit: int = 4
    reach: float = 8.0
    least_gain: float = -1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        unknown, gain = searches.Selection(doubtful=True, rare=-inf), self.least_gain
        cuts, with_new_word = (
            searches.Cuts(limit=self.limit),
            searches.Halves(limit=self.limit, anchor=_ANCHOR_LOG_PROB),
        )
        with_slip = searches.CutsWithSlip(limit=self.limit, edit_cost=EDIT_COST, common=_CORRECT_PIECE_LOG_PROB)
        self.propose = searches.Proposals(
            searches.Proposal(
                cuts, searches.Selection(), floor=gain - self.reach, in_context=True, least_gain=gain, margin=_MARGIN
            ),
            searches.Proposal(with_new_word, unknown, floor=-EDIT_COST, least_gain=gain, margin=_MARGIN),
            searches.Proposal(with_slip, unknown, floor=_SPLIT_SLIP_FLOOR, least_gain=_SLIP_GAIN, margin=_MARGIN),
        )


@dataclass
class Merge(Budget):
    """Joins tokens into one word. Two of which one is unknown or rare may also make a new word, or hide a slip.

    Args:
        longest: The most tokens joined.
        limit: Words with a slip for one pair of tokens.
        least_gain: What a merge must add to the text's log probability.
    """

    longest: int = 4
    limit: int = 3
    least_gain: float = -1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.longest > _LONGEST_MERGE:
            raise ValueError(f"longest must be {_LONGEST_MERGE} at most")
        runs = searches.Selection(min_span=2, max_span=self.longest)
        doubtful_pairs = searches.Selection(min_span=2, max_span=min(2, self.longest), doubtful=True)
        with_slip = searches.NearWords(distances=(1,), edit_cost=EDIT_COST, margin=EDIT_COST, limit=self.limit)
        self.propose = searches.Proposals(
            searches.Proposal(searches.SameLetters(), runs, least_gain=self.least_gain),
            searches.Proposal(searches.SameLetters(unlisted=True), doubtful_pairs, least_gain=self.least_gain),
            searches.Proposal(with_slip, doubtful_pairs, floor=EDIT_COST, least_gain=_SLIP_GAIN, margin=_MARGIN),
        )


@dataclass
class Transfer(Budget):
    """Moves the space between two tokens. If one of them is unknown, a slip may come with it.

    Args:
        limit: Places for one space, without a slip and with one.
        reach: The most that context is expected to add to the two words.
        least_gain: What a transfer must add to the text's log probability.
    """

    limit: int = 2
    reach: float = 7.0
    least_gain: float = 5.0

    def __post_init__(self) -> None:
        super().__post_init__()
        limit, gain = self.limit + 1, self.least_gain  # one more, because the typed cut may be found too
        pairs = searches.Selection(min_span=2, max_span=2)
        unknown_pairs = searches.Selection(min_span=2, max_span=2, doubtful=True, rare=-inf)
        halves = searches.Halves(limit=limit)
        with_slip = searches.CutsWithSlip(
            limit=limit, edit_cost=EDIT_COST, two_words=True, common=_CORRECT_PIECE_LOG_PROB
        )
        self.propose = searches.Proposals(
            searches.Proposal(halves, pairs, floor=gain - self.reach, in_context=True, least_gain=gain, margin=_MARGIN),
            searches.Proposal(with_slip, unknown_pairs, floor=_SLIP_GAIN, least_gain=gain + EDIT_COST, margin=_MARGIN),
        )
