"""Each example runs, and shows what it sets out to show."""

import runpy
import sys

import pytest

from plugin_helpers import EXAMPLES

SHOWN = {
    "catalogue.py": [
        "showing results for 'drill zorvath': ['Zorvath",
        "showing results for 'fence posts': ['Quillmark Vinyl Fence Post']",
        "hinges         ['Brass Door Hinge']",
        "kobrant drill  []",
        "completes to ['cordless drill'",
    ],
    "keyboard_layouts.py": ["AZERTY: a bag", "Dvorak: a big"],
    "plugin_features.py": ["before: the quick fox\nafter:  the quivk fox", "after:  a red bite"],
    "plugin_generator.py": ["before: a very ipotnarmt question\nafter:  a very important question"],
    "plugin_rescorer.py": ["after:  Look at the mast"],
    "plugin_learner.py": ["after:  ['keep on truckin', 'the kwik mart', 'the end', 'a kwality brand']"],
    "pos_tagger.py": ["can/AUX", "juggle/VERB", "can/NOUN"],
    "three_coins.py": ["heads 0.89, truly 0.90"],
    "train.py": [
        "-> zorblet charger",
        "-> quibnax travel adapter",
        "Die Kinder spielen hinter dem Haus an der Brücke.",
    ],
    "tune.py": ["The commonest slip learned: 'q' for 'g'"],
}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_example(path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(path)])
    runpy.run_path(str(path), run_name="__main__")
    printed = capsys.readouterr().out
    assert [line for line in SHOWN[path.name] if line not in printed] == [], printed
