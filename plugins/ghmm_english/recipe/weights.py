"""Fits the weights of both models."""

import json
from dataclasses import replace
from pathlib import Path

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
                "misspelling": [0, 1, 2],
                "small": [0, 5, 30, 50, 65, 90],
                "pronounced": [0, 1],
            }
        },
    ),
    Component("shape", {"plural": "s"}),
)


# Queries hold names that no n-gram favours, so they need rivals that prose can do without.
BUDGETS: dict[str, dict[str, dict[str, float]]] = {
    "en": {},
    "en-query": {
        "in-word": {"least_gain": 0.5},
        "homophones": {"least_gain": -6},
        "plurals": {"least_gain": -5},
        "split": {"least_gain": -9, "reach": 5},
        "merge": {"least_gain": -6},
    },
}


def with_budgets(corrector: Corrector, name: str) -> Corrector:
    for generator in corrector.model.generators:
        if budget := BUDGETS[name].get(generator.name):
            corrector = corrector.with_generator(generator.name, **{**generator.settings, **budget})
    return corrector


def untuned(shared: Model) -> Corrector:
    """A plain noisy channel, whose lattices are the first that the learners see."""
    return Corrector(replace(shared, features=FEATURES, weights={"error": 0.5, "change": -2.0}))


def fit(start: Corrector, name: str, lessons: dict[str, Rows], learner: str, **settings: float) -> Corrector:
    """`start`, tuned on the lessons of the model `name`."""
    rows = [(row, importance) for source, importance in IMPORTANCE[name].items() for row in lessons[source]]
    return start.tune(
        [row for row, _ in rows], learner, importance=[share for _, share in rows], dev=None, seed=0, **settings
    )


def write_weights(corrector: Corrector, name: str, folder: Path) -> None:
    model = corrector.model
    fitted = {
        "generators": BUDGETS[name],
        "features": {feature.name: feature.settings for feature in model.features},
        "temperature": round(model.temperature, 3),
        "weights": {
            name: round(weight, 4) for name, weight in model.weights.items() if round(weight, 4) or "@" not in name
        },
    }
    (folder / f"{name}.json").write_text(json.dumps(fitted, indent=1) + "\n", encoding="utf-8")
