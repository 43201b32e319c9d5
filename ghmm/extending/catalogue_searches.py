"""Adds real searches to a model that has a catalogue: a corrected log, or labelled pairs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.extending.catalogue_feature import CatalogueCounter, has_catalogue
from ghmm.extending.catalogue_passages import Passages
from ghmm.extending.catalogue_typos import find_typos
from ghmm.extending.catalogue_weights import CAUTION
from ghmm.learning.tuning import Pair
from ghmm.model import Component, Model
from ghmm.text.tokens import Tokenizer

Words = tuple[str, ...]

_FIXES = "remembered"  # the registered name of the generator that holds the usual fixes
_MAX_FIX_WORDS = 3
_MIN_FIX_SHARE = 0.6  # of the times that the words were typed
_SHARE_OF_CATALOGUE, _MAX_SCALE = 0.4, 5.0  # the size that few searches are scaled up to, and by how much at most


class Search(NamedTuple):
    """A distinct query, and how many times it was typed."""

    typed: str
    intended: str
    times: float


def with_labels(before: Engine, tuned: Model, pairs: Sequence[Pair]) -> Model:
    """What tuning `before` on `pairs` finally gives. Without a catalogue, that is `tuned` itself.

    With one, each weight goes half the way: labels miss typos that the catalogue shows, and the mean of the two fits
    ranks better than either. Only then are the answers counted, since weights tuned on counted queries would trust the
    counts too much.
    """
    if not has_catalogue(tuned):
        return tuned
    weights = dict(tuned.weights)
    for name in before.layout.names:
        earlier = before.model.weights.get(name, 0.0) / before.model.temperature * tuned.temperature
        is_new_generator = name.startswith("from:") and "@" not in name and not earlier
        if not is_new_generator:
            weights[name] = (weights.get(name, 0.0) + earlier) / 2
    weights["change"] += CAUTION / 2 * tuned.temperature  # what is left of it in the mean; labels make it needless
    mean = replace(tuned, weights=weights, confidence_slope=1.0, confidence_shift=0.0)
    searches = [Search(typed, typed if typed in answers else answers[0], 1.0) for typed, answers in pairs]
    return with_searches(Engine(mean, before.registry), searches, are_labelled=True)[0]


def with_searches(engine: Engine, searches: Sequence[Search], *, are_labelled: bool) -> tuple[Model, dict[str, float]]:
    """The engine's model with the counts and the usual fixes of `searches`, and the uses of their words.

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
    model = counter.counted(passages, scale, discount=0.0 if are_labelled else scale)

    generators = {generator.name: generator for generator in model.generators}
    earlier = generators[_FIXES].settings.get("fixes", {}) if _FIXES in generators else {}
    fixes = _usual_fixes(engine, searches, earlier, min_times=1 if are_labelled else 2)
    generators[_FIXES] = Component(_FIXES, {"fixes": fixes})
    return replace(model, generators=tuple(generators.values())), passages.uses()


def _usual_fixes(
    engine: Engine, searches: Sequence[Search], earlier: Mapping[str, str], min_times: float
) -> dict[str, str]:
    """The words that `searches` mostly correct in one way, and the `earlier` fixes of words that they do not hold."""
    tokenizer = Tokenizer(None, engine.model.tables.lexicon.stem, engine.tokenizer.rules)

    def words(text: str) -> Words:
        return tuple(key for sentence in tokenizer.sentences(text) for key, _ in sentence)

    fixed: dict[tuple[Words, Words], float] = defaultdict(float)
    for typed, intended, times in searches:
        for fix in _replacements(words(typed), words(intended)) if typed != intended else ():
            fixed[fix] += times
    seen = dict.fromkeys([*(before for before, _ in fixed), *(tuple(typed.split()) for typed in earlier)], 0.0)
    for search in searches:
        keys = words(search.typed)
        for length in range(1, _MAX_FIX_WORDS + 1):
            for start in range(len(keys) - length + 1):
                if (run := keys[start : start + length]) in seen:
                    seen[run] += search.times
    return {typed: fix for typed, fix in earlier.items() if not seen[tuple(typed.split())]} | {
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
