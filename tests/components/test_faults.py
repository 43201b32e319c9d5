import itertools
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import ghmm
import ghmm_errors
import tiny
from ghmm.toolkit import Candidates, Component, LateFactory, Rows
from plugin_helpers import Swaps, SwapsPlugin, component, plugin, using

TEXT = "The frery leaves the harbuor"


def boom(*_):
    raise RuntimeError("out of\ncheese")


def nothing(*_):
    return ()


def proposing(*arguments):
    return {"propose": lambda batch: [Candidates(*arguments)]}


@pytest.mark.parametrize(
    ("kind", "members", "cause"),
    [
        ("error model", {}, "neither `log_prob"),
        ("error model", {"__init__": boom}, "RuntimeError: out of cheese"),
        ("error model", {"bind": boom}, "out of cheese"),
        ("error model", {"log_prob": boom}, "out of cheese"),
        ("error model", {"log_prob": lambda typed: 0}, "takes 1 positional argument"),
        ("error model", {"log_prob": lambda *_: None}, "NoneType"),
        ("error model", {"log_prob": lambda *_: math.nan}, "gave NaN for '"),
        ("error model", {"log_prob": lambda *_: math.inf}, r"gave \+inf"),
        ("error model", {"log_probs": lambda *_: [0]}, r"shape \(1,\)"),
        ("error model", {"log_prob": lambda *_: 0, "candidates": boom}, "out of cheese"),
        ("error model", {"log_prob": lambda *_: 0, "weights": {"error": 9}}, "known: error.by:thing"),
        ("generator", {}, "neither `candidates"),
        ("generator", {"candidates": lambda _: "ferry"}, "iterable of strings"),
        ("generator", {"candidates": lambda _: None}, "iterable of strings"),
        ("generator", {"candidates": lambda _: [1]}, "non-string"),
        ("generator", {"candidates": lambda _: itertools.repeat("a")}, "over 1,000,000"),
        ("generator", {"candidates": nothing, "span": 0}, "`span` must be"),
        ("generator", {"candidates": lambda _: ["a b c"], "span": 2}, "2 tokens into 3 words"),
        ("generator", {"propose": lambda _: None}, "not iterable"),
        ("generator", proposing(tiny.ints([99]), 1, Rows.of([[1]])), "index 99"),
        ("generator", proposing(tiny.ints([0]), 1, Rows.of([[10**6]])), "index 1000000"),
        ("generator", proposing(tiny.ints([0, 1]), 1, Rows.of([[1]])), "Error"),
        ("generator", proposing([0], 1, Rows.of([[1]])), "Error"),
        ("feature", {}, "none of `emission`"),
        ("feature", {"emission": boom}, "out of cheese"),
        ("feature", {"emission": boom, "transition": boom}, "both `emission` and `transition`"),
        ("feature", {"emission": lambda _: math.nan}, "NaN"),
        ("feature", {"emission": lambda _: None}, "TypeError"),
        ("feature", {"emission": lambda _: (1, 2)}, "shape"),
        ("feature", {"emissions": lambda states: np.zeros(len(states) + 1)}, "shape"),
        ("feature", {"transition": lambda *_: math.inf}, "infinite"),
        ("feature", {"emission": boom, "names": None}, "`names`"),
        ("feature", {"emission": boom, "names": {"a", "b"}}, "`names`"),
        ("feature", {"emission": boom, "names": property(boom)}, "out of cheese"),
        ("feature", {"emission": boom, "names": ["change"]}, "named twice"),
        ("feature", {"emission": boom, "weights": [1]}, "`weights`"),
        ("feature", {"emission": boom, "weights": {"thing": math.nan}}, "weight nan"),
        ("feature", {"emission": boom, "weights": {"thnig": 1}}, "known: thing"),
    ],
)
def test_a_faulty_component_is_named_once(kind, members, cause):
    with pytest.raises(ghmm.GhmmError, match=cause) as caught:
        using(kind, component(**members)).correct(TEXT)
    assert str(caught.value).count(f"{kind} 'thing' of plugin 'acme'") == 1
    assert "feature 'errors'" not in str(caught.value)


