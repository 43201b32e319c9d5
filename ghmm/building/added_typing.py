"""Adapts a model to the way that unlabelled text was typed, as far as its labelled pairs agree."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ghmm.building.added_labels import current_pairs
from ghmm.engine.batching import batches, correct_batch
from ghmm.engine.pipeline import Engine
from ghmm.fitting.adapting import adapt
from ghmm.fitting.aligning import Pair
from ghmm.model import Model
from ghmm.support.progress import Progress, quiet


def add_typing(
    engine: Engine, texts: Iterable[str], learner: str, settings: Mapping[str, Any], progress: Progress = quiet
) -> Model:
    """The model that `adapt` gives, if it answers as many of the labelled pairs as the engine does.

    If not, the adapted model with the old weights is tried. If that is worse too, the model stays as it is.
    """
    adapted = adapt(engine, texts, learner, settings, progress)
    pairs = current_pairs(engine.model.sources.tunings) if engine.model.sources else []
    if not pairs:
        return adapted
    answered = _count_answered(engine, pairs)
    with_old_weights = replace(adapted, weights={**adapted.weights, **_all_weights(engine)})
    for model in (adapted, with_old_weights):
        if _count_answered(Engine(model, engine.registry), pairs) >= answered:
            return model
    warnings.warn("the model is unchanged: what the text teaches contradicts its labelled pairs", stacklevel=3)
    return engine.model


def _all_weights(engine: Engine) -> dict[str, float]:
    return dict.fromkeys(engine.layout.names, 0.0) | dict(engine.model.weights)


def _count_answered(engine: Engine, pairs: Sequence[Pair]) -> int:
    outputs = (output for batch in batches(typed for typed, _ in pairs) for output in correct_batch(engine, 0.0, batch))
    return sum(output.lower() in map(str.lower, answers) for output, (_, answers) in zip(outputs, pairs, strict=True))
