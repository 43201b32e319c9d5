"""Words within a few edits of a token."""

from dataclasses import dataclass

from ghmm.toolkit import Tables, searches
from ghmm_candidates.budget import Budget

_EDIT_COST = 5.0
_MAX_EDITS_BY_LENGTH = (0, 1, 1, 1, 2, 2, 2, 3)
_DOUBTFUL_DISCOUNT = 1.0  # off `least_gain`, for an unknown or rare token


@dataclass
class InWord(Budget):
    """Proposes known words one edit from a common word, and up to three from an unknown or rare one, by its length.

    Args:
        limit: Words for one token. More finds rarer words for short typos, and is slower.
        margin: How far a word's estimated score may trail the token's best.
        reach: The most that context is expected to add to a word. Larger searches more among right words.
        least_gain: What a word must add to the text's log probability. Lower is slower.
    """

    limit: int = 24
    margin: float = 9.0
    reach: float = 5.0
    least_gain: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self.propose = searches.Proposals(
            self._near(doubtful=False, distances=(1,), least_gain=self.least_gain),
            self._near(doubtful=True, distances=_MAX_EDITS_BY_LENGTH, least_gain=self.least_gain - _DOUBTFUL_DISCOUNT),
        )

    def _near(self, *, doubtful: bool, distances: tuple[int, ...], least_gain: float) -> searches.Proposal:
        return searches.Proposal(
            searches.NearWords(distances=distances, edit_cost=_EDIT_COST, margin=self.margin, limit=self.limit),
            searches.Selection(doubtful=doubtful),
            floor=-(self.reach + _EDIT_COST - self.least_gain),
            in_context=True,
            least_gain=least_gain,
            margin=self.margin,
        )


@dataclass
class RareWords(Budget):
    """Proposes words that are listed but not known, such as small brands, one edit from a token that is not listed.

    Args:
        shortest: Letters in the token. Nearly any fewer are one edit from something listed.
        limit: Words for one token.
        margin: How far a word's estimated score may trail the token's best. Wider lets in listed misspellings.
    """

    shortest: int = 5
    limit: int = 2
    margin: float = 7.0

    def bind(self, tables: Tables) -> None:
        search = searches.ListedNeighbours(alphabet=tables.lexicon.alphabet, limit=self.limit)
        unlisted = searches.Selection(unlisted=True, min_length=self.shortest)
        self.propose = searches.Proposals(
            searches.Proposal(search, unlisted, floor=0.0, least_gain=0.0, margin=self.margin)
        )
