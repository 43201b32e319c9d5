"""`explain(text, versus=...)` names the stage that lost a reading."""

import json
from dataclasses import astuple, replace
from math import fsum

import pytest
from click.testing import CliRunner

import ghmm
import tiny
from ghmm.cli import main
from ghmm.toolkit import Candidates, Rows, Status, Tables
from plugin_helpers import component, using

TEXT = "The frery leaves asap."
EXPANDED = "The ferry leaves at the window."


def expanding(weight):
    expand = component(candidates=lambda typed: ["at the window"] * (typed == "asap"), weights={"from:thing": weight})
    return using("generator", expand)


def outcome(corrector, text, reading):
    versus = corrector.explain(text, versus=reading).versus
    return versus.stage, [(text[o.start : o.end], o.wanted, o.stage) for o in versus.obstacles]


@pytest.mark.parametrize("typo_rate", [None, "auto"])
def test_every_suggestion_is_found_with_its_own_score(typo_rate):
    corrector = tiny.corrector().with_typo_rate(typo_rate)
    deep = 0
    for text in [*tiny.CORRECTIONS, *(tiny.mistyped(seed, 0.1) for seed in range(12)), "A <b>leter</b>.\nTeh gate's"]:
        for rank, suggestion in enumerate(corrector.suggest(text, 6)):
            versus = corrector.explain(text, versus=suggestion.text).versus
            assert (versus.stage, versus.obstacles) == ("outscored" if rank else "won", ())
            assert versus.reading.text == suggestion.text
            assert astuple(versus.reading)[1:3] == pytest.approx((suggestion.score, suggestion.probability))
            assert fsum(versus.reading.shares.values()) == pytest.approx(suggestion.score, abs=1e-4)
            deep += rank > 1
    assert deep > 10


def test_case_and_punctuation_are_ignored():
    assert outcome(tiny.corrector(), "The frery leaves.", "the ferry, leaves") == ("won", [])


def test_a_pruned_reading_has_the_score_that_it_would_have_had():
    corrector = expanding(-40.0)
    explanation = corrector.explain(TEXT, versus=EXPANDED)
    assert outcome(corrector, TEXT, EXPANDED) == ("pruned", [("asap", "at the window", "pruned")])
    assert "'thing'" in explanation.versus.obstacles[0].reason and "beam" in explanation.versus.obstacles[0].reason
    assert "most against it: from:thing (40.0)" in explanation.versus.reason
    assert explanation.versus.reading.probability == 0
    winner = expanding(60.0).explain(TEXT).winner
    assert winner.text == EXPANDED
    assert explanation.versus.reading.score == pytest.approx(winner.score - 100, abs=1e-3)


def test_a_change_pruned_for_width_says_so():
    three = using("generator", component(candidates=lambda typed: ["gate", "boat", "noon"] * (typed == "zq")))
    narrow = ghmm.Corrector(
        replace(three.model, width=1, beam=1e3), [*ghmm.corrector.engine_of(three).registry.plugins]
    )
    reasons = [narrow.explain("zq", versus=word).versus.obstacles for word in ("gate", "boat", "noon")]
    assert sum("other changes of this token" in obstacle.reason for some in reasons for obstacle in some) >= 2


@pytest.mark.parametrize(
    ("text", "reading", "obstacle", "cause"),
    [
        (TEXT, EXPANDED, ("asap", "at the window", "never proposed"), "No generator"),
        ("the gate", "the qqzx", ("gate", "qqzx", "never proposed"), "not a known word"),
        ("the keeper's gate", "the brother's gate", ("keeper", "brother", "never proposed"), "No generator"),
        ("the cold pond gate", "the harbour gate", None, "No generator"),
        ("gate 101", "gate noon", ("101", "noon", "protected"), "Numbers"),
        ("light, house", "lighthouse", ("light, house", "lighthouse", "protected"), "punctuation"),
        ("the frerry", "the ferry", ("frerry", "ferry", "protected"), "pinned"),
    ],
)
def test_a_change_that_is_missing(text, reading, obstacle, cause):
    model = tiny.corrector().with_words(["frerry"]).model
    corrector = ghmm.Corrector(
        replace(model, tables=replace(model.tables, lexicon=replace(model.tables.lexicon, clitic="'s")))
    )
    stage, (found,) = outcome(corrector, text, reading)
    versus = corrector.explain(text, versus=reading).versus
    assert found == (obstacle or found) and stage == found[2]
    assert cause in versus.obstacles[0].reason and cause in str(corrector.explain(text, versus=reading))
    assert (versus.reading and versus.reading.text) == (reading if stage == "never proposed" else None)


def test_a_barred_word_and_the_earliest_of_several_stages():
    lexicon = tiny.lexicon_of({"cold": -3, "bold": -3, "gate": -3}, {"bold": Status.KNOWN | Status.BARRED})
    corrector = ghmm.Corrector(ghmm.toolkit.Model(Tables(lexicon, {})))
    stage, obstacles = outcome(corrector, "gate gate cold", "cold gate bold")
    assert (stage, [found[2] for found in obstacles]) == ("barred", ["never proposed", "barred"])


def test_a_candidate_over_its_generator_s_budget():
    def propose(batch):
        words = batch.tables.lexicon.ids(["noon"])
        yield Candidates(tiny.ints([0]), 1, Rows.singles(words), 1e3)

    (obstacle,) = using("generator", component(propose=propose)).explain("gate", versus="noon").versus.obstacles
    assert obstacle.stage == "never proposed" and "found by 'thing'" in obstacle.reason


@pytest.mark.parametrize(("text", "reading"), [("", "gate"), ("The gate. A boat.", "noon"), ("gate", ""), ("gate", 3)])
def test_a_reading_of_another_text_is_refused(text, reading):
    with pytest.raises(ghmm.GhmmError, match=r"too far|must be a str"):
        tiny.corrector().explain(text, versus=reading)


def test_the_command(tmp_path):
    tiny.corrector().save(tmp_path / "tiny.ghmm")
    arguments = ["explain", TEXT, "--versus", EXPANDED, "--model", str(tmp_path / "tiny.ghmm")]
    assert "asap -> at the window: never proposed." in CliRunner().invoke(main, arguments).stdout
    record = json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)["versus"]
    assert (record["stage"], record["obstacles"][0]["typed"]) == ("never proposed", "asap")
