import importlib.util
import itertools
import math
import random
import runpy
from dataclasses import replace
from importlib.metadata import distribution

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.testing import check_error_model, check_feature, check_generator, check_learner, check_plugin, check_rescorer
from plugin_helpers import EXAMPLES, Swaps, component, plugin


@pytest.mark.parametrize("point", distribution("ghmm").entry_points.select(group="ghmm"), ids=lambda point: point.name)
def test_the_built_in_plugins_pass(point, monkeypatch):
    if point.name == "ghmm_masked_lm":
        pytest.skip("tests/plugins/masked_lm checks it, with a smaller model than its default")
    monkeypatch.setattr("ghmm_languages.CODES", ())  # building every language's model takes a quarter of an hour
    assert check_plugin(point.load(), texts=tiny.CORRECTIONS, corrector=tiny.corrector()) is None


@pytest.mark.parametrize("path", [*sorted(EXAMPLES.glob("plugin_*.py")), EXAMPLES / "ocr-plugin" / "ghmm_ocr.py"])
def test_the_examples_pass(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    assert check_plugin(module, texts=["the warrn bread", "the rbuorah"], corrector=tiny.corrector()) is None


@pytest.mark.parametrize(
    ("check", "example", "factory", "name"),
    [
        (check_generator, "plugin_generator.py", "Anagrams", "anagrams"),
        (check_feature, "plugin_features.py", "Guarded", "guarded"),
        (check_feature, "plugin_features.py", "Favoured", "favoured"),
        (check_learner, "plugin_learner.py", "PassiveAggressive", "passive-aggressive"),
        (check_rescorer, "plugin_rescorer.py", "Trigrams", "trigrams"),
    ],
)
def test_the_examples_pass_one_by_one_with_or_without_their_name(check, example, factory, name):
    found = runpy.run_path(str(EXAMPLES / example))[factory]
    texts = {} if check is check_learner else {"texts": ["the rbuorah", "in the frm"]}
    assert check(found, corrector=tiny.corrector(), **texts) is None
    assert check(found, name=name, corrector=tiny.corrector(), **texts) is None


@pytest.mark.parametrize("weight", ["error.by:swaps", "from:errors.swaps@split"])
def test_starting_weights_give_the_name_and_must_match_one_that_is_given(weight):
    trusted = type("Trusted", (Swaps,), {"weights": {weight: 5.0}})
    assert check_error_model(trusted, corrector=tiny.corrector()) is None
    with pytest.raises(ghmm.GhmmError, match=f"unknown weight '{weight}'"):
        check_error_model(trusted, name="other", corrector=tiny.corrector())


def test_a_plain_function_is_a_rescorer_and_a_plugin_s_components_take_settings():
    def lengths(texts, scale):
        return [-scale * len(text) for text in texts]

    assert check_rescorer(lengths, {"scale": 2}, corrector=tiny.corrector()) is None
    scaled = plugin("rescorer", {"thing": lengths})
    assert check_plugin(scaled, settings={"thing": {"scale": 2}}, corrector=tiny.corrector()) is None


def test_settings_and_the_default_corrector():
    assert check_error_model(Swaps, {"meant": {"qq": "door"}}, texts=["the qq"]) is None


class Counting:
    def __init__(self):
        self.calls = itertools.count()

    def emission(self, state):
        return next(self.calls)


def backwards(weights, wanted, got):
    for name in wanted:
        weights[name] -= 0.01 * (wanted[name] - got[name])


def unseeded(sample):
    return replace(sample.model, weights={"change": random.random()})


TWO_MINDS = component(
    log_probs=lambda texts: map(len, texts), rescore=lambda readings: [range(len(some)) for some in readings]
)
SHARED = component(bind=lambda _: None, log_prob=lambda *_: -1)()


@pytest.mark.parametrize(
    ("check", "factory", "cause"),
    [
        (check_error_model, Swaps(), "not an instance"),
        (check_error_model, lambda: SHARED, "new instance"),
        (check_error_model, component(log_prob=lambda *_: 0.5), "0 or less"),
        (check_error_model, component(log_prob=lambda *_: -random.random()), "depends on chance"),
        (check_error_model, component(log_prob=lambda *_: -1, log_probs=lambda a, _: [-2] * len(a)), "another from"),
        (check_error_model, component(log_prob=lambda *_: -math.inf, candidates=lambda _: ["noon"]), "explains none"),
        (check_error_model, component(log_prob=lambda *_: -1, fit=lambda *_: None), "from `fit`"),
        (check_error_model, component(log_prob=lambda *_: -1, fit=lambda *_: {"a": {1}}), "cannot be saved"),
        (check_generator, component(candidates=lambda typed: [typed[1]]), "IndexError"),
        (check_generator, component(candidates=lambda _: ["noon"], propose=lambda _: []), "another from `propose`"),
        (check_feature, Counting, "earlier calls"),
        (check_feature, component(emissions=lambda states: states.starts), "rest of the batch"),
        (check_feature, component(transition=lambda *_: 1, transitions=lambda e: np.zeros(len(e))), "another from"),
        (check_rescorer, lambda texts: [random.random() for _ in texts], "depends on chance"),
        (check_rescorer, lambda texts: [len(text) * len(texts) for text in texts], "rest of the batch"),
        (check_rescorer, lambda texts: [-1.0] * len(texts), "all readings of a text the same"),
        (check_rescorer, lambda texts: [0.0], "gave 1 numbers"),
        (check_rescorer, TWO_MINDS, "another from `rescore`"),
        (check_learner, component(update=backwards), "no nearer"),
        (check_learner, component(learn=lambda training: []), "no nearer"),
        (check_learner, component(learn=lambda training: [training.start * random.random()]), "something else"),
        (check_learner, component(adapt=unseeded), "something else"),
        (check_learner, component(adapt=lambda _: None), "not a Model"),
        (check_plugin, plugin("model", {"thing": dict}), "not a Model"),
        (check_plugin, plugin("feature", {"shape": Counting}), "registered by both"),
        (check_plugin, plugin("feature", {"thing": Counting}), "'thing' of plugin 'acme' depends on"),
    ],
)
def test_each_check_can_fail(check, factory, cause):
    with pytest.raises(ghmm.GhmmError, match=cause):
        check(factory, corrector=tiny.corrector())
