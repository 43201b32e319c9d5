"""A rescorer for ghmm: a small neural language model settles the words that the first pass is unsure of."""

from collections.abc import Callable, Sequence

import ghmm
from ghmm_neural.places import Place, find_places

_MAX_WINDOW_WORDS = 32
_MAX_VARIANTS = 16


class Neural:
    """Compares the variants of each uncertain place of a text, in a window of the best reading around it.

    A reading's value is the sum over places of log P(window with its variant) - log P(window with the best reading's).

    Args:
        model: The path of a GGUF file of the SmolLM family.
        min_odds: A variant is looked at if the first pass gives it at least these odds against the best reading.
            Lower fixes a little more, and is slower.
        max_variants: The most variants looked at in one place, the best reading's included.
        words_before, words_after: The window. Words before are computed once for a place, and words after once for
            each variant, so those cost more.
        max_gap: No variant's log probability counts as further below the highest of its place. The model is far too
            sure against any word that it has not seen, be it a typo or a name.
    """

    k = 32
    weight = 0.5

    def __init__(
        self,
        model: str,
        min_odds: float = 0.02,
        max_variants: int = 5,
        words_before: int = 20,
        words_after: int = 6,
        max_gap: float = 8.0,
    ) -> None:
        from ghmm_neural.language_model import load  # not at the top: ghmm imports every plugin at each start

        for name, value, low, high in (
            ("min_odds", min_odds, 0, 1),
            ("max_gap", max_gap, 0, 1000),
            ("max_variants", max_variants, 2, _MAX_VARIANTS),
            ("words_before", words_before, 1, _MAX_WINDOW_WORDS),
            ("words_after", words_after, 1, _MAX_WINDOW_WORDS),
        ):
            if not low <= value <= high:
                raise ghmm.GhmmError(f"{name} must be from {low} to {high}, not {value}")
        self._min_odds, self._max_variants, self._max_gap = min_odds, max_variants, max_gap
        self._words_before, self._words_after = words_before, words_after
        self._language_model = load(model)

    def rescore(self, readings: Sequence[Sequence[ghmm.Suggestion]]) -> list[list[float]]:
        """For each text, the value of each of its readings. A variant that is not looked at counts 0."""
        contests = [
            (text, place, variants)
            for text, rivals in enumerate(readings)
            for place in find_places(rivals)
            if len(variants := self._contenders(place)) > 1
        ]
        log_probs = self._language_model.compare([self._windows(place, variants) for _, place, variants in contests])
        values = [[0.0] * len(rivals) for rivals in readings]
        for (text, place, variants), its_log_probs in zip(contests, log_probs, strict=True):
            floored = [max(log_prob, max(its_log_probs) - self._max_gap) for log_prob in its_log_probs]
            gains = {variant: log_prob - floored[0] for variant, log_prob in zip(variants, floored, strict=True)}
            for rank, variant in enumerate(place.variants):
                values[text][rank] += gains.get(variant, 0.0)
        return values

    def _contenders(self, place: Place) -> list[str]:
        return [variant for variant, odds in place.odds.items() if odds >= self._min_odds][: self._max_variants]

    def _windows(self, place: Place, variants: Sequence[str]) -> list[str]:
        windows = [place.window(variant, self._words_before, self._words_after) for variant in variants]
        # The model has read few texts in capitals, and cuts them into many more tokens.
        return [window.capitalize() for window in windows] if windows[0].isupper() else windows


@ghmm.hookimpl
def ghmm_rescorers() -> dict[str, Callable[..., object]]:
    """Registers the rescorer "neural"."""
    return {"neural": Neural}
