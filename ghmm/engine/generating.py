"""Runs a model's generators, and gathers what they propose into states."""

from collections.abc import Sequence

from ghmm.components.generators import Propose
from ghmm.components.registry import Entry
from ghmm.kernels import candidates as kernel
from ghmm.lattice.batch import EDIT_COST, Batch, Candidates
from ghmm.lattice.searches import Proposal, Proposals
from ghmm.lattice.states import States
from ghmm.lm.tables import Tables


class Generators:
    """Those that are declared as `Proposals` run together, in one compiled call. A source is a generator's index."""

    def __init__(self, generators: Sequence[tuple[Entry, Propose]], tables: Tables) -> None:
        self._entries = [entry for entry, _ in generators]
        self._language_models = [model.index for model in tables.language_models.values()]
        self._source_of_search: list[int] = []
        self._coded: list[tuple[int, Propose]] = []
        searches: list[Proposal] = []
        for source, (_, propose) in enumerate(generators):
            if type(propose) is Proposals:
                searches += propose.proposals
                self._source_of_search += [source] * len(propose.proposals)
            else:
                self._coded.append((source, propose))
        self._searches = Proposals(*searches)

    def proposals(self, batch: Batch) -> list[tuple[int, Candidates]]:
        """What the generators give, each with its source."""
        found = self._searches.numbered(batch, self._source_of_search)
        for source, propose in self._coded:
            try:
                for candidates in propose(batch):
                    found.append((source, candidates))
            except Exception as error:
                raise self._entries[source].fault(error) from error
        return found

    def gather(self, batch: Batch, proposals: list[tuple[int, Candidates]]) -> States:
        """The distinct proposals that are allowed and within their budgets, as states."""
        models, gains = self._language_models, list(batch.gains.values())
        try:
            gathered = kernel.gather(batch.vocabulary, batch.words, batch.marks, proposals, models, gains, EDIT_COST)
        except kernel.BadProposal as error:
            source, cause = error.args
            raise self._entries[source].fault(cause) from error
        return States(batch, *gathered)
