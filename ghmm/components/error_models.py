"""Mixes a model's error models into emission features."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.components.registry import Entry, PluginError
from ghmm.kernels.edits import differing
from ghmm.kernels.linear import mix, mixture_columns
from ghmm.kernels.rows import Strings
from ghmm.lattice.states import States
from ghmm.support.arrays import Floats

UNEXPLAINED = -50.0  # the score of a pair that no error model explains
# Tuning hands about half the weight of `error` to edit distance and its like, which know nothing of a model added
# later. What such a model explains better than the others gets that half back.
_ADDED_MODEL_LEAD_WEIGHT = 0.5
_CACHED_PAIRS = 100_000
_IMPOSSIBLE = -1e30  # as good as -inf, and within float32

Scorer = Callable[[Strings, Strings], Any]


def as_scorer(entry: Entry, component: Any) -> Scorer:
    """The component's `log_probs`, or one built on its `log_prob`."""
    if hasattr(component, "log_probs"):
        scorer: Scorer = component.log_probs
        return scorer
    if not hasattr(component, "log_prob"):
        raise PluginError(f"{entry} has neither `log_prob(typed, intended)` nor `log_probs(typed, intended)`")
    log_prob = lru_cache(_CACHED_PAIRS)(component.log_prob)
    return lambda typed, intended: [
        max(float(log_prob(*pair)), _IMPOSSIBLE) for pair in zip(typed, intended, strict=True)
    ]


class ErrorMixture:
    """Error models are alternative explanations, so `error` is the log of their summed probabilities.

    `error.by:NAME` is a model's share of that sum, and `error.lead:NAME` is what it adds to `error`; their weights say
    how far the model is trusted. `error.any` marks the states that change letters, not just spaces; the other columns
    are 0 elsewhere.
    """

    changes_only = True

    def __init__(self, models: Sequence[tuple[Entry, Any]], weights: Mapping[str, float], is_addition: bool) -> None:
        self._scorers = [(entry, as_scorer(entry, component)) for entry, component in models]
        self._plain = [row for row, (_, component) in enumerate(models) if not hasattr(component, "log_probs")]
        columns: dict[str | tuple[str, str], tuple[str, str]] = {
            "log_prob": ("error", "the log probability of the slip under all error models"),
            "is_change": ("error.any", "letters change"),
        }
        names = [entry.name for entry, _ in models]
        for name in names:
            columns["share", name] = f"error.by:{name}", f"how much of the slip the error model {name} explains"
            columns["lead", name] = f"error.lead:{name}", f"how much likelier {name} makes the slip than the others"
        self.descriptions = dict(columns[column] for column in mixture_columns(names))
        self.names = tuple(self.descriptions)
        self.groups = dict.fromkeys(self.names, "the slip")
        leads = [columns["lead", name][0] for name in names]
        self.weights = {"error": 1.0} | dict.fromkeys(leads, _ADDED_MODEL_LEAD_WEIGHT * is_addition)
        self.weights |= {key: weight for key, weight in weights.items() if key.partition("@")[0] in self.names}

    def emissions(self, states: States) -> Floats:
        chosen, typed, intended = differing(states.typed_letters, states.letters)
        rows = self._rows(states, chosen, typed, intended)
        columns = mix(rows, chosen, len(states), UNEXPLAINED)
        if columns is None:
            raise self._not_finite(rows, typed, intended)
        return columns

    def of_states(self, states: States, chosen: NDArray[np.integer]) -> Floats:
        """A row for each error model, and a column for each of the `chosen` states."""
        typed, intended = states.typed_letters.take(chosen), states.letters.take(chosen)
        return self._checked(self._rows(states, chosen, typed, intended), typed, intended)

    def log_probs(self, typed: Strings, intended: Strings) -> Floats:
        """A row for each error model."""
        rows = [_scores(entry, scorer, typed, intended) for entry, scorer in self._scorers]
        return self._checked(rows, typed, intended)

    def _rows(self, states: States, chosen: NDArray[np.integer], typed: Strings, intended: Strings) -> list[Floats]:
        """Each model's scores of the `chosen` states, whose letters are `typed` and `intended`."""
        rows = [_scores(entry, scorer, typed, intended) for entry, scorer in self._scorers]
        if not self._plain:
            return rows
        # A plain model that proposed "by the way" expects to be asked about that, not only about "bytheway".
        has_spaces = (states.spans > 1) | (states.phrases.lengths > 1)
        places = np.flatnonzero(has_spaces[chosen])
        with_spaces = states.typed.take(chosen[places]), states.texts.take(chosen[places])
        for row in self._plain:
            rows[row][places] = np.maximum(rows[row][places], _scores(*self._scorers[row], *with_spaces))
        return rows

    def _checked(self, rows: list[Floats], typed: Strings, intended: Strings) -> Floats:
        matrix = np.array(rows, np.float32).reshape(len(rows), len(typed))
        if not (matrix < np.inf).all():
            raise self._not_finite(rows, typed, intended)
        return matrix

    def _not_finite(self, rows: list[Floats], typed: Strings, intended: Strings) -> PluginError:
        row, pair = np.argwhere(~(np.array(rows) < np.inf))[0]
        value = "NaN" if np.isnan(rows[row][pair]) else "+inf"
        return PluginError(f"{self._scorers[row][0]} gave {value} for {typed[pair]!r}, {intended[pair]!r}")


def _scores(entry: Entry, scorer: Scorer, typed: Strings, intended: Strings) -> Floats:
    if not len(typed):
        return np.zeros(0, np.float32)
    try:
        values = np.asarray(scorer(typed, intended), np.float32, "C")
    except Exception as error:
        raise entry.fault(error) from error
    if values.shape != (len(typed),):
        raise PluginError(f"{entry} gave shape {values.shape} for {len(typed)} pairs")
    return values
