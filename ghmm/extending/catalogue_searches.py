"""What real searches teach a model that has a catalogue: a corrected log, or labelled pairs."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.extending.catalogue_feature import CatalogueCounter
from ghmm.extending.catalogue_passages import Passages
from ghmm.extending.catalogue_typos import find_typos
from ghmm.model import Model
from ghmm.text.tokens import Tokenizer

Words = tuple[str, ...]

_MAX_FIX_WORDS = 3
_MIN_FIX_SHARE = 0.6  # of the times that the words were typed
_SHARE_OF_CATALOGUE, _MAX_SCALE = 0.4, 5.0  # the size that few searches are scaled up to, and by how much at most


class Search(NamedTuple):
    """A distinct query, and how many times it was typed."""

    typed: str
    intended: str
    times: float


def count_searches(
    engine: Engine, searches: Sequence[Search], *, are_labelled: bool, without: Collection[str] = ()
) -> tuple[Model, dict[str, float]]:
    """The engine's model with the counts of `searches` and none of the words `without`, and the uses of their words.

    Unless they are labelled, what they hold only once is not learned: it may be a typo that was missed.
    """
    counts: dict[str, float] = defaultdict(float)
    for search in searches:
        counts[search.intended] += search.times
    passages = Passages.read(engine, counts)
    passages = passages.without(find_typos(engine, passages))
    counter = CatalogueCounter(engine.model, engine.registry)
    # Searches are the better guide to how people search, so a few count for more than their size.
    size = max(float(passages.weights @ passages.rows.lengths), 1)
    scale = float(np.clip(_SHARE_OF_CATALOGUE * counter.size / size, 1, _MAX_SCALE))
    return counter.counted(passages, scale, 0.0 if are_labelled else scale, without), passages.uses()


def usual_fixes(
    engine: Engine, searches: Sequence[Search], *, disputed: Collection[str], min_times: float
) -> dict[str, str]:
    """The words that `searches` mostly correct in one way, and "" for those of `disputed` that they hold but do not.

    Either takes `min_times` uses.
    """
    tokenizer = Tokenizer(None, engine.model.tables.lexicon.stem, engine.tokenizer.rules)

    def words(text: str) -> Words:
        return tuple(key for sentence in tokenizer.sentences(text) for key, _ in sentence)

    fixed: dict[tuple[Words, Words], float] = defaultdict(float)
    for typed, intended, times in searches:
        for fix in _replacements(words(typed), words(intended)) if typed != intended else ():
            fixed[fix] += times
    seen = dict.fromkeys([*(before for before, _ in fixed), *(tuple(typed.split()) for typed in disputed)], 0.0)
    for search in searches:
        keys = words(search.typed)
        for length in range(1, _MAX_FIX_WORDS + 1):
            for start in range(len(keys) - length + 1):
                if (run := keys[start : start + length]) in seen:
                    seen[run] += search.times
    return {typed: "" for typed in disputed if seen[tuple(typed.split())] >= min_times} | {
        " ".join(before): " ".join(after)
        for (before, after), times in fixed.items()
        if times >= max(min_times, _MIN_FIX_SHARE * seen[before])
    }


def _replacements(typed: Words, intended: Words) -> Iterator[tuple[Words, Words]]:
    """The changes of one word into some, or of some into one."""
    for change, start, end, other_start, other_end in SequenceMatcher(None, typed, intended).get_opcodes():
        before, after = typed[start:end], intended[other_start:other_end]
        if change == "replace" and len(before) == len(after):
            yield from (((old,), (new,)) for old, new in zip(before, after, strict=True))
        elif (
            change == "replace" and min(len(before), len(after)) == 1 and max(len(before), len(after)) <= _MAX_FIX_WORDS
        ):
            yield before, after
