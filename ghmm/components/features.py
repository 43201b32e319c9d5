"""Gives every feature the batch form, and checks what it returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from operator import attrgetter
from typing import Any

import numpy as np

from ghmm.components import measures
from ghmm.components.expressions import Measures, constant
from ghmm.components.formulas import Formula, Formulas
from ghmm.components.registry import Entry, PluginError
from ghmm.errors import unknown_name
from ghmm.kernels.rows import Rows
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import KINDS, State, States
from ghmm.support.arrays import Floats, Ints
from ghmm.text.boundary import BOUNDARY

_MAX_WEIGHT = 1e6


@dataclass(frozen=True)
class Feature:
    """A block of named columns over states or over edges.

    Attributes:
        entry: The component that it belongs to.
        compute: From states or edges to an array of shape (items, len(names)).
        changes_only: States that keep their token are not shown to it, and their columns are 0.
        weights: Starting weights, used where the model has none of these names.
        descriptions, groups: A line and a heading for `explain`, by a column's name without its `:low..high`.
        completion_weights: How far some of its columns count, in log odds, for a word that finishes a token.
    """

    entry: Entry
    names: tuple[str, ...]
    compute: Callable[[Any], Any]
    changes_only: bool
    weights: Mapping[str, float]
    descriptions: Mapping[str, str] = field(default_factory=dict)
    groups: Mapping[str, str] = field(default_factory=dict)
    completion_weights: Mapping[str, float] = field(default_factory=dict)

    def columns(self, items: States | Edges) -> Floats:
        """Of shape (items, names)."""
        values = self.unchecked_columns(items)
        if not np.isfinite(values).all():
            raise PluginError(f"{self.entry} gave NaN or an infinite value")
        return values

    def unchecked_columns(self, items: States | Edges) -> Floats:
        """The same, but they may be NaN or infinite."""
        try:
            values: Floats = np.ascontiguousarray(self.compute(items), np.float32)
        except Exception as error:
            raise self.entry.fault(error) from error
        shape = (len(items), len(self.names))
        if values.shape == shape:
            return values
        if values.shape != shape[:1] or values.size != shape[0] * shape[1]:
            raise PluginError(f"{self.entry} gave shape {values.shape}, not {shape}")
        return values.reshape(shape)


def as_features(entry: Entry, component: Any) -> tuple[Feature | None, Feature | None]:
    """The emission and the transition block of a component; one of them is None."""
    forms = [form for form in ("emissions", "emission", "transitions", "transition") if hasattr(component, form)]
    if not forms:
        raise PluginError(f"{entry} has none of `emission`, `emissions`, `transition` and `transitions`")
    is_emission = forms[0].startswith("emission")
    if is_emission and forms[-1].startswith("transition"):
        raise PluginError(f"{entry} has both `{forms[0]}` and `{forms[-1]}`; register a feature for each")
    compute = getattr(component, forms[0])
    declaration = compute if isinstance(compute, Formulas) else component
    names = getattr(declaration, "names", (entry.name,))
    is_list = isinstance(names, Sequence) and not isinstance(names, str)
    if not is_list or not all(isinstance(name, str) and "@" not in name for name in names):
        raise PluginError(f"{entry} must have `names`, a sequence of strings without '@'")
    if not forms[0].endswith("s"):
        compute = partial(_plain_emissions if is_emission else _plain_transitions, compute, len(names))
    weights = starting_weights(entry, component, names, by_kind=is_emission)
    changes_only = bool(getattr(component, "changes_only", False))
    descriptions, groups = _labels(declaration, "descriptions"), _labels(declaration, "groups")
    of_completions = starting_weights(entry, component, names, by_kind=False, member="completion_weights")
    feature = Feature(entry, tuple(names), compute, changes_only, weights, descriptions, groups, of_completions)
    return (feature, None) if is_emission else (None, feature)


def _labels(component: Any, member: str) -> dict[str, str]:
    """A member that is no mapping of text is the plugin's own, and none of ghmm's business."""
    labels = getattr(component, member, None)
    return {name: text for name, text in labels.items() if isinstance(text, str)} if isinstance(labels, Mapping) else {}


def starting_weights(
    entry: Entry, component: Any, names: Sequence[str], by_kind: bool = True, member: str = "weights"
) -> dict[str, float]:
    """Those of the component's `weights`, or of another `member`, that are for its own columns, `names`."""
    weights = getattr(component, member, {})
    if not isinstance(weights, Mapping):
        raise PluginError(f"{entry} must have `{member}` that map names of columns to numbers")
    suffixes = ("", *(f"@{kind}" for kind in KINDS if by_kind))
    known = {name + suffix for name in names for suffix in suffixes} if weights else set()
    for key, weight in weights.items():
        if not (isinstance(weight, Real) and abs(float(weight)) <= _MAX_WEIGHT):
            raise PluginError(f"{entry} gave {key!r} the weight {weight!r}, not a number between -1e6 and 1e6")
    # Some may be spare, as the columns can depend on the tables; but if all are, they are misnamed.
    if weights and known.isdisjoint(weights):
        raise entry.fault(unknown_name("weight", next(iter(weights)), names))
    return {key: float(weight) for key, weight in weights.items() if key in known}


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


def _plain_emissions(emission: Callable[[State], Any], width: int, states: States) -> Floats:
    is_word = _is_word(states)
    return _table([emission(state) for state, asked in zip(states, is_word, strict=True) if asked], is_word, width)


def _plain_transitions(transition: Callable[[tuple[str, str], State], Any], width: int, edges: Edges) -> Floats:
    states, state_is_word = list(edges.states), _is_word(edges.states)
    entered = edges.state_index.tolist()

    def spell(words: Ints) -> list[str]:
        spellings = edges.states.batch.vocabulary.spell(Rows.singles(words))
        return ["" if word == BOUNDARY else text for word, text in zip(words.tolist(), spellings, strict=True)]

    histories = zip(spell(edges.word_before_last), spell(edges.last_word), strict=True)
    rows = [transition(h, states[state]) for h, state in zip(histories, entered, strict=True) if state_is_word[state]]
    return _table(rows, [state_is_word[state] for state in entered], width)


class Provenance:
    """`change` marks every change, `nulls` counts its nulls, and `from:NAME` marks the generators that proposed it."""

    changes_only = True

    def __init__(self, generator_names: Sequence[str], weights: Mapping[str, float]) -> None:
        sources = Measures(["sources"], attrgetter("sources")).sources
        formulas = [
            Formula("change", constant(1), "the cost of any change"),
            Formula("nulls", measures.span - 1, "the tokens read beyond the first"),
        ]
        for bit, name in enumerate(generator_names):
            formulas.append(Formula(f"from:{name}", sources.has(1 << bit), f"proposed by {name}"))
        self.emissions = Formulas(formulas, group="the kind of change")
        self.weights = {key: w for key, w in weights.items() if key.partition("@")[0] in self.emissions.names}
