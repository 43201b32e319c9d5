"""Gives every rescorer the batch form, and checks what it returns."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise
from numbers import Real
from typing import Any

import numpy as np

from ghmm.components.registry import Entry, PluginError
from ghmm.components.settings import check_settings
from ghmm.limits import MAX_K
from ghmm.results import Suggestion
from ghmm.support.arrays import Doubles
from ghmm.support.checks import require

_DEFAULT_K = 8
_DEFAULT_WEIGHT = 0.5
_LOWEST_LOG_PROB = -1e6  # stands for -inf, so that a weight of 0 or less still gives a finite score

Readings = Sequence[Sequence[Suggestion]]


def create_rescorer(entry: Entry, settings: Mapping[str, Any]) -> Any:
    """Calls the factory. A function whose first argument is no setting is not a factory but the rescorer itself."""
    if inspect.isroutine(entry.factory):
        first = next(iter(inspect.signature(entry.factory).parameters.values()), None)
        is_positional = first is not None and first.kind in (first.POSITIONAL_ONLY, first.POSITIONAL_OR_KEYWORD)
        if first is not None and is_positional and first.default is first.empty and first.name not in settings:
            entry.call(check_settings, entry.factory, settings)
            return partial(entry.factory, **settings)
    return entry.create(settings)


class Rescorer:
    """A component that gives a log probability to whole readings.

    Attributes:
        name: The name of its weight, `rescorer:NAME`.
        k: How many of a text's best readings it is shown.
        starting_weight: Used where the model has no weight of that name.
    """

    def __init__(self, entry: Entry, component: Any) -> None:
        self.entry = entry
        self.name = f"rescorer:{entry.name}"
        self.k = getattr(component, "k", _DEFAULT_K)
        self.starting_weight = getattr(component, "weight", _DEFAULT_WEIGHT)
        require(type(self.k) is int and 2 <= self.k <= MAX_K, f"`k` must be from 2 to {MAX_K}")
        is_number = isinstance(self.starting_weight, Real) and abs(float(self.starting_weight)) <= 1e6
        require(is_number, "`weight` must be a number between -1e6 and 1e6")
        if hasattr(component, "rescore"):
            self._rescore = component.rescore
        elif callable(plain := getattr(component, "log_probs", component)):
            self._rescore = partial(_by_text, plain)
        else:
            raise PluginError(f"{entry} is no function, and has neither `log_probs(texts)` nor `rescore(readings)`")

    def log_probs(self, readings: Readings) -> list[Doubles]:
        """For each text, a number for each of its readings."""
        return list(self.entry.call(lambda: _checked(self._rescore(readings), readings))) if readings else []


def _by_text(log_probs: Callable[[list[str]], Any], readings: Readings) -> list[Doubles]:
    texts = [reading.text for rivals in readings for reading in rivals]
    values = _numbers(log_probs(texts), len(texts))
    return [values[start:end] for start, end in pairwise(accumulate(map(len, readings), initial=0))]


def _checked(rows: Any, readings: Readings) -> list[Doubles]:
    rows = list(rows)
    require(len(rows) == len(readings), f"it gave {len(rows)} rows for {len(readings)} texts")
    return [_numbers(row, len(rivals)) for row, rivals in zip(rows, readings, strict=True)]


def _numbers(values: Any, count: int) -> Doubles:
    numbers: Doubles = np.array([float(value) for value in values])
    require(len(numbers) == count, f"it gave {len(numbers)} numbers for {count} readings")
    require((numbers < np.inf).all(), "it gave NaN or +inf")
    return numbers.clip(min=_LOWEST_LOG_PROB)
