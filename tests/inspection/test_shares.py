import json
from dataclasses import astuple
from math import fsum

import pytest
from click.testing import CliRunner

import ghmm
import tiny
from ghmm.cli import main
from ghmm.corrector import engine_of
from ghmm.inspection.explanation import Explanation, Reading
from ghmm.inspection.share_table import feature_name
from plugin_helpers import component, using

TEXTS = [*tiny.CORRECTIONS, *map(tiny.mistyped, range(10)), "", "...", "The frery.\nA leter. привет $x$ a\0b \ud800"]


def reading(text, shares):
    return Reading(text, fsum(shares.values()), 0.5, (), (), shares)


def rows(table, block=2):
    return [line.rsplit(maxsplit=3) for line in table.split("\n\n")[block].splitlines()[1:]]


@pytest.mark.parametrize("model", ["tiny", "en", "en-query"])
def test_the_shares_of_the_two_best_suggestions_add_up_to_their_scores(model):
    corrector = tiny.corrector() if model == "tiny" else ghmm.load(model)
    for text in TEXTS:
        explanation = corrector.explain(text)
        readings = [found for found in (explanation.winner, explanation.runner_up) if found]
        assert [astuple(found)[:-1] for found in readings] == list(map(astuple, corrector.suggest(text, 2)))
        for found in readings:
            assert fsum(found.shares.values()) == pytest.approx(found.score, abs=1e-4)


def test_a_share_is_the_value_times_the_weights_for_its_kind():
    corrector = tiny.corrector().with_weights({"change": -1.0, "change@split": 0.25, "change@merge": 0.5})
    winner = corrector.explain("The keeper paintedthe light house yellow.").winner
    assert [edit.type for edit in winner.edits] == ["split", "merge"]
    assert winner.shares["change"] == -1.25


def test_the_table_joins_ramps_sorts_by_difference_and_sums_the_rest():
    winner = reading("a", {"big": 9, "size:-2..0": 1, "size:0..1e+06": 2, "from:x": 0, "small": 0.5, "unused": 0})
    runner_up = reading("b", {"big": 9, "size:-2..0": 1, "size:0..1e+06": 0, "from:x": 3, "small": 0, "unused": 0})
    explanation = Explanation("a", winner, runner_up)
    assert rows(explanation.table(2)) == [
        ["from:x", "0.00", "3.00", "-3.00"],
        ["size", "3.00", "1.00", "+2.00"],
        ["2 others", "9.50", "9.00", "+0.50"],
        ["score", "12.50", "13.00", "-0.50"],
    ]
    assert [row[0] for row in rows(explanation.table(None))] == ["from:x", "size", "small", "big", "score"]


def test_groups_come_first_and_features_are_described():
    winner, runner_up = reading("a", {"x:0..1": 1, "x:1..2": 2, "y": 4, "z": 1}), reading("b", {"y": 1, "z": 6})
    explanation = Explanation("a", winner, runner_up, groups={"x": "slip", "y": "slip"}, descriptions={"x": "how\nfar"})
    assert rows(str(explanation), block=1) == [
        ["slip", "7.00", "1.00", "+6.00"],
        ["other", "1.00", "6.00", "-5.00"],
        ["score", "8.00", "7.00", "+1.00"],
    ]
    assert r"+3.00  how\nfar" in str(explanation)


@pytest.mark.parametrize("model", ["en", "en-query"])
def test_every_bundled_feature_has_its_own_description_and_group(model):
    engine = engine_of(ghmm.load(model).with_typo_rate("auto"))
    features = (*engine.emission_features, *engine.parts.transitions)
    labelled = {name for feature in features for name in feature.descriptions if name in feature.groups}
    assert {feature_name(name) for feature in features for name in feature.names} - labelled == set()


def test_a_plugin_s_feature_goes_by_its_labels_or_its_docstring():
    members = {"emission": lambda state: 1, "weights": {"thing": 1.0}, "__doc__": "Counts words.\n\nMore."}
    plain = using("feature", component(**members)).explain("gate")
    assert (plain.descriptions["thing"], plain.groups["thing"]) == ("Counts words", "thing")
    own = using("feature", component(**members, descriptions={"thing": "one"}, groups={"thing": "size"})).explain(
        "gate"
    )
    assert (own.descriptions["thing"], own.groups["thing"]) == ("one", "size")


def test_the_table_shows_where_long_readings_part_and_escapes_controls():
    texts = ["word " * 100 + middle + " word" * 100 for middle in ("from\x1b[2J\n", "form")]
    first, second, *_ = str(Explanation("", *(reading(text, {"x": 1}) for text in texts))).splitlines()
    assert r"from\x1b[2J\n" in first and "form" in second
    assert len(first) < 120


def test_a_text_with_one_reading_has_no_runner_up():
    explanation = tiny.corrector().explain("")
    assert explanation.runner_up is None
    assert "no other reading" in str(explanation) and "difference" not in str(explanation)


def test_the_command_prints_the_table_or_json():
    text = "teh quivk fox \udcff"
    explanation = ghmm.load().explain(text)
    outputs = [CliRunner().invoke(main, ["explain", text, *more]).stdout for more in ([], ["--all"], ["--json"])]
    assert outputs[:2] == [f"{explanation}\n", f"{explanation.table(None)}\n"]
    record = json.loads(outputs[2])
    assert record["typed"] == text
    assert record["runner_up"]["shares"] == explanation.runner_up.shares


def test_the_command_refuses_a_text_past_the_limit():
    result = CliRunner().invoke(main, ["explain", "a " * 5001])
    assert (result.exit_code, result.stdout) == (1, "")
    assert "over the limit of 10,000" in result.stderr
