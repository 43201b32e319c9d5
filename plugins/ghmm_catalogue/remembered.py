"""Proposes the corrections that were made before."""

from collections.abc import Mapping

import numpy as np

from ghmm.toolkit import Batch, Candidates, Rows

_MAX_WORDS = 4
_UNTUNED_WEIGHT = 2.0


class Remembered:
    """Proposes `fixes[typed]` for the words `typed`. Both are in lower case, with one space between words.

    One word may become several, and several may become one. The fixes that a log taught, `logged`, give way to
    `fixes`, and those to the `labelled` ones. An empty fix withdraws a lower one.
    """

    def __init__(
        self,
        fixes: Mapping[str, str] | None = None,
        logged: Mapping[str, str] | None = None,
        labelled: Mapping[str, str] | None = None,
    ) -> None:
        self.weights = {"from:remembered": _UNTUNED_WEIGHT}
        self._by_first_word: dict[str, list[tuple[list[str], list[str]]]] = {}
        for typed, intended in {**(logged or {}), **(fixes or {}), **(labelled or {})}.items():
            before, after = typed.split(), intended.split()
            if min(len(before), len(after)) == 1 and max(len(before), len(after)) <= _MAX_WORDS:
                self._by_first_word.setdefault(before[0], []).append((before, after))

    def propose(self, batch: Batch) -> list[Candidates]:
        keys = batch.tokens.keys
        if self._by_first_word.keys().isdisjoint(keys):
            return []
        found = [
            (start, len(typed), batch.vocabulary.ids(intended))
            for start, key in enumerate(keys)
            for typed, intended in self._by_first_word.get(key, ())
            if keys[start : start + len(typed)] == typed
        ]
        if not found:
            return []
        starts, spans, phrases = zip(*found, strict=True)
        return [Candidates(np.array(starts, np.int32), np.array(spans, np.int32), Rows.of(phrases))]
