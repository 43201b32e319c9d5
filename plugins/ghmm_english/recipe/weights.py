"""Fits the weights of both models."""

import json
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from ghmm import Corrector
from ghmm.toolkit import Component, Model
from ghmm_english.recipe.lessons import IMPORTANCE, Rows

_FREQUENCY_KNOTS = [0, 1, 70, 95, 125, 160]
FEATURES = (
    Component("ngrams"),
    Component("context"),
    Component(
        "lexicon",
        {
            "knots": {
                "web": _FREQUENCY_KNOTS,
                "mixed": _FREQUENCY_KNOTS,
                "speech": [0, 1, 110, 160],
                "dictionary": [0, 5, 20, 30, 50, 65, 90],
                "misspelling": [0, 1, 2, 3],
                "small": [0, 5, 30, 50, 65, 90],
                "pronounced": [0, 1],
            }
        },
    ),
    Component("shape", {"plural": "s"}),
)


# Generators and settings beyond those saved with the tables.
# Queries hold names that no n-gram favours, so they need rivals that prose can do without.
BUDGETS: dict[str, dict[str, dict[str, float]]] = {
    "en": {"rare": {}},
    "en-query": {
        "rare": {},
        "in-word": {"least_gain": 0.5},
        "homophones": {"least_gain": -6},
        "plurals": {"least_gain": -5},
        "split": {"least_gain": -9, "reach": 5},
        "merge": {"least_gain": -6},
    },
}
# Fitting sees more rivals than correcting needs: these shorter searches lose nothing on the training files.
_SHORTER_SEARCHES: dict[str, dict[str, dict[str, float]]] = {
    "en": {"in-word": {"reach": 4}, "split": {"reach": 6.5}, "transfer": {"reach": 5}},
    "en-query": {"in-word": {"reach": 3, "margin": 7}, "transfer": {"reach": 5}},
}
# The perceptron finds the weights; the CRF, held near them, turns their scores into odds that can be trusted.
_STAGES: dict[str, list[tuple[str, dict[str, Any]]]] = {
    "en": [
        ("perceptron", {"epochs": 8}),
        ("crf", {"penalty": 2.0, "epochs": 2}),
        ("crf", {"penalty": 4.0, "epochs": 2}),
    ],
    "en-query": [("perceptron", {"epochs": 4, "rate": 0.001}), ("crf", {"penalty": 2.0, "epochs": 2})],
}


def with_budgets(corrector: Corrector, name: str) -> Corrector:
    settings = {generator.name: generator.settings for generator in corrector.model.generators}
    for generator, budget in BUDGETS[name].items():
        corrector = corrector.with_generator(generator, **{**settings.get(generator, {}), **budget})
    return corrector


def untuned(shared: Model) -> Corrector:
    """A plain noisy channel, whose lattices are the first that the learners see."""
    return Corrector(replace(shared, features=FEATURES, weights={"error": 0.5, "change": -2.0}))


def fit(start: Corrector, name: str, lessons: dict[str, Rows]) -> Corrector:
    """`start`, tuned on the lessons of the model `name`. Each stage sees lattices pruned by the stage before."""
    rows = [(row, importance) for source, importance in IMPORTANCE[name].items() for row in lessons[source]]
    dev = lessons["queries"] if name == "en-query" else None  # confidence should speak of real queries alone
    corrector = with_budgets(start, name)
    for learner, settings in _STAGES[name]:
        with warnings.catch_warnings(action="ignore"):  # some pairs are always out of reach
            corrector = corrector.tune(
                [row for row, _ in rows], learner, importance=[n for _, n in rows], dev=dev, **settings
            )
    return corrector


def write_weights(corrector: Corrector, name: str, folder: Path) -> None:
    model = corrector.model
    wide, short = BUDGETS[name], _SHORTER_SEARCHES[name]
    fitted = {
        "generators": {generator: wide.get(generator, {}) | short.get(generator, {}) for generator in wide | short},
        "features": {feature.name: feature.settings for feature in model.features},
        "temperature": round(model.temperature, 3),
        "confidence_slope": round(model.confidence_slope, 3),
        "confidence_shift": round(model.confidence_shift, 3),
        "weights": {
            name: round(weight, 4) for name, weight in model.weights.items() if round(weight, 4) or "@" not in name
        },
    }
    (folder / f"{name}.json").write_text(json.dumps(fitted, indent=1) + "\n", encoding="utf-8")
