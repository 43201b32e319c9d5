"""Generators declared as searches of the lexicon, which cost one compiled call for a batch."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from math import inf

from ghmm.kernels.runs import Selection
from ghmm.kernels.searches import (
    Cuts,
    CutsWithSlip,
    Halves,
    ListedNeighbours,
    NearWords,
    RelatedWords,
    SameLetters,
    Search,
    TokenSearch,
    search_tokens,
)
from ghmm.lattice.batch import Batch, Candidates

__all__ = [
    "Cuts",
    "CutsWithSlip",
    "Halves",
    "ListedNeighbours",
    "NearWords",
    "Proposal",
    "Proposals",
    "RelatedWords",
    "SameLetters",
    "Selection",
]


@dataclass(frozen=True)
class Proposal:
    """Proposes what `search` finds for each run of tokens in `selection`.

    Attributes:
        floor: A phrase must score at least `floor + log P(typed run)`.
        in_context: log P(typed run) includes its bigram gains, so a run that fits its neighbours is searched less.
        least_gain, margin, reach: As in `Candidates`.
    """

    search: Search
    selection: Selection
    _: KW_ONLY
    floor: float = -inf
    in_context: bool = False
    least_gain: float = -inf
    margin: float = inf
    reach: float = inf


class Proposals:
    """The batch form of a generator. Assign it to the generator's `propose`."""

    def __init__(self, *proposals: Proposal) -> None:
        self.proposals = proposals
        self._searches = [TokenSearch(one.search, one.selection, one.floor, one.in_context) for one in proposals]

    def numbered(self, batch: Batch, numbers: Sequence[int]) -> list[tuple[int, Candidates]]:
        """The candidates of each of `proposals` that has any, with its item of `numbers`."""
        results = []
        for index, starts, spans, phrases in search_tokens(batch.table, batch.tables.lexicon.searcher, self._searches):
            proposal = self.proposals[index]
            candidates = Candidates(starts, spans, phrases, proposal.least_gain, proposal.margin, proposal.reach)
            results.append((numbers[index], candidates))
        return results

    def __call__(self, batch: Batch) -> list[Candidates]:
        return [candidates for _, candidates in self.numbered(batch, range(len(self.proposals)))]
