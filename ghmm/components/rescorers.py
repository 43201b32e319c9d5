"""Gives every rescorer the batch form, and checks what it returns."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate, chain, pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np

from ghmm.components.registry import Entry, PluginError
from ghmm.components.settings import check_settings, savable
from ghmm.errors import GhmmError
from ghmm.lattice.drafts import Draft
from ghmm.limits import MAX_K
from ghmm.results import Suggestion
from ghmm.support.arrays import Doubles
from ghmm.support.checks import require

_DEFAULT_K = 8
_DEFAULT_WEIGHT = 0.5
_LOWEST_LOG_PROB = -1e6  # stands for -inf, so that a weight of 0 or less still gives a finite score

Readings = Sequence[Sequence[Suggestion]]
Proposal = tuple[int, int, str]  # the offsets of whole tokens in a text, and the words to put there


def create_rescorer(entry: Entry, settings: Mapping[str, Any]) -> Any:
    """Calls the factory. A function whose first argument is no setting is not a factory but the rescorer itself."""
    if _takes_texts(entry.factory, settings):
        entry.call(check_settings, entry.factory, settings)
        return partial(entry.factory, **settings)
    return entry.create(settings)


def _takes_texts(factory: Any, settings: Mapping[str, Any]) -> bool:
    if not inspect.isroutine(factory):
        return False
    parameters = list(inspect.signature(factory).parameters.values())
    if not parameters:
        return False
    first = parameters[0]
    is_positional = first.kind in (first.POSITIONAL_ONLY, first.POSITIONAL_OR_KEYWORD)
    return is_positional and first.default is first.empty and first.name not in settings


def fetch_for_rescorer(entry: Entry, settings: Mapping[str, Any]) -> None:
    """Lets a factory download what `settings` name. It is for settings that the user gave, never for a file's."""
    if hasattr(entry.factory, "fetch"):
        settings = entry.call(savable, settings)
        entry.call(check_settings, entry.factory, settings)
        entry.call(entry.factory.fetch, **settings)


class Rescorer:
    """A component of the second pass. It scores whole readings or gives features to changes, and may propose changes.

    Attributes:
        name: The name of its weight, `rescorer:NAME`, which multiplies all that it gives.
        scores_readings: Whether it scores whole readings. If not, it gives features to changes.
        k: How many of a text's best readings it is shown; 0 if it gives features.
        proposes: Whether it has `propose`.
        feature_names: The names of its features' weights, `NAME.feature`.
        feature_weights, descriptions: By those names, the weights to start from and a line on each.
    """

    def __init__(self, entry: Entry, component: Any) -> None:
        self.entry = entry
        self.name = f"rescorer:{entry.name}"
        self._component = component
        self.proposes = hasattr(component, "propose")
        gives_features = hasattr(component, "features") and hasattr(component, "names")
        self._weight = _checked_weight(getattr(component, "weight", 1.0 if gives_features else _DEFAULT_WEIGHT))
        self.scores_readings = not gives_features
        self.k = 0
        self.feature_names: list[str] = []
        self.feature_weights: dict[str, float] = {}
        self.descriptions: dict[str, str] = {}
        if gives_features:
            self._read_features()
            return
        self.k = getattr(component, "k", _DEFAULT_K)
        require(type(self.k) is int and 2 <= self.k <= MAX_K, f"`k` must be from 2 to {MAX_K}")
        if hasattr(component, "rescore"):
            self._rescore = component.rescore
        elif callable(plain := getattr(component, "log_probs", component)):
            self._rescore = partial(_by_text, plain)
        else:
            forms = "`log_probs(texts)`, `rescore(readings)` nor `features(drafts)` with `names`"
            raise PluginError(f"{entry} is no function, and has neither {forms}")

    def _read_features(self) -> None:
        names = self._component.names
        are_names = not isinstance(names, str) and all(isinstance(name, str) and "@" not in name for name in names)
        are_distinct = are_names and len(set(names)) == len(names)
        require(are_distinct and len(names) > 0, "`names` must be distinct strings without '@'")
        weights, descriptions = getattr(self._component, "weights", {}), getattr(self._component, "descriptions", {})
        require(set(weights) <= set(names), "`weights` has a key that is not in `names`")
        for name in names:
            full_name = f"{self.entry.name}.{name}"
            self.feature_names.append(full_name)
            self.feature_weights[full_name] = _checked_weight(weights.get(name, 0.0))
            self.descriptions[full_name] = str(descriptions.get(name, ""))

    def starting_weight(self, temperature: float) -> float:
        """The weight `name`, where the model has none. Features are weighed in log odds, so theirs is scaled."""
        return self._weight if self.scores_readings else self._weight * temperature

    def log_probs(self, readings: Readings) -> list[Doubles]:
        """For each text, a number for each of its readings."""
        return list(self.entry.call(lambda: _checked_log_probs(self._rescore(readings), readings))) if readings else []

    def proposals(self, drafts: Sequence[Draft]) -> list[list[Proposal]]:
        """For each text, the changes that it wants in the lattice."""
        return list(self.entry.call(lambda: _checked_proposals(self._component.propose(drafts), drafts)))

    def features(self, drafts: Sequence[Draft]) -> Doubles:
        """A row for each change of each draft, and a column for each of `feature_names`."""
        width = len(self.feature_names)
        return np.vstack(self.entry.call(lambda: _checked_features(self._component.features(drafts), drafts, width)))


