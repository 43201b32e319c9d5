"""What holds whether or not the extra `neural` is installed."""

import subprocess
import sys

import pytest

import ghmm
import tiny
from ghmm_masked_lm import evidence
from ghmm_masked_lm.model_files import model_folder
from ghmm_masked_lm.rescorer import is_english, shipped_weights


def test_plain_use_imports_no_torch():
    code = "import ghmm, sys; ghmm.load().correct('teh'); print({'torch', 'transformers'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(ghmm.GhmmError, match=r"^[^\n]*needs torch.*pip install 'ghmm\[neural\]'$"):
        tiny.corrector().with_rescorer("masked-lm")


@pytest.mark.parametrize(
    ("model", "fault"),
    [
        ("//host/share/model", "network path"),
        (r"\\host\share", "network path"),
        ("./no/such/folder", "neither a folder nor"),
        ("x" * 5000, "neither a folder nor"),
    ],
    ids=["slashes", "backslashes", "missing", "long"],
)
def test_what_is_no_model_is_refused_at_once(model, fault):
    with pytest.raises(ghmm.GhmmError, match=fault):
        model_folder(model, may_download=True)


def test_pickled_weights_are_no_model(tmp_path):
    for name in ("config.json", "tokenizer.json", "pytorch_model.bin"):
        (tmp_path / name).write_text("{}")
    with pytest.raises(ghmm.GhmmError, match=r"needs .*model\.safetensors"):
        model_folder(str(tmp_path), may_download=False)


def test_the_language_is_told_from_the_lexicon():
    assert is_english(ghmm.load().model.tables.lexicon)
    assert not is_english(tiny.lexicon_of({"der": -3.5, "und": -3.6, "the": -7.0, "of": -7.5}))


def test_each_feature_has_a_shipped_weight():
    assert [list(weights) for weights in shipped_weights().values()] == [list(evidence.DESCRIPTIONS)] * 2
