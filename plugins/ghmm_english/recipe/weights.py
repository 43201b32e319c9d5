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
                "abbreviation": [0, 1],
                "pronounced": [0, 1],
            }
        },
    ),
    Component("shape", {"plural": "s"}),
)


def untuned(shared: Model) -> Corrector:
    """A plain noisy channel, whose lattices are the first that the learners see."""
    return Corrector(replace(shared, features=FEATURES, weights={"error": 0.5, "change": -2.0}))


def fit(start: Corrector, name: str, lessons: dict[str, Rows], learner: str, **settings: float) -> Corrector:
    """`start`, tuned on the lessons of the model `name`."""
    rows = [(row, importance) for source, importance in IMPORTANCE[name].items() for row in lessons[source]]
    return start.tune(
        [row for row, _ in rows], learner, importance=[share for _, share in rows], dev=None, seed=0, **settings
    )


def write_weights(corrector: Corrector, path: Path) -> None:
    model = corrector.model
    fitted = {
        "features": {feature.name: feature.settings for feature in model.features},
        "temperature": round(model.temperature, 3),
        "weights": {
            name: round(weight, 4) for name, weight in model.weights.items() if round(weight, 4) or "@" not in name
        },
    }
    path.write_text(json.dumps(fitted, indent=1) + "\n", encoding="utf-8")
