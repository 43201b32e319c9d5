"""A rescorer for ghmm: a small neural language model settles the words that the first pass is unsure of."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import ghmm
from ghmm_neural.places import Place, find_places

if TYPE_CHECKING:
    from ghmm.toolkit import Tables

_MAX_WINDOW_WORDS = 32
_MAX_VARIANTS = 16
_MIN_UNIGRAM_LOG_PROB = -20.0  # also that of a word that the lexicon lacks


class Neural:
    """How a small neural language model likes the reading's words, where the first pass is unsure.

    At each place where a text's readings disagree, a variant v has

        fit(v) = log P(window of the best reading, with v) - frequency_discount * unigram log P(v)
        value(v) = max(fit(v), the highest fit at that place - gap)

    and a reading gets the sum over places of value(its variant) - value(the best reading's).

    Args:
        model: The path of a GGUF file of the SmolLM family.
        min_odds: A variant is looked at if the first pass gives it at least these odds against the best reading.
            Higher is faster.
        max_variants: The most variants looked at in one place, the best reading's included.
        words_before, words_after: The window. Words before are computed once for a place, and words after once for
            each variant, so those cost more.
        frequency_discount: The first pass has counted each word's frequency already, so this much is taken out.
        max_gap: The `gap` of a correction.
        max_typed_gap: The `gap` of what was typed. It is small because the model is far too sure against any word
            that it has not seen, right or wrong. For a capitalised word inside a sentence, likely a name, it is 0.
    """

    k = 32
    weight = 0.8

    def __init__(
        self,
        model: str,
        min_odds: float = 0.005,
        max_variants: int = 5,
        words_before: int = 20,
        words_after: int = 6,
        frequency_discount: float = 0.6,
        max_gap: float = 8.0,
        max_typed_gap: float = 3.0,
    ) -> None:
        from ghmm_neural.language_model import load  # not at the top: ghmm imports every plugin at each start

        for name, value, low, high in (
            ("min_odds", min_odds, 0, 1),
            ("max_variants", max_variants, 2, _MAX_VARIANTS),
            ("words_before", words_before, 1, _MAX_WINDOW_WORDS),
            ("words_after", words_after, 1, _MAX_WINDOW_WORDS),
            ("frequency_discount", frequency_discount, 0, 1),
            ("max_gap", max_gap, 0, 1000),
            ("max_typed_gap", max_typed_gap, 0, 1000),
        ):
            if not low <= value <= high:
                raise ghmm.GhmmError(f"{name} must be from {low} to {high}, not {value}")
        self._min_odds, self._max_variants = min_odds, max_variants
        self._words_before, self._words_after = words_before, words_after
        self._frequency_discount, self._max_gap, self._max_typed_gap = frequency_discount, max_gap, max_typed_gap
        self._language_model = load(model)

    def bind(self, tables: "Tables") -> None:
        """Keeps the lexicon, for its word frequencies."""
        self._lexicon = tables.lexicon

    def rescore(self, readings: Sequence[Sequence[ghmm.Suggestion]]) -> list[list[float]]:
        """For each text, a number for each of its readings. A variant that is not looked at counts 0."""
        contests = [
            (text, place, variants)
            for text, rivals in enumerate(readings)
            for place in find_places(rivals)
            if len(variants := self._contenders(place)) > 1
        ]
        log_probs = self._language_model.compare([self._windows(place, variants) for _, place, variants in contests])
        totals = [[0.0] * len(rivals) for rivals in readings]
        for (text, place, variants), its_log_probs in zip(contests, log_probs, strict=True):
            values = self._values(place, dict(zip(variants, its_log_probs, strict=True)))
            of_best = values[variants[0]]
            for rank, variant in enumerate(place.variants):
                totals[text][rank] += values.get(variant, of_best) - of_best
        return totals

    def _contenders(self, place: Place) -> list[str]:
        return [variant for variant, odds in place.odds.items() if odds >= self._min_odds][: self._max_variants]

    def _windows(self, place: Place, variants: Sequence[str]) -> list[str]:
        windows = [place.window(variant, self._words_before, self._words_after) for variant in variants]
        # The model has read few texts in capitals, and cuts them into many more tokens.
        return [window.capitalize() for window in windows] if windows[0].isupper() else windows

    def _values(self, place: Place, log_probs: dict[str, float]) -> dict[str, float]:
        fits = {v: log_prob - self._frequency_discount * self._unigram_log_prob(v) for v, log_prob in log_probs.items()}
        gaps = {place.typed: 0.0 if place.looks_like_name else self._max_typed_gap}
        return {v: max(fit, max(fits.values()) - gaps.get(v, self._max_gap)) for v, fit in fits.items()}

    def _unigram_log_prob(self, variant: str) -> float:
        ids = self._lexicon.ids(variant.lower().replace("’", "'").split())
        if (ids < 0).any():
            return _MIN_UNIGRAM_LOG_PROB
        return max(float(self._lexicon.log_probs[ids].sum()), _MIN_UNIGRAM_LOG_PROB)


@ghmm.hookimpl
def ghmm_rescorers() -> dict[str, Callable[..., object]]:
    """Registers the rescorer "neural"."""
    return {"neural": Neural}
