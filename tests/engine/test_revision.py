"""Rescorers that propose changes, and those that give features to changes."""

import math
from dataclasses import replace
from math import fsum

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.corrector import engine_of
from ghmm.fitting.rescorer_weights import fit_rescorer_weights
from ghmm.testing import check_rescorer
from ghmm.toolkit import SAFE_RULES
from plugin_helpers import plugin

TEXT, FIXED = "The keeper painted the GARDEN yellow.", "The keeper painted the WINDOW yellow."


class Proposes:
    """Proposes `new` for the words `old`."""

    def __init__(self, old="garden", new="window"):
        self.old, self.new = old, new

    def propose(self, drafts):
        starts = [draft.typed.lower().find(self.old) for draft in drafts]
        for draft, start in zip(drafts, starts, strict=True):
            draft.notes["start"] = start
        return [[(start, start + len(self.old), self.new)] if start >= 0 else [] for start in starts]


class OfReadings(Proposes):
    k, weight = 2, 1.0

    def log_probs(self, texts):
        return [100.0 * (self.new in text.lower() and self.old not in text.lower()) for text in texts]


class OfChanges(Proposes):
    names = ("wanted", "proposed")
    weights = {"wanted": 100.0}  # noqa: RUF012
    descriptions = {"wanted": "it is the wanted word"}  # noqa: RUF012

    def features(self, drafts):
        return [
            [
                [change.edit.start == draft.notes["start"] and change.words == (self.new,), change.is_proposed]
                for change in draft.changes
            ]
            for draft in drafts
        ]


def rescoring(factory, **settings):
    return ghmm.Corrector(tiny.model(), [plugin("rescorer", {"mine": factory})]).with_rescorer("mine", **settings)


both_forms = pytest.mark.parametrize("factory", [OfReadings, OfChanges])


@both_forms
def test_a_proposal_can_win_and_takes_the_case_of_what_was_typed(factory):
    assert FIXED not in [reading.text for reading in tiny.corrector().suggest(TEXT, 50)]
    corrector = rescoring(factory)
    assert corrector.correct(TEXT) == corrector.suggest(TEXT)[0].text == FIXED
    assert corrector.with_weights({"rescorer:mine": 0}).correct(TEXT) == TEXT
    assert corrector.correct_document(f"{TEXT}\n\n    garden\n", "markdown").endswith("\n\n    garden\n")
    check_rescorer(factory, texts=[TEXT], corrector=tiny.corrector())


@both_forms
def test_explain_shows_a_proposal_with_the_error_models_share(factory):
    corrector = rescoring(factory)
    explanation = corrector.explain(TEXT)
    winner = explanation.winner
    assert (winner.text, winner.score) == (FIXED, pytest.approx(corrector.suggest(TEXT)[0].score))
    assert fsum(winner.shares.values()) == pytest.approx(winner.score, abs=1e-4)
    assert winner.shares["error"] < -5 and "the second pass" in str(explanation)
    assert set(winner.shares) <= set(corrector.weights)

    lost = corrector.with_weights({"rescorer:mine": 0.01}).explain(TEXT, versus=FIXED).versus
    assert (lost.stage, lost.obstacles) == ("outscored", ())
    other = corrector.explain(TEXT, versus=FIXED.replace("keeper", "brother")).versus
    assert [(obstacle.typed, obstacle.stage) for obstacle in other.obstacles] == [("keeper", "never proposed")]
    assert fsum(other.reading.shares.values()) == pytest.approx(other.reading.score, abs=1e-4)


@both_forms
def test_bars_and_added_words_hold(factory):
    assert rescoring(factory).without_words(["window"]).correct(TEXT) == TEXT
    assert rescoring(factory).with_words(["garden"]).correct(TEXT) == TEXT


@both_forms
def test_guarantees_hold(factory):
    corrector = rescoring(factory, old="garden gate", new="garden").with_weights({"rescorer:mine": 9})
    assert corrector.correct("the garden gate") == "the garden"
    guarded = replace(corrector.model, text_rules=SAFE_RULES)
    assert (
        ghmm.Corrector(guarded, [plugin("rescorer", {"mine": factory})]).correct("the garden gate") == "the garden gate"
    )


@both_forms
@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        ("See http://garden.example now", "garden", "window"),
        ("the garden gate", "gard", "window"),
        ("the garden, gate", "garden, gate", "window"),
        ("the garden gate", "garden", ""),
        ("the garden gate", "garden", "garden"),
        ("the garden gate", "the garden gate", "a window"),
        ("the garden gate", "garden", "w" * 1000),
    ],
)
def test_what_no_generator_could_propose_is_dropped(factory, text, old, new):
    assert rescoring(factory, old=old, new=new).correct(text) == text


