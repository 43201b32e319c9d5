import importlib.util
import itertools
import math
import random
from dataclasses import replace
from importlib.metadata import distribution

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.testing import check_error_model, check_feature, check_generator, check_learner, check_plugin
from plugin_helpers import EXAMPLES, Swaps, component, plugin


@pytest.mark.parametrize("point", distribution("ghmm").entry_points.select(group="ghmm"), ids=lambda point: point.name)
def test_the_built_in_plugins_pass(point):
    assert check_plugin(point.load(), texts=tiny.CORRECTIONS, corrector=tiny.corrector()) is None


@pytest.mark.parametrize("path", [*sorted(EXAMPLES.glob("plugin_*.py")), EXAMPLES / "ocr-plugin" / "ghmm_ocr.py"])
def test_the_examples_pass(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    assert check_plugin(module, texts=["the warrn bread", "the rbuorah"], corrector=tiny.corrector()) is None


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
