import json
import shutil

import pytest
from click.testing import CliRunner

from ghmm_languages import loading
from ghmm_languages.recipe import __main__ as recipe
from ghmm_languages.recipe import models, rows, weights

TEXTS = ["también hay una casa en la ciudad", "el niño está con su familia", "no sé qué día es hoy"]
PAIRS = [("tambien hay una casa", "también hay una casa"), ("el nino esta aqui", "el niño está aquí")]


@pytest.fixture
def small_recipe(shorten_lists, tmp_path, monkeypatch):
    """It fits one short Spanish list, in a few steps, and writes to a copy of the shipped files."""
    shorten_lists(600)
    folder = tmp_path / "languages" / "es"
    folder.mkdir(parents=True)
    (folder / "text.txt").write_text("\n".join(TEXTS * 4), encoding="utf-8")
    (folder / "train.tsv").write_text("\n".join(map("\t".join, PAIRS)), encoding="utf-8")
    monkeypatch.setattr(recipe, "DATA", shutil.copytree(loading.DATA, tmp_path / "data"))
    monkeypatch.setitem(recipe._MODELS, "list", [("es", "small", "none")])
    monkeypatch.setattr(recipe, "_WITH_CORPUS", ("es",))
    monkeypatch.setattr(rows, "_CORRUPTED_TEXTS", 30)
    monkeypatch.setattr(weights, "_EPOCHS", 1)
    yield
    models.frequency_list.cache_clear()


def shared_weights(path):
    """Those for all kinds of state, but for the verdicts that only a list with a packaged dictionary stores."""
    named = json.loads(path.read_bytes())["weights"]
    return {name: weight for name, weight in named.items() if "@" not in name and "verdict" not in name}


def test_the_recipe_writes_the_weights_that_are_shipped_by_name(small_recipe, tmp_path):
    result = CliRunner().invoke(recipe.main, [str(tmp_path), str(tmp_path), "--only", "list"], catch_exceptions=False)
    assert result.exit_code == 0
    for name in ("list.json", "list+corpus.json"):
        fitted, shipped = shared_weights(recipe.DATA / name), shared_weights(loading.DATA / name)
        assert fitted != shipped
        assert fitted.keys() == shipped.keys()
