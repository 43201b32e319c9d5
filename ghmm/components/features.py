"""Gives every feature the batch form, and checks what it returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ghmm.arrays import Doubles, Floats, Ints
from ghmm.components.registry import Entry
from ghmm.errors import GhmmError
from ghmm.kernels.rows import Rows
from ghmm.kernels.states import weigh
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import State, States
from ghmm.lm.backoff import BOUNDARY


@dataclass(frozen=True)
class Feature:
    """A block of named columns over states or over edges."""

    entry: Entry
    names: tuple[str, ...]
    compute: Callable[[Any], Any]
    changes_only: bool
    """The columns are 0 for a state that keeps its token, so such states need not be shown."""
    weights: Mapping[str, float]
    """Used where the model has none of these names."""

    def columns(self, items: States | Edges) -> Floats:
        values: Floats = self.entry.call(lambda: np.ascontiguousarray(self.compute(items), np.float32))
        shape = (len(items), len(self.names))
        if values.shape != shape and (values.shape != shape[:1] or values.size != shape[0] * shape[1]):
            raise GhmmError(f"{self.entry} gave shape {values.shape}, not {shape}")
        return values.reshape(shape)

    def add_scores(self, items: States | Edges, weights: Doubles, kinds: Ints | None, scores: Doubles) -> None:
        if not weigh(self.columns(items), weights, kinds, scores):
            raise GhmmError(f"{self.entry} gave NaN or an infinite value")


def as_features(entry: Entry, component: Any) -> tuple[Feature | None, Feature | None]:
    """The emission and the transition block of a component; one of them is None."""
    names = getattr(component, "names", (entry.name,))
    if isinstance(names, str) or not all(isinstance(name, str) and "@" not in name for name in names):
        raise GhmmError(f"{entry} must have `names`, a sequence of strings without '@'")

    def block(compute: Callable[[Any], Any]) -> Feature:
        changes_only = getattr(component, "changes_only", False)
        return Feature(entry, tuple(names), compute, changes_only, getattr(component, "weights", {}))

    if hasattr(component, "emissions"):
        return block(component.emissions), None
    if hasattr(component, "transitions"):
        return None, block(component.transitions)
    if hasattr(component, "emission"):
        return block(lambda states: _plain_emissions(component.emission, states, len(names))), None
    if hasattr(component, "transition"):
        return None, block(lambda edges: _plain_transitions(component.transition, edges, len(names)))
    raise GhmmError(f"{entry} has none of `emission`, `emissions`, `transition` and `transitions`")


def _is_word(states: States) -> list[bool]:
    is_word: list[bool] = (states.batch.words[states.starts] != BOUNDARY).tolist()
    return is_word


def _table(rows: Sequence[Any], is_word: Sequence[bool], width: int) -> Floats:
    """Plain features are not asked about boundaries, whose rows are 0."""
    values = np.array([np.atleast_1d(row).astype(float, casting="same_kind") for row in rows], np.float32)
    table = np.zeros((len(is_word), values.shape[1] if len(rows) else width), np.float32)
    if len(rows):
        table[np.array(is_word)] = values
    return table


def _plain_emissions(emission: Callable[[State], Any], states: States, width: int) -> Floats:
    is_word = _is_word(states)
    return _table([emission(state) for state, asked in zip(states, is_word, strict=True) if asked], is_word, width)


def _plain_transitions(transition: Callable[[tuple[str, str], State], Any], edges: Edges, width: int) -> Floats:
    states, state_is_word = list(edges.states), _is_word(edges.states)
    entered = edges.entered.tolist()

    def spell(words: Ints) -> list[str]:
        spellings = edges.states.batch.vocabulary.spell(Rows.singles(words))
        return ["" if word == BOUNDARY else text for word, text in zip(words.tolist(), spellings, strict=True)]

    histories = zip(spell(edges.firsts), spell(edges.previouses), strict=True)
    rows = [transition(h, states[state]) for h, state in zip(histories, entered, strict=True) if state_is_word[state]]
    return _table(rows, [state_is_word[state] for state in entered], width)


class Provenance:
    """`change` marks every change, `nulls` counts its nulls, and `from:NAME` marks the generators that proposed it."""

    changes_only = True

    def __init__(self, generator_names: Sequence[str]) -> None:
        self.names = ("change", "nulls", *(f"from:{name}" for name in generator_names))
        self._bits = np.array([0, 0, *(1 << place for place in range(len(generator_names)))], np.int32)

    def emissions(self, states: States) -> Floats:
        columns: Floats = ((states.sources[:, None] & self._bits) == self._bits).astype(np.float32)
        columns[:, 1] = states.spans - 1
        return columns
