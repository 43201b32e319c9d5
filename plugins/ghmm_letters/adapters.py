"""`ghmm.hmm.LetterModel` in the shapes that the lattice asks for."""

from collections.abc import Container, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ghmm import GhmmError
from ghmm.hmm import LetterModel

_SETTINGS = ("alphabet", "transitions", "typing", "inserting")
_MAX_WORDS = 50_000  # the commonest: a large lexicon's tail is slow to count and full of oddities
_BEAM = 10.0


class _Adapter:
    """Takes `LetterModel.to_arrays()` as its settings. Without any, it learns from the lexicon when bound."""

    _order: ClassVar[int]

    def __init__(self, **settings: Any) -> None:
        if settings and set(settings) != set(_SETTINGS):
            raise GhmmError(f"'letters' takes no settings or all of {', '.join(_SETTINGS)}; not {', '.join(settings)}")
        self._model = LetterModel(**settings) if settings else None
        self._known: Container[str] = ()

    @property
    def model(self) -> LetterModel:
        """The model in use."""
        if self._model is None:
            raise GhmmError("'letters' has no settings, and has not been bound to a lexicon to learn them from")
        return self._model

    def bind(self, tables: Any) -> None:
        """Takes note of the lexicon."""
        self._known = tables.lexicon
        if self._model is None:
            self._model = LetterModel(**self.fit(tables, []))

    def fit(self, tables: Any, pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
        """Settings with transitions from the lexicon, and errors from any (typed, intended) words."""
        lexicon = tables.lexicon
        commonest = lexicon.commonest(_MAX_WORDS)
        # Each word counts once: an unknown word looks like a rare one, not like "the".
        model = LetterModel.from_words(lexicon.words(commonest), self._order, slips=True)
        return (model.fit_errors(pairs)[0] if pairs else model).to_arrays()


class LetterErrors(_Adapter):
    """P(typed | intended), summed over all the ways to align them."""

    _order = 1  # it never reads the transitions, so the smaller table will do

    def log_probs(self, typed: Sequence[str], intended: Sequence[str]) -> NDArray[np.float64]:
        """log P(typed | intended) of each pair."""
        return self.model.log_probs(typed, intended)

    def log_prob(self, typed: str, intended: str) -> float:
        """log P(typed | intended)."""
        return float(self.log_probs([typed], [intended])[0])


class LetterCandidates(_Adapter):
    """The likeliest spelling of an unknown token, whether or not the lexicon holds it."""

    _order = 2

    def candidates(self, typed: str) -> list[str]:
        """The likeliest spelling of a token that the lexicon lacks, unless that is the token itself."""
        if typed in self._known:
            return []
        repaired = self.model.decode(typed, beam=_BEAM)
        return [] if repaired == typed else [repaired]
