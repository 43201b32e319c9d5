"""The live components of a model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ghmm.components.error_models import ErrorMixture
from ghmm.components.features import Feature, Provenance, as_features, starting_weights
from ghmm.components.generators import Propose, as_generator
from ghmm.components.registry import Entry, Registry
from ghmm.components.rescorers import Rescorer, create_rescorer
from ghmm.components.settings import copied, savable
from ghmm.errors import GhmmError
from ghmm.lm.tables import Tables
from ghmm.model import Component, Model
from ghmm.support.checks import require

_MAX_GENERATORS = 24  # one bit each in `States.sources`, which must be exact as a float32


class Parts:
    """Creates each component of `model` once, and binds it to the model's tables.

    Attributes:
        model: `model`, with the plugin of each component filled in, and with its own copy of the settings.
        generators: Each source of candidates, error models that propose among them, in its batch form.
        completers: The entry and the method `completions` of each generator that has one.
        error_models: Each error model's entry and instance; `errors` is their mixture.
        emissions, transitions: The blocks of feature columns, in the order of the weights.
    """

    def __init__(self, model: Model, registry: Registry) -> None:
        saved_generators, generators = _create("generator", model.generators, model.tables, registry)
        saved_error_models, self.error_models = _create("error model", model.error_models, model.tables, registry)
        saved_features, features = _create("feature", model.features, model.tables, registry)
        saved_rescorers, rescorers = _create("rescorer", model.rescorers, model.tables, registry)
        self.rescorers: list[Rescorer] = [entry.call(Rescorer, entry, instance) for entry, instance in rescorers]
        self.model = replace(
            model,
            generators=saved_generators,
            error_models=saved_error_models,
            features=saved_features,
            rescorers=saved_rescorers,
        )

        self.completers = [(entry, one.completions) for entry, one in generators if hasattr(one, "completions")]
        self.generators: list[tuple[Entry, Propose]] = []
        source_names = []
        weights: dict[str, float] = {}
        for entry, instance in (*generators, *self.error_models):
            is_generator = entry.kind == "generator"
            columns = [] if is_generator else [f"error.by:{entry.name}"]
            if is_generator or entry.call(_proposes, instance):
                only_known = None if is_generator else model.tables.lexicon
                self.generators.append((entry, entry.call(as_generator, entry, instance, only_known)))
                source_names.append(entry.name if is_generator else f"errors.{entry.name}")
                columns.append(f"from:{source_names[-1]}")
            weights |= entry.call(starting_weights, entry, instance, columns)
        if len(self.generators) > _MAX_GENERATORS:
            raise GhmmError(f"a model can have {_MAX_GENERATORS} generators at most")

        had_error_models = any(name.startswith("error.lead:") for name in model.weights)
        self.errors = ErrorMixture(self.error_models, weights, had_error_models)
        own = [("provenance", Provenance(source_names, weights)), ("errors", self.errors)]
        features[:0] = [(Entry("feature", name, "ghmm", type(instance)), instance) for name, instance in own]
        blocks = [entry.call(as_features, entry, instance) for entry, instance in features]
        self.emissions: list[Feature] = [emission for emission, _ in blocks if emission and emission.names]
        self.transitions: list[Feature] = [transition for _, transition in blocks if transition and transition.names]
        _refuse_shared_names([*self.emissions, *self.transitions])


def _create(
    kind: str, components: Sequence[Component], tables: Tables, registry: Registry
) -> tuple[tuple[Component, ...], list[tuple[Entry, Any]]]:
    """The components as they are to be saved, and their instances."""
    # Checked before any is made: a model file may list a costly one any number of times.
    for name, count in Counter(component.name for component in components).items():
        require(count == 1, f"the model lists {kind} {name!r} {count} times")
    saved, live = [], []
    for component in components:
        entry = registry.find(kind, component.name, component.plugin)
        settings = entry.call(savable, component.settings)
        create = create_rescorer if kind == "rescorer" else Entry.create
        instance = create(entry, copied(settings))  # a factory may change what it is given
        entry.call(_bind, instance, tables)
        saved.append(Component(component.name, settings, entry.plugin))
        live.append((entry, instance))
    return tuple(saved), live


def _bind(instance: Any, tables: Tables) -> None:
    if hasattr(instance, "bind"):
        instance.bind(tables)


def _proposes(error_model: object) -> bool:
    return hasattr(error_model, "candidates") or hasattr(error_model, "propose")


def _refuse_shared_names(features: Sequence[Feature]) -> None:
    for name, count in Counter(name for feature in features for name in feature.names).items():
        if count > 1:
            owners = " and ".join(str(feature.entry) for feature in features if name in feature.names)
            raise GhmmError(f"the column {name!r} is named twice, by {owners}")
