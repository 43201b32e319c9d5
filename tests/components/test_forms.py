import math

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.toolkit import Candidates, Rows
from plugin_helpers import Swaps, SwapsPlugin, component, using

TEXT = "The ferry leaves the zzyzx at noon."
FIXED = "The ferry leaves the harbour at noon."


def test_an_error_model_acts_at_once_and_only_when_switched_on():
    corrector = ghmm.Corrector(tiny.model(), [SwapsPlugin()])
    assert corrector.suggest(TEXT) == tiny.corrector().suggest(TEXT)
    assert corrector.correct(TEXT) != FIXED
    assert corrector.with_error_model("swaps").correct(TEXT) == FIXED


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("please cornrnent below", "please comment below"),
        ("many ppl think so", "many people think so"),
        ("the qzxv is open", "the door is open"),
        ("he was defiantly right", "he was definitely right"),
    ],
)
@pytest.mark.parametrize("model", ["en", "en-query"])
def test_the_bundled_weights_let_a_new_error_model_act(model, typed, meant):
    words = {one: other for one, other in zip(typed.split(), meant.split(), strict=True) if one != other}
    assert ghmm.load(model, [SwapsPlugin()]).with_error_model("swaps", meant=words).correct(typed) == meant


def test_an_error_model_that_explains_nothing_changes_nothing():
    idle = using("error model", component(log_prob=lambda typed, intended: -math.inf))
    for text in tiny.CORRECTIONS:
        assert idle.suggest(text) == tiny.corrector().suggest(text)


def test_the_batch_form_of_an_error_model_scores_as_the_plain_one():
    swaps = Swaps()
    batch = component(candidates=swaps.candidates, log_probs=lambda *sides: list(map(swaps.log_prob, *sides)))
    assert using("error model", batch).suggest(TEXT) == using("error model", Swaps).suggest(TEXT)


@pytest.mark.parametrize("asked", ["at noon", "atnoon"])
def test_a_plain_error_model_is_asked_with_and_without_spaces(asked):
    model = component(
        candidates=lambda typed: ["at noon"] * (typed == "qq"),
        log_prob=lambda *pair: 0 if pair == ("qq", asked) else -math.inf,
    )
    assert using("error model", model).correct("the harbour qq") == "the harbour at noon"


def test_only_a_generator_may_propose_words_outside_the_lexicon():
    members = {"candidates": lambda typed: {"Quay"} if typed == "zzyzx" else ()}
    generator = using("generator", component(**members, weights={"from:thing": 200}))
    errors = using("error model", component(**members, log_prob=lambda *_: 0, weights={"from:errors.thing": 200}))
    assert generator.correct("the zzyzx") == "the quay"
    assert errors.correct("the zzyzx") != "the quay"


def test_plain_and_batch_generators_read_runs_of_tokens_alike():
    def propose(batch):
        pairs = batch.select(2, 2)
        starts = pairs.starts[[letters == "qqzz" for letters in pairs.letters]]
        yield Candidates(starts, 2, Rows.singles(batch.vocabulary.ids(["noon"] * len(starts))))

    weights = {"from:thing@merge": 200}
    plain = using("generator", component(span=2, candidates=lambda t: ["noon"] * (t == "qq zz"), weights=weights))
    batch = using("generator", component(propose=propose, weights=weights))
    assert plain.correct("at qq zz, qq, zz").startswith("at noon, ")
    assert plain.suggest("at qq zz, qq, zz") == batch.suggest("at qq zz, qq, zz")


def best_score(corrector, text="The frery leaves"):
    best = corrector.suggest(text)[0]
    assert best.text == "The ferry leaves"
    return best.score


@pytest.mark.parametrize(
    ("members", "gain"),
    [
        ({"emission": lambda state: state.text == "ferry"}, 2),
        ({"emission": lambda state: 1}, 6),
        ({"emission": lambda state: 1, "changes_only": True}, 2),
        ({"emission": lambda state: (9, state.changed), "names": ["spare", "thing"]}, 2),
        ({"emissions": lambda states: [text == "ferry" for text in states.texts]}, 2),
        ({"transition": lambda history, state: (*history, state.text) == ("the", "ferry", "leaves")}, 2),
        ({"transition": lambda history, state: history == ("", "")}, 2),
        ({"transitions": lambda edges: np.array([t == "ferry" for t in edges.states.texts])[edges.entered]}, 2),
    ],
)
def test_a_feature_adds_its_value_times_its_weight(members, gain):
    before = best_score(tiny.corrector())
    assert best_score(using("feature", component(**members))) == pytest.approx(before)
    weighted = using("feature", component(**members, weights={"thing": 2}))
    assert best_score(weighted) == pytest.approx(before + gain)
    assert best_score(weighted.with_weights({"thing": 1})) == pytest.approx(before + gain / 2)


def test_bind_sees_the_words_that_a_user_adds():
    seen = []
    corrector = using("feature", component(bind=lambda t: seen.append("quay" in t.lexicon), emission=lambda _: 0))
    corrector.with_words(["quay"])
    assert (seen[0], seen[-1]) == (False, True)


@pytest.mark.parametrize("learner", ["perceptron", "crf"])
def test_tuning_learns_to_distrust_an_error_model(learner):
    corrector = using("error model", Swaps)
    tuned = corrector.tune([(TEXT, TEXT)] * 8, learner)
    assert tuned.weights["error.by:thing"] < corrector.weights["error.by:thing"]
