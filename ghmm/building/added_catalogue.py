"""Runs a plugin's builder on a catalogue and a search log, and records what it adds as the claims of those sources."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ghmm.building.added_labels import with_label_claims
from ghmm.building.authority import gained_entries, sources_of, with_claims
from ghmm.building.catalogue_builders import KIND, Builder, Taught, Teaching
from ghmm.building.catalogue_report import Report
from ghmm.building.forgetting import without_catalogue, without_label_claims
from ghmm.building.weight_shifts import shift_between, shifted, summed
from ghmm.components.registry import Registry
from ghmm.engine.pipeline import Engine
from ghmm.lm.spellings import Spellings
from ghmm.model import Model
from ghmm.model.sources import Claims, Source
from ghmm.support.checks import CountedText, counted_texts
from ghmm.support.progress import Progress, quiet


def add_catalogue(
    engine: Engine,
    texts: Iterable[str | CountedText],
    queries: Iterable[str | CountedText] | None,
    builder_name: str,
    settings: Mapping[str, Any],
    *,
    forget_earlier: bool = False,
    seed: int = 0,
    progress: Progress = quiet,
) -> tuple[Model, Report]:
    """The engine's model with a catalogue added to any that it has, and what was found on the way.

    Args:
        texts: The titles or documents.
        queries: A raw search log.
        builder_name, settings: The catalogue builder.
        forget_earlier: First forget the catalogues and logs that the model has.
    """
    registry = engine.registry
    builder = Builder(registry.find(KIND, builder_name), settings)
    catalogue = _distinct_texts(texts, "texts")
    log = {} if queries is None else _distinct_texts(queries, "queries")
    model = _without_labels(engine.model, registry)
    if forget_earlier:
        model = without_catalogue(model, registry)

    teaching = Teaching(model, registry.plugins, seed, progress)
    steps = [builder.teach("add_catalogue", teaching, catalogue)]
    model = _with_claims_of(steps[-1], Source.CATALOGUE, before=model)
    if log:
        # Without the catalogue's spellings, which the log would count as corrections.
        log_teaching = replace(teaching, model=replace(model, spellings=teaching.model.spellings))
        steps.append(builder.teach("add_log", log_teaching, log))
        model = _with_claims_of(steps[-1], Source.LOG, before=model)
    model = _with_recorded_shift(model, registry, before=teaching.model)
    model = _with_labels(model, registry)
    return model, Report.of(steps, engine.model.tables.lexicon, model.tables.lexicon)


def _distinct_texts(texts: Iterable[str | CountedText], name: str) -> dict[str, float]:
    """The summed count of each text that has one. `name` is the argument's, for errors."""
    counts: dict[str, float] = defaultdict(float)
    for text, count in counted_texts(texts, name):
        if count:
            counts[text] += count
    return dict(counts)


def _with_claims_of(taught: Taught, source: Source, *, before: Model) -> Model:
    """The taught model, with its new words and spellings as claims of `source`."""
    words = gained_entries(before.tables.lexicon, taught.model.tables.lexicon)
    return with_claims(before, taught.model, source, Claims(words, spellings=Spellings.of(taught.spellings)))


def _with_recorded_shift(model: Model, registry: Registry, *, before: Model) -> Model:
    """`model`, with a record of how its weights differ from those `before`, so that the change can be taken back."""
    sources = sources_of(model)
    if sources.catalogue_shift is None:
        return model
    engine = Engine(model, registry)
    # A new component may outlive the catalogue, so its weights shift from their starting values and not from 0.
    scale = before.temperature / model.temperature
    starting = {name: weight * scale for name, weight in engine.starting_weights().items()}
    before = replace(before, weights=starting | dict(before.weights))
    shift = summed([sources.catalogue_shift, shift_between(before, engine.model)])
    return replace(model, sources=replace(sources, catalogue_shift=shift))


def _without_labels(model: Model, registry: Registry) -> Model:
    """Labels outrank a catalogue, so all that they taught is taken back while it is learned, and then put on top."""
    tunings = sources_of(model).tunings
    if not tunings:
        return model
    return without_label_claims(shifted(model, (tuning.shift for tuning in tunings), times=-1), registry)


def _with_labels(model: Model, registry: Registry) -> Model:
    tunings = sources_of(model).tunings
    if not tunings:
        return model
    labelled = Engine(with_label_claims(Engine(model, registry)), registry)
    return shifted(labelled.model, (tuning.shift for tuning in tunings))