def test_a_nan_in_tuning_is_laid_at_the_feature_not_the_learner():
    with pytest.raises(ghmm.GhmmError, match=r"^feature 'thing' of plugin 'acme' gave NaN"):
        using("feature", component(transition=lambda *_: math.nan)).tune([(TEXT, TEXT)])


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({}, "neither"),
        ({"update": boom}, "out of cheese"),
        ({"update": lambda weights, *_: weights.update(change=math.nan)}, "NaN"),
        ({"learn": lambda training: [training.start[1:]]}, "shape"),
    ],
)
def test_a_faulty_learner_is_named(members, cause):
    corrector = ghmm.Corrector(tiny.model(), [plugin("learner", {"thing": component(**members)})])
    with pytest.raises(ghmm.GhmmError, match=f"learner 'thing' of plugin 'acme'.*{cause}"):
        corrector.tune([(TEXT, TEXT)], "thing")


@pytest.mark.parametrize(
    ("hooks", "cause"),
    [
        ({"ghmm_error_models": ghmm.hookimpl(lambda extra: {})}, "extra"),
        ({"ghmm_error_model": ghmm.hookimpl(lambda: {})}, "unknown hook 'ghmm_error_model'"),
        ({"ghmm_error_models": lambda: {"a": Swaps}}, "lacks @ghmm.hookimpl"),
        ({"ghmm_error_models": ghmm.hookimpl(lambda: boom())}, "out of cheese"),
        ({"ghmm_error_models": ghmm.hookimpl(lambda: [Swaps])}, "must return a mapping"),
        ({"ghmm_error_models": ghmm.hookimpl(lambda: {"a": Swaps()})}, "not an instance"),
        ({"ghmm_error_models": ghmm.hookimpl(lambda: {"a@b": Swaps})}, "a name is text without"),
        ({}, "registers nothing"),
    ],
)
def test_a_faulty_hook_is_refused_at_once(hooks, cause):
    with pytest.raises(ghmm.GhmmError, match=f"plugin 'Acme'.*{cause}"):
        ghmm.Corrector(tiny.model(), [type("Acme", (SimpleNamespace,), {})(**hooks)])


def test_a_duplicate_name_names_both_plugins():
    with pytest.raises(ghmm.GhmmError, match="'keyboard' is registered by both 'acme' and 'ghmm_errors'"):
        ghmm.Corrector(tiny.model(), [plugin("error model", {"keyboard": Swaps})])
    with pytest.raises(ghmm.GhmmError, match="'swaps' is registered by both 'acme' and 'SwapsPlugin'"):
        ghmm.Corrector(tiny.model(), [SwapsPlugin(), plugin("error model", {"swaps": component()})])


def test_a_plugin_given_twice_or_also_installed_is_no_duplicate():
    corrector = ghmm.Corrector(tiny.model(), [SwapsPlugin(), SwapsPlugin(), ghmm_errors])
    assert corrector.with_error_model("swaps").correct("the zzyzx") == "the harbour"


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(ghmm.GhmmError, match=r"unknown error model 'ocx'; known: .*keyboard, learned"):
        tiny.corrector().with_error_model("ocx")


def test_a_model_names_the_plugin_that_it_lacks(tmp_path):
    using("error model", Swaps).save(tmp_path / "m")
    with pytest.raises(ghmm.GhmmError, match="needs error model 'thing' of plugin 'acme'"):
        ghmm.load(tmp_path / "m")
    renamed = ghmm.load(tmp_path / "m", [plugin("error model", {"thing": Swaps}, "renamed")])
    assert renamed.correct("the zzyzx") == "the harbour"


def test_an_installed_namesake_does_not_stand_in_silently():
    with pytest.warns(UserWarning, match="plugin 'gone', which is missing; using that of 'ghmm_errors'"):
        ghmm.Corrector(replace(tiny.model(), error_models=(Component("keyboard", {}, "gone"),)))


def test_a_component_listed_twice_is_refused():
    with pytest.raises(ghmm.GhmmError, match="lists error model 'keyboard' 1000 times"):
        ghmm.Corrector(replace(tiny.model(), error_models=(Component("keyboard"),) * 1000))


def test_a_late_factory_is_imported_only_when_it_is_used():
    class Acme:
        @ghmm.hookimpl
        def ghmm_error_models(self):
            return {"keys": LateFactory("ghmm_errors.keyboard:Keyboard"), "lost": LateFactory("no_such_module:Errors")}

    corrector = ghmm.load("en", plugins=[Acme()])
    assert "error.by:keys" in corrector.with_error_model("keys", layout="azerty").weights
    with pytest.raises(ghmm.GhmmError, match=r"error model 'lost' of plugin 'Acme'.*no_such_module"):
        corrector.with_error_model("lost")
