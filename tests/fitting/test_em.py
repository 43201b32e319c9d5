import random
import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import ghmm
from ghmm.fitting.adapting import _sample
from ghmm.toolkit import Component, EditRules, Rule, TextSample
from ghmm_learners.channel import Lattices, single_edits
from ghmm_learners.edit_prior import EditPrior
from ghmm_learners.em import Em

KINDS = ["green", "orange", "large", "light", "strong", "elegant", "vintage", "golden", "bright", "long"]
UNSEEN = ["big", "bag", "gym", "dog", "egg", "leg", "rug", "mug", "gas", "gift", "page", "game", "ring", "flag"]


@pytest.fixture(scope="module")
def clean(phrases):
    return [f"{kind} {thing} {part}" for kind in KINDS for thing, part in phrases[:20]]


@pytest.fixture(scope="module")
def slipped(clean):
    return [text.replace("g", "q", 1) for text in clean]


def odds_of_fixing(corrector, pairs):
    return np.mean([sum(s.probability for s in corrector.suggest(typed) if s.text == meant) for typed, meant in pairs])


@pytest.mark.parametrize("prior", [0.01, 2000])
def test_the_likelihood_never_falls(plain, slipped, prior):
    sample = TextSample(plain._engine, [*slipped, "teh cat", "a pau nch", "cora lreef", "feelingsick", "form me"])
    lattices = Lattices(sample.lattices())
    start = EditPrior(sample, lattices).probabilities
    assert lattices.sum_over_alternatives(start) == pytest.approx(1)
    heights = [height for height, _ in Em(epochs=15, prior=prior).iterate(lattices, start)]
    assert all(later >= earlier - 1e-7 for earlier, later in pairwise(heights))
    assert heights[-1] > heights[0] + 10


def test_expected_counts_are_the_slope_of_the_likelihood(plain):
    lattices = Lattices(TextSample(plain._engine, ["teh cat", "a pau nch", "feelingsick"]).lattices())
    logs, direction = np.random.default_rng(0).uniform(-1, 0, (2, len(lattices.events)))
    ahead, behind = (lattices.expect(np.exp(logs + step * direction))[0] for step in (1e-5, -1e-5))
    assert (ahead - behind) / 2e-5 == pytest.approx(lattices.event_counts(lattices.expect(np.exp(logs))[1]) @ direction)


@pytest.mark.parametrize(
    ("typed", "intended", "wanted"),
    [
        ("teh", "the", [("he", "eh")]),
        ("qod", "good", [("g", "q"), ("o", "")]),
        ("catt", "cat", [("", "t")]),
        ("a", "a", []),
    ],
)
def test_single_edits(typed, intended, wanted):
    assert single_edits(typed, intended) == tuple(Rule(*slip) for slip in wanted)


@pytest.mark.parametrize("error_models", [{"learned", "keyboard"}, {"keyboard"}])
def test_a_planted_slip_is_fixed_more_often_in_other_words(plain, slipped, tmp_path, error_models):
    kept = tuple(component for component in plain.model.error_models if component.name in error_models)
    start = ghmm.Corrector(replace(plain.model, error_models=kept))
    start.adapt(slipped).save(tmp_path / "adapted")
    held_out = [(f"a {word}".replace("g", "q"), f"a {word}") for word in UNSEEN]
    before, after = (ghmm.evaluate(c, held_out).accuracy for c in (start, ghmm.load(tmp_path / "adapted")))
    assert after > before + 0.1


def test_a_slip_of_several_letters_is_learned_unless_that_is_turned_off(plain):
    words = "summer family number market member moment woman simple animal common problem system small time room"
    texts = [f"the {word.replace('m', 'rn', 1)} {noun}" for word in words.split() for noun in ("here", "there")]
    adapted = plain.adapt(texts)
    assert ("m", "rn") in [slip[:2] for slip in adapted.slips]
    held_out = [("a rnarnrnal", "a mammal"), ("the rnaxirnurn", "the maximum")]
    assert odds_of_fixing(adapted, held_out) > odds_of_fixing(plain, held_out) + 0.5
    assert not plain.adapt(texts, slips=False).slips


def test_a_slip_that_no_longer_occurs_is_lowered_again(plain, clean, slipped):
    def log_prob(corrector):
        return np.log(TextSample(corrector._engine, ["a"]).error_probabilities(["qarden"], ["garden"])[0])

    raised = plain.adapt(slipped, slips=False)
    chance = random.Random(0)
    places = ((text, chance.randrange(len(text))) for text in clean * 5)
    lowered = raised.adapt((text[:place] + text[place + 1 :] for text, place in places), slips=False)
    assert log_prob(raised) > log_prob(plain) + 2
    assert log_prob(raised) > log_prob(lowered) + 0.5


def test_missing_spaces_raise_the_rate_of_splits(plain, clean):
    timid = plain.with_weights({"change@split": -5})
    adapted = timid.adapt("".join(text.rsplit(" ", 1)) for text in clean)
    held_out = [("redchair", "red chair"), ("oaksofa", "oak sofa"), ("teapot lid", "tea pot lid")]
    assert adapted.weights["change@split"] > -4
    assert odds_of_fixing(adapted, held_out) > odds_of_fixing(timid, held_out)


@pytest.mark.parametrize("name", ["", "qarden"])
def test_neither_clean_text_nor_one_recurring_name_teaches_a_slip(plain, clean, name):
    def rules(corrector):
        return EditRules(**next(c.settings for c in corrector.model.error_models if c.name == "learned")).rules

    adapted = plain.adapt(f"{name} {text}" for text in clean)
    assert rules(adapted) == rules(plain)
    assert not adapted.slips
    assert name or adapted.weights == plain.weights


@pytest.mark.parametrize("texts", [["?!"], ["a"], ["teh"], ["12 34", ""], ["teh cat. " * 3000]])
def test_odd_texts_do_no_harm(plain, texts):
    assert plain.adapt(texts).correct("the quivk fox") == "the quick fox"


@pytest.mark.filterwarnings("error")
def test_texts_whose_candidates_change_only_spaces_are_taken(plain):
    splitter = replace(plain.model, generators=(Component("split"),), error_models=(Component("keyboard"),))
    assert ghmm.Corrector(splitter).adapt(["theferry"]).correct("theferry") == "the ferry"


def test_a_long_stream_is_sampled_in_bounded_memory_whatever_its_order():
    tracemalloc.start()
    sample = _sample((f"query {number}" for number in range(30_000)), 1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200_000
    assert 900 < sum(map(len, sample)) <= 1000
    shuffled = [f"query {number}" for number in random.Random(0).sample(range(30_000), 30_000)]
    assert _sample(shuffled * 2, 1000) == sample


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"texts": ["", " "]}, "no text"),
        ({"texts": [("teh", "the")]}, "must be a str"),
        ({"learner": "crf"}, "`tune` takes pairs"),
        ({"prior": -1}, "prior must be"),
    ],
)
def test_bad_arguments_are_named(plain, arguments, fault):
    with pytest.raises(ghmm.GhmmError, match=fault):
        plain.adapt(**{"texts": ["teh cat"], **arguments})
