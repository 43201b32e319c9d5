"""The example's n-gram rescorer, through `correct`, `explain`, a model file and the command."""

import runpy
from dataclasses import astuple
from math import fsum

import pytest
from click.testing import CliRunner

import ghmm
import tiny
from ghmm.cli import main
from plugin_helpers import EXAMPLES, plugin

Trigrams = runpy.run_path(str(EXAMPLES / "plugin_rescorer.py"))["Trigrams"]
CORPUS = ["a letter came form the island"] * 20
TEXT, ODD = "A leter came form the island.", "A letter came form the island."


def rescoring(factory=Trigrams, weight=3.0, **settings):
    corrector = ghmm.Corrector(tiny.model(), [plugin("rescorer", {"trigrams": factory})])
    return corrector.with_rescorer("trigrams", **settings).with_weights({"rescorer:trigrams": weight})


def test_explain_agrees_with_suggest_and_shows_the_rescorer():
    corrector = rescoring(corpus=CORPUS)
    assert (tiny.corrector().correct(TEXT), corrector.correct(TEXT)) == (ODD.replace("form", "from"), ODD)
    for text in [TEXT, *tiny.CORRECTIONS, ""]:
        explanation = corrector.explain(text)
        readings = [found for found in (explanation.winner, explanation.runner_up) if found]
        assert [astuple(found)[:-1] for found in readings] == list(map(astuple, corrector.suggest(text, 2)))
        assert [fsum(found.shares.values()) for found in readings] == pytest.approx(
            [r.score for r in readings], abs=1e-4
        )
    explanation = corrector.explain(TEXT, versus=ODD.replace("form", "from"))
    assert explanation.winner.shares["rescorer:trigrams"] == pytest.approx(3 * Trigrams(CORPUS).log_probs([ODD])[0])
    assert "most against it: rescorer:trigrams" in explanation.versus.reason
    assert "the second pass" in str(explanation) and "under the trigrams of your corpus" in str(explanation)


def test_a_reading_beyond_the_k_best_is_scored_as_suggest_scores_it():
    corrector = rescoring(type("Two", (Trigrams,), {"k": 2}), corpus=CORPUS)
    last = corrector.suggest(TEXT, 3)[2]
    versus = corrector.explain(TEXT, versus=last.text).versus
    assert versus.stage == "outscored" and "only the best 2" in versus.reason
    assert (versus.reading.score, fsum(versus.reading.shares.values())) == pytest.approx((last.score,) * 2, abs=1e-4)


def test_a_text_that_is_rescored_in_pieces_is_refused():
    with pytest.raises(ghmm.GhmmError, match="give one sentence"):
        rescoring().explain("The gate. " * 100)


def test_a_saved_rescorer_works_in_the_command(tmp_path):
    rescoring(corpus=CORPUS).save(tmp_path / "model.ghmm")
    options = ["--plugin", str(EXAMPLES / "plugin_rescorer.py"), "--model", str(tmp_path / "model.ghmm")]
    assert CliRunner().invoke(main, ["correct", TEXT, *options]).stdout == f"{ODD}\n"
    assert "rescorer:trigrams" in CliRunner().invoke(main, ["explain", TEXT, *options]).stdout
