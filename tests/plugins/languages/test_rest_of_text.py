from dataclasses import replace

import pytest

import ghmm


@pytest.fixture(scope="module")
def spanish(shorten_lists):
    shorten_lists(7_000)
    return ghmm.load("es").model


def log_odds(model, weight, typed, meant):
    """What the feature named `weight` adds to the score of `meant`, against that of `typed`."""

    def lead(weights):
        corrector = ghmm.Corrector(replace(model, weights={**model.weights, **weights}, beam=30))
        scores = {suggestion.text: suggestion.score for suggestion in corrector.suggest(typed, k=50)}
        return scores[meant] - scores[typed]

    return lead({weight: model.weights[weight] + 1}) - lead({})


@pytest.mark.parametrize(
    ("weight", "typed", "meant", "value"),
    [
        ("text.repeated", "la ciudda y ciudda", "la ciudad y ciudda", 1),
        ("text.repeated", "la ciudda y ciudad", "la ciudad y ciudad", 0),
        ("text.attested", "la ciudda y ciudad", "la ciudad y ciudad", 1),
        ("text.attested", "la ciudda y ciudda", "la ciudad y ciudda", 0),
        ("text.misspellings:0..1", "tambien la ciudda", "tambien la ciudad", 1),
        ("text.misspellings:0..1", "también la ciudda", "también la ciudad", 0),
    ],
)
def test_what_the_other_words_say(spanish, weight, typed, meant, value):
    assert log_odds(spanish, weight, typed, meant) == pytest.approx(value, abs=0.25)
