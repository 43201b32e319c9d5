"""Gives every generator the batch form."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from ghmm.components.registry import Entry
from ghmm.errors import GhmmError
from ghmm.kernels.rows import Rows
from ghmm.lattice.batch import Batch, Candidates
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.lexicon import Lexicon
from ghmm.text.chunks import fold

_CACHED_TOKENS = 50_000

Propose = Callable[[Batch], Iterable[Candidates]]


def as_generator(entry: Entry, component: Any, only_known: Lexicon | None = None) -> Propose:
    """The component's `propose`, or one built on its `candidates`; with `only_known`, other words are dropped."""
    if hasattr(component, "propose"):
        propose: Propose = component.propose
        return propose
    if not hasattr(component, "candidates"):
        raise GhmmError(f"{entry} has neither `candidates(typed)` nor `propose(batch)`")
    return _PlainGenerator(component, only_known)


class _PlainGenerator:
    def __init__(self, component: Any, only_known: Lexicon | None) -> None:
        self._component = component
        self._only_known = only_known
        self._span = getattr(component, "span", 1)
        self._phrases = lru_cache(_CACHED_TOKENS)(self._ask)

    def _ask(self, typed: str) -> list[list[str]]:
        answers = self._component.candidates(typed)
        if isinstance(answers, str):
            raise TypeError("`candidates` must give several strings, not one")
        # Sorted, so that ties break alike in every process even if the answers come as a set.
        phrases = [fold(answer).split() for answer in sorted(set(answers))]
        return [words for words in phrases if words and all(map(self._is_usable, words))]

    def _is_usable(self, word: str) -> bool:
        return len(word) <= MAX_TOKEN_LENGTH and (self._only_known is None or word in self._only_known)

    def __call__(self, batch: Batch) -> Iterable[Candidates]:
        keys = batch.tokens.keys
        starts: list[int] = []
        words: list[str] = []
        offsets = [0]
        for start in batch.runs(self._span).tolist():
            for phrase in self._phrases(" ".join(keys[start : start + self._span])):
                starts.append(start)
                words += phrase
                offsets.append(len(words))
        yield Candidates(np.array(starts, np.int32), self._span, Rows(offsets, batch.vocabulary.ids(words)))
