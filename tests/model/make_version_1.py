"""Writes version-1.ghmm, and beside it a record of what it holds and does.

    PYTHONPATH=tests python tests/model/make_version_1.py

Every later release must open that file. Once version 1 is released, never run this again: add a new file.
"""

import hashlib
import json
import random
from dataclasses import replace
from pathlib import Path

import numpy as np

import ghmm
import tiny
from ghmm.hmm import LetterModel
from ghmm.toolkit import Component

MODEL = Path(__file__).with_name("version-1.ghmm")
RECORD = MODEL.with_suffix(".json")
TEXTS = [*tiny.CORRECTIONS, "the zorblte boat", "warm bok chyo", "my brother doesnt like the cafe"]


def build():
    """The tiny model with the remaining built-in components, a second layer of words and no weight at 0."""
    model = tiny.model()
    letters = LetterModel.from_words(["tea", "eat", "ate", "teeth", "the"], 1, slips=True).to_arrays()
    error_models = (*model.error_models, Component("letters", letters), Component("alike", {"alphabet": "acdeét"}))
    error_models += (Component("spelling"),)
    generators = (*model.generators, Component("letters", letters), Component("rare"))
    model = replace(model, generators=generators, error_models=error_models, beam=9.0, width=6)
    model = replace(model, temperature=1.25, confidence_slope=0.9, confidence_shift=0.2)
    corrector = ghmm.Corrector(model).with_words(["zorblet", "bok choy", "żur"])
    rng = random.Random(0)
    weights = {name: round(weight + rng.uniform(0.01, 0.05), 3) for name, weight in corrector.weights.items()}
    return corrector.with_weights(weights | {"change@merge": 0.5})


def describe(value):
    """A tree as JSON values, with each array as its type, shape and digest."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype.str} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()[:16]}"
    if isinstance(value, dict):
        return {key: describe(item) for key, item in value.items()}
    return [describe(item) for item in value] if isinstance(value, list | tuple) else value


def readings(corrector):
    return {text: {one.text: round(one.score, 4) for one in corrector.suggest(text, 3)} for text in TEXTS}


if __name__ == "__main__":
    built = build()
    built.save(MODEL)
    record = {"readings": readings(built), "content": describe(built.model.to_tree())}
    RECORD.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
