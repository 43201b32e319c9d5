"""Fits the weights of a model: a CRF over all its training sets, with a Gaussian prior around the weights it had."""

import json
from dataclasses import replace
from pathlib import Path

from ghmm import Corrector
from ghmm.toolkit import Model, TrainingSet, installed, training_set, with_fitted_weights
from ghmm_english.loading import with_settings
from ghmm_english.recipe.labelled_files import Rows
from ghmm_english.recipe.settings import SETTINGS

# How many times a row of each training set counts.
IMPORTANCE = {
    "en": {
        "learners": 4.0,
        "ambiguous": 0.45,
        "children": 0.3,
        "wiki": 1.0,
        "wiki spaces": 2.5,
        "queries": 0.9,
        "webis": 0.3,
        "learners, right": 0.2,
        "possessives": 1.0,
        "books": 0.2,
        "foreign": 0.2,
        "identifiers": 0.5,
        "codes": 0.5,
        "misspellings": 0.35,
        "informal misspellings": 1.5,
        "common misspellings": 0.4,
        "confusions": 0.3,
        "short confusions": 0.4,
        "apostrophes": 0.3,
        "contractions": 0.3,
        "query apostrophes": 0.3,
        "confused contractions": 0.45,
        "slips": 0.1,
        "one slip": 0.2,
        "opening slip": 0.2,
        "dense slips": 0.5,
        "fast typing": 0.7,
        "oddities": 0.15,
        "spaces": 0.05,
        "slips at spaces": 0.4,
        "run together": 0.15,
        "run-ons": 1.2,
        "words": 0.08,
        "lone slips": 0.04,
        "one query slip": 0.03,
        "phrase slips": 0.03,
        "name slips": 0.03,
        "damage": 0.3,
    },
    "en-query": {
        "queries": 1.3,
        "webis": 1.0,
        "silver": 0.35,
        "codes": 0.2,
        "lone slips": 0.2,
        "name slips": 0.05,
        "phrase slips": 0.06,
        "one query slip": 0.04,
        "short query slip": 0.02,
        "query slips": 0.02,
        "query oddities": 0.03,
        "query apostrophes": 0.1,
        "query damage": 0.15,
        "common misspellings": 0.15,
        "words": 0.02,
        "slips at spaces": 0.03,
        "run-ons": 0.1,
        # A little prose keeps what queries cannot teach.
        "learners": 0.1,
        "learners, right": 0.03,
        "identifiers": 0.06,
        "confusions": 0.02,
        "fast typing": 0.02,
        "wiki spaces": 0.03,
    },
}
# Added to fitted weights. Text that is labelled right holds some typos, most of them plain non-words.
WEIGHT_ADJUSTMENTS = {"en": {"shape.small_among_capitals@non-word": 1.7}, "en-query": {}}
# Confidence should speak of real text alone.
CALIBRATION_SETS = {"en": ("learners", "ambiguous", "wiki", "wiki spaces"), "en-query": ("webis, unfiltered",)}

_TRAINING_BEAM = 6.0  # narrower than decoding's: a change that trails by more has next to no gradient


def starting_model(shared: Model, name: str, previous: Model) -> Model:
    """The model `name` over the tables `shared`, with those weights of `previous` that it has columns for."""
    weights = {column: weight / previous.temperature for column, weight in previous.weights.items()}
    return Corrector(with_settings(shared, SETTINGS[name] | {"weights": weights})).model


def build_lattices(start: Model, name: str, sets: dict[str, Rows]) -> dict[str, TrainingSet]:
    """The lattices of each set that the model `name` learns from."""
    corrector = Corrector(replace(start, beam=_TRAINING_BEAM))
    return {source: training_set(corrector, sets[source]) for source in {*IMPORTANCE[name], *CALIBRATION_SETS[name]}}


def fit(start: Model, name: str, lattices: dict[str, TrainingSet]) -> Model:
    """`start` with fitted and calibrated weights."""

    def joined(importance: dict[str, float]) -> TrainingSet:
        for source, count in importance.items():
            for examples in lattices[source].examples:
                examples.importance = count
        groups = [examples for source in importance for examples in lattices[source].examples]
        return replace(lattices["queries"], examples=groups)

    training = joined(IMPORTANCE[name])
    *_, weights = installed("learner", "crf", epochs=2, steps=8, penalty=8.0).learn(training)
    for column, amount in WEIGHT_ADJUSTMENTS[name].items():
        weights[training.names.index(column)] += amount
    return with_fitted_weights(start, weights, joined(dict.fromkeys(CALIBRATION_SETS[name], 1.0)))


def write_settings(model: Model, name: str, folder: Path) -> None:
    """Writes the JSON file that `ghmm_english.loading` reads."""
    calibration = {
        field: round(getattr(model, field), 3) for field in ("temperature", "confidence_slope", "confidence_shift")
    }
    weights = {column: round(weight, 4) for column, weight in model.weights.items()}
    weights = {column: weight for column, weight in weights.items() if weight or "@" not in column}
    text = json.dumps(SETTINGS[name] | calibration | {"weights": weights}, indent=1, ensure_ascii=False)
    (folder / f"{name}.json").write_text(text + "\n", encoding="utf-8")
