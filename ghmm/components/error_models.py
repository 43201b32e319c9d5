"""Mixes a model's error models into emission features."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.components.registry import Entry, PluginError
from ghmm.kernels.edits import differing
from ghmm.kernels.linear import mix
from ghmm.kernels.rows import Strings
from ghmm.lattice.states import States
from ghmm.support.arrays import Floats

UNEXPLAINED = -50.0  # the score of a pair that no error model explains
# Tuning hands about half the weight of `error` to edit distance and its like, which know nothing of a model added
# later. What such a model explains better than the others gets that half back.
_NEWCOMER_LEAD = 0.5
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
        shares = {f"error.by:{e.name}": f"how much of the slip the error model {e.name} explains" for e, _ in models}
        leads = {
            f"error.lead:{e.name}": f"how much likelier {e.name} makes the slip than the others" for e, _ in models
        }
        total = {"error": "the log probability of the slip under all error models", "error.any": "letters change"}
        self.descriptions = total | shares | leads
        self.names = tuple(self.descriptions)
        self.groups = dict.fromkeys(self.names, "the slip")
        self.weights = {"error": 1.0} | dict.fromkeys(leads, _NEWCOMER_LEAD * is_addition)
        self.weights |= {key: weight for key, weight in weights.items() if key.partition("@")[0] in self.names}

    def emissions(self, states: States) -> Floats:
        chosen = differing(states.typed_letters, states.letters)
        return mix(self.of_states(states, chosen), chosen, len(states), UNEXPLAINED)

    def of_states(self, states: States, chosen: NDArray[np.integer]) -> Floats:
        """A row for each error model, and a column for each of the `chosen` states, which are in order."""
        typed, intended = states.typed_letters, states.letters
        if len(chosen) < len(typed):
            typed, intended = typed.take(chosen), intended.take(chosen)
        rows = _log_probs(self._scorers, typed, intended)
        if self._plain:
            # A plain model that proposed "by the way" expects to be asked about that, not only about "bytheway".
            places = ((states.spans > 1) | (states.phrases.lengths > 1))[chosen].nonzero()[0]
            typed, intended = states.typed.take(chosen[places]), states.texts.take(chosen[places])
            cells = np.ix_(np.array(self._plain), places)
            rows[cells] = np.maximum(rows[cells], _log_probs([self._scorers[r] for r in self._plain], typed, intended))
        return rows

    def log_probs(self, typed: Strings, intended: Strings) -> Floats:
        """A row for each error model."""
        return _log_probs(self._scorers, typed, intended)


def _log_probs(scorers: Sequence[tuple[Entry, Scorer]], typed: Strings, intended: Strings) -> Floats:
    rows = np.empty((len(scorers), len(typed)), np.float32)
    for row, (entry, scorer) in enumerate(scorers if len(typed) else ()):
        try:
            values = np.asarray(scorer(typed, intended), np.float32)
        except Exception as error:
            raise entry.fault(error) from error
        if values.shape != (len(typed),):
            raise PluginError(f"{entry} gave shape {values.shape} for {len(typed)} pairs")
        rows[row] = values
    if np.count_nonzero(rows < np.inf) < rows.size:  # quicker than `all` for one query
        row, pair = np.argwhere(~(rows < np.inf))[0]
        value = "NaN" if np.isnan(rows[row, pair]) else "+inf"
        raise PluginError(f"{scorers[row][0]} gave {value} for {typed[pair]!r}, {intended[pair]!r}")
    return rows
