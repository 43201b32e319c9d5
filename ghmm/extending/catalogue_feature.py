"""Reaches the plugin's components that hold a catalogue's counts and the usual fixes, by their registered names."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from ghmm.components.registry import Registry
from ghmm.extending.catalogue_passages import Passages
from ghmm.model import Component, Model

FEATURE = "catalogue"  # and the generator

_FIXES = "remembered"


def has_catalogue(model: Model) -> bool:
    return any(feature.name == FEATURE for feature in model.features)


def counts_of(model: Model) -> dict[str, Mapping[str, Any]]:
    """The settings of the catalogue's components, by the field of the model that holds each."""
    fields = {"features": model.features, "generators": model.generators}
    return {field: one.settings for field, components in fields.items() for one in components if one.name == FEATURE}


def with_counts(model: Model, counts: Mapping[str, Mapping[str, Any]]) -> Model:
    """`model` with the settings that `counts_of` gave."""
    return model.with_components(**{field: Component(FEATURE, settings) for field, settings in counts.items()})


def without_counts(model: Model) -> Model:
    return replace(model, features=_without(model.features, FEATURE), generators=_without(model.generators, FEATURE))


def usual_fixes_of(model: Model) -> dict[str, str]:
    """From typed words to the intended ones that the model always proposes for them."""
    return next((dict(one.settings.get("fixes") or {}) for one in model.generators if one.name == _FIXES), {})


def with_usual_fixes(model: Model, fixes: dict[str, str]) -> Model:
    if fixes == usual_fixes_of(model):
        return model
    if not fixes:
        return replace(model, generators=_without(model.generators, _FIXES))
    return model.with_components(generators=Component(_FIXES, {"fixes": fixes}))


def _without(components: tuple[Component, ...], name: str) -> tuple[Component, ...]:
    return tuple(component for component in components if component.name != name)


class CatalogueCounter:
    """The feature, holding the counts that `model` has so far. The plugin's faults are reported under its name.

    Attributes:
        size: The number of words counted.
        channel_weights: The names of the other features' weights that make a noisy channel together with its own.
    """

    def __init__(self, model: Model, registry: Registry) -> None:
        earlier = next((feature for feature in model.features if feature.name == FEATURE), None)
        self._model = model
        self._entry = registry.find("feature", FEATURE, earlier.plugin if earlier else None)
        self._feature: Any = self._entry.create(earlier.settings if earlier else {})
        self.size: float = self._feature.size
        self.channel_weights: tuple[str, ...] = self._feature.channel_weights

    def counted(
        self, passages: Passages, scale: float = 1.0, discount: float = 0.0, without: Collection[str] = ()
    ) -> Model:
        """The model with `passages` counted `scale` times, less `discount` for each word and each pair of words.

        The words `without` lose the counts that they had.
        """
        arguments = (passages.words, passages.rows, passages.weights * scale, discount, without)
        model: Model = self._entry.call(self._feature.extended, self._model, *arguments)
        return model

    def other_forms(self) -> dict[str, list[str]]:
        """The other inflected forms of each word that has any."""
        forms: dict[str, list[str]] = self._entry.call(self._feature.other_forms, self._model.tables)
        return forms
