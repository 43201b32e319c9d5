"""The live components of a model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ghmm.components.error_models import ErrorMixture
from ghmm.components.features import Feature, Provenance, as_features
from ghmm.components.generators import as_generator
from ghmm.components.registry import Entry, Registry
from ghmm.errors import GhmmError
from ghmm.model import Component, Model

_MAX_GENERATORS = 31  # one bit each in `States.sources`


class Parts:
    """Creates each component of `model` once, and binds it to the model's tables."""

    def __init__(self, model: Model, registry: Registry) -> None:
        def create(kind: str, components: Sequence[Component]) -> list[tuple[Entry, Any]]:
            entries = [registry.find(kind, component.name, component.plugin) for component in components]
            created = [(entry, entry.create(c.settings)) for entry, c in zip(entries, components, strict=True)]
            for entry, instance in created:
                if hasattr(instance, "bind"):
                    entry.call(instance.bind, model.tables)
            return created

        def credited(components: Sequence[Component], created: list[tuple[Entry, Any]]) -> tuple[Component, ...]:
            return tuple(replace(c, plugin=entry.plugin) for c, (entry, _) in zip(components, created, strict=True))

        generators = create("generator", model.generators)
        self.error_models = create("error model", model.error_models)
        features = create("feature", model.features)
        self.model = replace(
            model,
            generators=credited(model.generators, generators),
            error_models=credited(model.error_models, self.error_models),
            features=credited(model.features, features),
        )
        """`model`, with the plugin of each component filled in."""

        self.generators = [(entry, as_generator(entry, instance)) for entry, instance in generators]
        source_names = [entry.name for entry, _ in generators]
        for entry, instance in self.error_models:
            if hasattr(instance, "candidates") or hasattr(instance, "propose"):
                self.generators.append((entry, as_generator(entry, instance, model.tables.lexicon)))
                source_names.append(f"errors.{entry.name}")
        if len(self.generators) > _MAX_GENERATORS:
            raise GhmmError(f"a model can have {_MAX_GENERATORS} generators at most")

        self.errors = ErrorMixture(self.error_models)
        own = [("provenance", Provenance(source_names)), ("errors", self.errors)]
        features[:0] = [(Entry("feature", name, "ghmm", type(instance)), instance) for name, instance in own]
        blocks = [as_features(entry, instance) for entry, instance in features]
        self.emissions = [emission for emission, _ in blocks if emission and emission.names]
        self.transitions = [transition for _, transition in blocks if transition and transition.names]
        _refuse_shared_names([*self.emissions, *self.transitions])


def _refuse_shared_names(features: Sequence[Feature]) -> None:
    for name, count in Counter(name for feature in features for name in feature.names).items():
        if count > 1:
            owners = " and ".join(str(feature.entry) for feature in features if name in feature.names)
            raise GhmmError(f"the column {name!r} is named twice, by {owners}")
