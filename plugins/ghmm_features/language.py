"""How well words fit their neighbours, under each of a model's n-gram models.

All measures are gains over the unigram probability, which the lexicon features hold.
"""

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Edges, Ramps, States, Tables

_CONTEXT = ("left", "inner", "right", "trigram", "boundary", "left_seen", "inner_seen", "right_seen", "trigrams_seen")
_GAINS = _CONTEXT[:5]
_UNTUNED_WEIGHT = 0.2  # so that a model added to a tuned corrector counts at once


class Ngrams:
    """Transition features: the bigram and trigram gains of a state's words after the two words before."""

    def bind(self, tables: Tables) -> None:
        self._indexes = [model.index for model in tables.language_models.values()]
        parts = ("bigram", "trigram", "boundary")
        self.names = [f"ngrams.{name}.{part}" for name in tables.language_models for part in parts] + ["ngrams.run"]
        self.weights = {name: _UNTUNED_WEIGHT for name in self.names if name.endswith("gram")}

    def transitions(self, edges: Edges) -> NDArray[np.float32]:
        blocks = [
            index.after(edges.firsts, edges.previouses, edges.entered, edges.states.phrases) for index in self._indexes
        ]
        follows_change = np.logical_and(edges.previous_kinds, edges.states.kinds[edges.entered])
        return np.concatenate((*blocks, follows_change[:, None]), axis=1, dtype=np.float32)


class Context:
    """Emission features: how a change fits the typed words around it, beside how the typed tokens fit them.

    They let pruning see context before any edge exists, and let each kind of state weigh it differently.
    """

    changes_only = True

    def bind(self, tables: Tables) -> None:
        self._indexes = [model.index for model in tables.language_models.values()]
        raw: list[str] = []
        knots: dict[str, tuple[float, ...]] = {}
        for name, model in tables.language_models.items():
            raw += [f"{name}.{side}.{measure}" for side in ("word", "typed") for measure in _CONTEXT]
            raw += [f"{name}.gain"]
            measures = [m for m in _CONTEXT if len(model.trigrams.entries) or not m.startswith("trigram")]
            knots |= {f"{name}.{side}.{measure}": () for side in ("word", "typed") for measure in measures}
            knots[f"{name}.gain"] = (-8, -3, 0, 3, 6, 10)
        self._ramps = Ramps(raw, knots)
        self.names = self._ramps.names
        self.weights = {
            f"{name}.{side}.{measure}": sign * _UNTUNED_WEIGHT
            for name in tables.language_models
            for side, sign in (("word", 1), ("typed", -1))
            for measure in _GAINS[:4]
        }
        self._signs = np.array([sign * (m in _GAINS[:4]) for sign in (1, -1) for m in _CONTEXT], np.float32)

    def emissions(self, states: States) -> NDArray[np.float32]:
        blocks = []
        for index in self._indexes:
            measures = index.in_context(states.batch.words, states.starts, states.spans, states.phrases)
            blocks += [measures, (measures * self._signs).sum(axis=1)]
        return self._ramps(*blocks)
