"""Reaches the plugin's feature that counts a catalogue, by the name that it is registered under."""

from typing import Any

from ghmm.components.registry import Registry
from ghmm.extending.catalogue_passages import Passages
from ghmm.model import Model

FEATURE = "catalogue"


def has_catalogue(model: Model) -> bool:
    return any(feature.name == FEATURE for feature in model.features)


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

    def counted(self, passages: Passages, scale: float = 1.0, discount: float = 0.0) -> Model:
        """The model with `passages` counted `scale` times, less `discount` for each word and each pair of words."""
        arguments = (passages.words, passages.rows, passages.weights * scale, discount)
        model: Model = self._entry.call(self._feature.extended, self._model, *arguments)
        return model

    def other_forms(self) -> dict[str, list[str]]:
        """The other inflected forms of each word that has any."""
        forms: dict[str, list[str]] = self._entry.call(self._feature.other_forms, self._model.tables)
        return forms