def _checked_weight(weight: Any) -> float:
    is_number = isinstance(weight, Real) and abs(float(weight)) <= 1e6
    require(is_number, "`weight` must be a number between -1e6 and 1e6")
    return float(weight)


def _checked_proposals(rows: Any, drafts: Sequence[Draft]) -> list[list[Proposal]]:
    proposals = [list(row) for row in rows]
    require(len(proposals) == len(drafts), f"`propose` gave {len(proposals)} lists for {len(drafts)} texts")
    for proposal in chain.from_iterable(proposals):
        match proposal:
            case (Integral(), Integral(), str()):
                pass
            case _:
                raise GhmmError(f"a proposal must be (start, end, replacement), not {proposal!r:.60}")
    return proposals


def _checked_features(blocks: Any, drafts: Sequence[Draft], width: int) -> list[Doubles]:
    arrays = [np.array(block, float) if len(block) else np.zeros((0, width)) for block in blocks]
    require(len(arrays) == len(drafts), f"`features` gave {len(arrays)} arrays for {len(drafts)} texts")
    for array, draft in zip(arrays, drafts, strict=True):
        shape = len(draft.changes), width
        require(array.shape == shape, f"`features` gave shape {array.shape}, not (changes, names) = {shape}")
        require(np.isfinite(array).all(), "`features` gave NaN or an infinity")
    return arrays


def _by_text(log_probs: Callable[[list[str]], Any], readings: Readings) -> list[Doubles]:
    texts = [reading.text for rivals in readings for reading in rivals]
    values = _numbers(log_probs(texts), len(texts))
    return [values[start:end] for start, end in pairwise(accumulate(map(len, readings), initial=0))]


def _checked_log_probs(rows: Any, readings: Readings) -> list[Doubles]:
    rows = list(rows)
    require(len(rows) == len(readings), f"it gave {len(rows)} rows for {len(readings)} texts")
    return [_numbers(row, len(rivals)) for row, rivals in zip(rows, readings, strict=True)]


def _numbers(values: Any, count: int) -> Doubles:
    numbers: Doubles = np.array([float(value) for value in values])
    require(len(numbers) == count, f"it gave {len(numbers)} numbers for {count} readings")
    require((numbers < np.inf).all(), "it gave NaN or +inf")
    return numbers.clip(min=_LOWEST_LOG_PROB)
