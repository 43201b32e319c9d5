"""b897b1e/german.ghmm was saved by that release, from a list of 32 words with a dictionary and a corpus."""

import json
from pathlib import Path

import pytest

import ghmm

FOLDER = Path(__file__).parent / "b897b1e"


def test_a_saved_language_answers_as_it_did():
    german = ghmm.load(FOLDER / "german.ghmm")
    for text, recorded in json.loads((FOLDER / "answers.json").read_bytes()).items():
        assert {one.text: one.probability for one in german.suggest(text, k=3)} == pytest.approx(recorded, abs=1e-3)
