"""Gives every generator the batch form."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import compress, islice
from typing import Any

import numpy as np

from ghmm.components.registry import Entry, PluginError
from ghmm.kernels.rows import Rows
from ghmm.lattice.batch import Batch, Candidates
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.support.checks import require
from ghmm.text.case import fold

_CACHED_TOKENS = 50_000
_MAX_ANSWERS = 1_000_000  # for one token; stops an endless iterator
_MAX_SPAN = 20

Propose = Callable[[Batch], Iterable[Candidates]]


def as_generator(entry: Entry, component: Any, only_known: Lexicon | None = None) -> Propose:
    """The component's `propose`, or one built on its `candidates`; with `only_known`, other words are dropped."""
    if hasattr(component, "propose"):
        propose: Propose = component.propose
        return propose
    if not hasattr(component, "candidates"):
        raise PluginError(f"{entry} has neither `candidates(typed)` nor `propose(batch)`")
    return _PlainGenerator(component, only_known)


class _PlainGenerator:
    def __init__(self, component: Any, only_known: Lexicon | None) -> None:
        self._component = component
        self._only_known = only_known
        self._span = getattr(component, "span", 1)
        require(type(self._span) is int and 0 < self._span <= _MAX_SPAN, f"`span` must be from 1 to {_MAX_SPAN}")
        self._phrases = lru_cache(_CACHED_TOKENS)(self._ask)

    def _ask(self, typed: str) -> list[list[str]]:
        answers = self._component.candidates(typed)
        is_several = isinstance(answers, Iterable) and not isinstance(answers, str)
        require(is_several, f"`candidates` must give an iterable of strings, not {answers!r:.60}")
        answers = list(islice(answers, _MAX_ANSWERS + 1))
        require(len(answers) <= _MAX_ANSWERS, f"`candidates` gave over {_MAX_ANSWERS:,} answers for {typed!r}")
        require(all(isinstance(answer, str) for answer in answers), f"`candidates` gave a non-string for {typed!r}")
        # Sorted, so that ties break alike in every process even if the answers come as a set.
        phrases = [fold(answer).split() for answer in sorted(set(answers))]
        usable = self._usable([word for words in phrases for word in words if len(word) <= MAX_TOKEN_LENGTH])
        return [words for words in phrases if words and usable.issuperset(words)]

    def _usable(self, words: list[str]) -> set[str]:
        if self._only_known is None:
            return set(words)
        ids = self._only_known.ids(words)
        return set(compress(words, (ids >= 0) & ((self._only_known.status[ids] & Status.KNOWN) != 0)))

    def __call__(self, batch: Batch) -> Iterable[Candidates]:
        keys = batch.tokens.keys
        starts: list[int] = []
        words: list[str] = []
        offsets = [0]
        for start in batch.select(self._span, self._span).starts.tolist():
            for phrase in self._phrases(" ".join(keys[start : start + self._span])):
                starts.append(start)
                words += phrase
                offsets.append(len(words))
        yield Candidates(np.array(starts, np.int32), self._span, Rows(offsets, batch.vocabulary.ids(words)))
