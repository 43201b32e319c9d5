"""Reads and replaces the components in which a model holds a catalogue's counts and the usual fixes."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from ghmm.toolkit import Component, Model
from ghmm_catalogue.counts import CatalogueCounts
from ghmm_catalogue.families import Inflections
from ghmm_catalogue.feature import NAME
from ghmm_catalogue.generator import CatalogueWords
from ghmm_catalogue.passages import Passages

_FIXES = "remembered"
_UNLABELLED = "unlabelled"  # the feature's setting that holds both components' settings from before the labels


def counts_of(model: Model) -> CatalogueCounts:
    """The counts so far, which may be none."""
    return CatalogueCounts.from_settings(_settings(model.features, NAME))


def counted(
    model: Model, passages: Passages, *, scale: float = 1.0, discount: float = 0.0, without: Collection[str] = ()
) -> Model:
    """`model` with `passages` counted `scale` times, less `discount` for each word and each pair of words.

    The words `without` first lose the counts that they had.
    """
    lexicon = model.tables.lexicon
    counts = counts_of(model).without(lexicon.ids(without))
    weights = passages.weights * scale
    counts, lexicon = counts.added(lexicon, Inflections(lexicon), passages.words, passages.rows, weights, discount)
    return replace(model, tables=replace(model.tables, lexicon=lexicon)).with_components(
        features=Component(NAME, counts.settings()),
        generators=Component(NAME, CatalogueWords.pack(lexicon, counts)),
    )


def uncounted(model: Model) -> Model:
    """`model` without any counts."""
    return replace(model, features=_without(model.features, NAME), generators=_without(model.generators, NAME))


def with_unlabelled_counts(model: Model, unlabelled: Model) -> Model:
    """`model`, from which `unlabelled` can get back the counts of the other."""
    earlier = [_settings(unlabelled.features, NAME), _settings(unlabelled.generators, NAME)]
    return model.with_components(features=Component(NAME, {**_settings(model.features, NAME), _UNLABELLED: earlier}))


def unlabelled(model: Model) -> Model:
    """`model` with the counts that it had before any labelled searches."""
    earlier = _settings(model.features, NAME).get(_UNLABELLED)
    if earlier is None:
        return model
    return model.with_components(features=Component(NAME, earlier[0]), generators=Component(NAME, earlier[1]))


def fixes_of(model: Model) -> dict[str, dict[str, str]]:
    """The settings of the generator `Remembered`."""
    return {name: dict(fixes) for name, fixes in _settings(model.generators, _FIXES).items() if fixes}


def with_fixes(model: Model, **settings: Mapping[str, str]) -> Model:
    """`model` with these settings of the generator `Remembered` replaced."""
    kept = {name: fixes for name, fixes in (fixes_of(model) | settings).items() if fixes}
    if not kept:
        return replace(model, generators=_without(model.generators, _FIXES))
    return model.with_components(generators=Component(_FIXES, kept))


def _settings(components: tuple[Component, ...], name: str) -> Mapping[str, Any]:
    return next((component.settings for component in components if component.name == name), {})


def _without(components: tuple[Component, ...], name: str) -> tuple[Component, ...]:
    return tuple(component for component in components if component.name != name)
