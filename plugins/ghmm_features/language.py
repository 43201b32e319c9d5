"""How well words fit their neighbours, under each of a model's n-gram models.

All measures are gains over the unigram probability, which the lexicon features hold.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import PHRASES, Edges, Ramps, States, Tables

_CONTEXT = ("left", "inner", "right", "trigram", "boundary", "left_seen", "inner_seen", "right_seen", "trigrams_seen")
_SIDES = ("word", "typed")
_UNTUNED_WEIGHT = 0.2  # so that a model added to a tuned corrector counts at once
_PHRASE_WEIGHT = 0.4  # more restores more mistyped phrases, but pulls in right text that looks like one


class Ngrams:
    """Transition features: the bigram and trigram gains of a state's words after the two words before."""

    def bind(self, tables: Tables) -> None:
        self._indexes = [model.index for model in tables.language_models.values()]
        parts = ("bigram", "trigram", "boundary")
        gains = [f"{name}.{part}" for name in tables.language_models for part in parts]
        knots = dict.fromkeys(gains, ()) | {"run": (0, 1)}  # a change that follows a change
        self._ramps = Ramps(
            [*gains, "previous_kind", "kind"], knots, {"run": ("previous_kind", "*", "kind")}, "ngrams."
        )
        self.names = self._ramps.names
        self.weights = {name: _UNTUNED_WEIGHT for name in self.names if name.endswith("gram")}
        if PHRASES in tables.language_models:
            self.weights[f"ngrams.{PHRASES}.bigram"] = _PHRASE_WEIGHT

    def transitions(self, edges: Edges) -> NDArray[np.float32]:
        place = (edges.firsts, edges.previouses, edges.entered, edges.states.phrases)
        kinds = (edges.previous_kinds, edges.states.kinds.take(edges.entered))
        return self._ramps(*[index.after(*place) for index in self._indexes], *kinds)


class Context:
    """Emission features: how a change fits the typed words around it, beside how the typed tokens fit them.

    They let pruning see context before any edge exists, and let each kind of state weigh it differently.
    """

    changes_only = True

    def bind(self, tables: Tables) -> None:
        self._indexes = [model.index for model in tables.language_models.values()]
        raw: list[str] = []
        derived: dict[str, Any] = {}
        knots: dict[str, tuple[float, ...]] = {}
        for name, model in tables.language_models.items():
            raw += [f"{name}.{side}.{measure}" for side in _SIDES for measure in _CONTEXT]
            measures = [m for m in _CONTEXT if len(model.trigrams.entries) or not m.startswith("trigram")]
            for side in _SIDES:
                own = f"{name}.{side}"
                derived[f"{own}.outer"] = (f"{own}.left", "+", f"{own}.right")
                derived[f"{own}.bigrams"] = (f"{own}.outer", "+", f"{own}.inner")
                derived[f"{own}.fit"] = (f"{own}.bigrams", "+", f"{own}.trigram")
                knots |= {f"{own}.{measure}": () for measure in measures} | {f"{own}.fit": (-5, -2, 0, 2, 5)}
            derived[f"{name}.gain"] = (f"{name}.word.fit", "-", f"{name}.typed.fit")
            knots[f"{name}.gain"] = (-8, -3, 0, 3, 6, 10)
        self._ramps = Ramps(raw, knots, derived)
        self.names = self._ramps.names
        self.weights = {
            f"{name}.{side}.{measure}": sign * _UNTUNED_WEIGHT
            for name in tables.language_models
            for side, sign in (("word", 1), ("typed", -1))
            for measure in _CONTEXT[:4]
        }

    def emissions(self, states: States) -> NDArray[np.float32]:
        place = (states.batch.words, states.starts, states.spans, states.phrases)
        return self._ramps(*[index.in_context(*place) for index in self._indexes])
