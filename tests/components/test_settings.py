import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.toolkit import Component, write_model
from plugin_helpers import Swaps, SwapsPlugin, using

TEXT = "The ferry leaves the qqq at noon."


def test_a_tuned_model_is_the_same_after_saving_and_after_pickling(tmp_path):
    corrector = ghmm.Corrector(tiny.model(), [SwapsPlugin()])
    corrector = corrector.with_error_model("swaps", meant={"qqq": "harbour"}, log_prob=np.float32(-1.1))
    corrector = corrector.tune(tiny.CORRECTIONS.items())
    corrector.save(tmp_path / "m")
    assert "harbour" in corrector.correct(TEXT)
    for twin in ghmm.load(tmp_path / "m", [SwapsPlugin()]), pickle.loads(pickle.dumps(corrector)):
        assert twin.suggest(TEXT) == corrector.suggest(TEXT)


def test_a_factory_gets_the_same_types_before_and_after_saving(tmp_path):
    seen = []

    def factory(**settings):
        seen.append((repr(settings), settings["array"].flags.writeable))
        return Swaps()

    corrector = using("error model", factory, nested=(1, (np.int8(2),)), type=ghmm.StateType.SPLIT, array=np.ones(2))
    corrector.save(tmp_path / "m")
    ghmm.load(tmp_path / "m", corrector._engine.registry.plugins)
    assert seen == [("{'nested': [1, [2]], 'type': 'split', 'array': array([1., 1.])}", False)] * 2


def test_neither_the_caller_nor_the_factory_can_change_the_settings():
    def factory(meant, scores, view, spent):
        spent.clear()
        return Swaps(meant, scores[0])

    meant, scores = {"qqq": "harbour"}, np.array([-1.0])
    view = scores[:]
    view.flags.writeable = False
    corrector = using("error model", factory, meant=meant, scores=scores, view=view, spent=[1])
    meant["qqq"], scores[0] = "island", -40
    assert "harbour" in corrector.correct(TEXT)
    saved = corrector.model.error_models[-1].settings
    assert (saved["meant"], saved["scores"], saved["view"], saved["spent"]) == ({"qqq": "harbour"}, -1, -1, [1])


def cyclic():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize("value", [{"a"}, [Path()], len, b"a", {1: 2}, {("a", "b"): 1}, np.array(["a"]), 1j, cyclic()])
def test_a_setting_that_cannot_be_saved_is_refused_at_once(value):
    with pytest.raises(ghmm.GhmmError, match=r"error model 'thing' of plugin 'acme'.*setting 'meant'.*use JSON values"):
        using("error model", Swaps, meant=value)


@pytest.mark.parametrize(
    ("field", "name", "settings", "cause"),
    [
        ("error_models", "keyboard", {"layot": "azerty"}, "unknown setting 'layot'; known: layout"),
        ("error_models", "keyboard", {"layout": ["ab"] * 10_000}, "1 to 500 keys"),
        ("error_models", "learned", {"offsets": [0, 9], "letters": [1], "scores": [0]}, "offsets"),
        ("error_models", "letters", {"alphabet": "a"}, "no settings or all"),
        ("generators", "in-word", {"limit": 2.5}, "must be a whole number"),
        ("generators", "in-word", {"limit": 10**9}, "limit must be"),
        ("generators", "split", {"reach": math.nan}, "must be a number"),
        ("generators", "merge", {"least_gain": "low"}, "must be a number"),
        ("features", "shape", {"plural": ["s"]}, "must be text"),
    ],
)
def test_bad_settings_in_a_model_file_are_refused_on_loading(tmp_path, field, name, settings, cause):
    write_model(replace(tiny.model(), **{field: (Component(name, settings),)}), tmp_path / "m")
    with pytest.raises(ghmm.GhmmError, match=f"'{name}' of plugin.*{cause}"):
        ghmm.load(tmp_path / "m")