def test_features_change_scores_and_confidences_exactly():
    text = "A letter came form the iland."
    before = tiny.corrector().suggest(text, 100)
    after = rescoring(OfChanges, old="form", new="from").with_weights({"mine.wanted": -3.0}).suggest(text, 100)
    scores = {reading.text: reading.score - 3.0 * (" from " in reading.text) for reading in before}
    assert {reading.text: reading.score for reading in after} == pytest.approx(scores)
    for reading in after:
        assert reading.probability == pytest.approx(np.exp(reading.score) / np.exp(list(scores.values())).sum())
        for edit in reading.edits:
            assert edit.confidence == pytest.approx(sum(other.probability for other in after if edit in other.edits))


def test_a_draft_holds_the_first_pass_s_odds():
    seen = []

    class Watches(OfChanges):
        def features(self, drafts):
            seen.extend(drafts)
            return super().features(drafts)

    text = "A letter came form the island."
    rescoring(Watches, old="island", new="window").correct(text)
    scores = {reading.text: reading.score for reading in tiny.corrector().suggest(text, 100)}
    changes = {change.edit.replacement: change for change in seen[0].changes}
    assert changes["from"].log_odds == pytest.approx(scores[text.replace("form", "from")] - scores[text], abs=1e-3)
    assert [(changes[word].is_best, changes[word].is_proposed) for word in ("from", "window")] == [(1, 0), (0, 1)]
    assert [token.key for token in seen[0].tokens] == text.lower().strip(".").split()


def test_both_forms_work_together_and_on_long_texts():
    plugins = [plugin("rescorer", {"readings": OfReadings, "changes": OfChanges})]
    corrector = ghmm.Corrector(tiny.model(), plugins).with_rescorer("changes", old="keeper", new="brother")
    assert corrector.explain(TEXT + " The gate." * 100).winner.text.startswith("The brother")
    corrector = corrector.with_rescorer("readings")
    assert corrector.correct(TEXT) == corrector.explain(TEXT).winner.text == FIXED.replace("keeper", "brother")


@pytest.mark.parametrize(("answer", "start", "sign"), [(FIXED, 0.0, 1), (TEXT, 100.0, -1)])
def test_the_features_weights_follow_the_pairs(answer, start, sign):
    engine = engine_of(rescoring(OfChanges).with_weights({"mine.wanted": start}))
    fitted = fit_rescorer_weights(engine, [(TEXT, [answer])] * 50).weights
    assert sign * (fitted["mine.wanted"] - start) > 0.5 and fitted["rescorer:mine"] == 1


def test_tune_refits_them_and_a_file_keeps_them(tmp_path):
    corrector = rescoring(OfChanges).tune([(TEXT, TEXT), *tiny.CORRECTIONS.items()] * 5)
    assert corrector.weights["mine.wanted"] < 100
    assert corrector.with_weights({"mine.wanted": 7.0}).tune([(TEXT, TEXT)]).weights["mine.wanted"] < 8
    corrector.save(tmp_path / "model")
    assert ghmm.load(tmp_path / "model", [plugin("rescorer", {"mine": OfChanges})]).weights == corrector.weights


def test_opening_a_model_never_fetches(tmp_path):
    fetched = []
    plugins = [
        plugin("rescorer", {"mine": type("Fetches", (OfChanges,), {"fetch": lambda **given: fetched.append(given)})})
    ]
    ghmm.Corrector(tiny.model(), plugins).with_rescorer("mine", old="gate").save(tmp_path / "model")
    ghmm.load(tmp_path / "model", plugins).with_words(["zorvath"]).correct(TEXT)
    assert fetched == [{"old": "gate"}]


@pytest.mark.parametrize(
    ("members", "fault"),
    [
        ({"propose": lambda self, drafts: []}, "0 lists for 1 texts"),
        ({"propose": lambda self, drafts: [["window"]]}, "start, end, replacement"),
        ({"features": lambda self, drafts: [[[1.0]]]}, "gave shape"),
        ({"features": lambda self, drafts: [[[math.nan] * 2] * len(drafts[0].changes)]}, "NaN"),
        ({"names": ("twice", "twice")}, "distinct"),
        ({"weights": {"other": 1.0}}, "not in `names`"),
    ],
)
def test_a_fault_names_the_rescorer(members, fault):
    with pytest.raises(ghmm.GhmmError, match=f"rescorer 'mine' of plugin 'acme'.*{fault}"):
        rescoring(type("Faulty", (OfChanges,), members)).correct(TEXT)
