"""The weights that a model gets with its first catalogue. tests/benchmarks/catalogue_fit.py fits them.

    weight = scale * the model's own weight + added

What is added to a column that the model lacks is passed over.
"""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from ghmm import Corrector
from ghmm.toolkit import Model

PATH = Path(__file__).with_name("data") / "weights.json"
BEAM = 9.0  # "lawn mower" trails "lawn mover" by 7.6 before its n-grams count; a wider beam fixes no more


@cache
def shipped() -> dict[str, Any]:
    """`scale`, `added`, `confidence_slope` and `confidence_shift`; and `typos`, the weights of the typo score."""
    weights: dict[str, Any] = json.loads(PATH.read_text("utf-8"))
    return weights


def with_catalogue_weights(corrector: Corrector, fitted: Mapping[str, Any]) -> Model:
    """The model of a corrector that has the catalogue's components, with the `fitted` weights."""
    model = corrector.model
    weights = {name: weight / model.temperature for name, weight in model.weights.items()}
    for name in weights:
        if not name.startswith("rescorer:"):
            weights[name] *= fitted["scale"]
    for name, amount in fitted["added"].items():
        if name.partition("@")[0] in model.weights:
            weights[name] = weights.get(name, 0.0) + amount
    calibration = {name: fitted[name] for name in ("confidence_slope", "confidence_shift")}
    return replace(model, weights=weights, temperature=1.0, beam=min(model.beam, BEAM), **calibration)
