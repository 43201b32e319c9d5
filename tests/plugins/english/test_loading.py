"""The bundled files are mapped where they are real files, and still load from a zip archive."""

import mmap
import zipfile

import pytest

import ghmm
from ghmm.toolkit import Component
from ghmm_english import loading


def buffer_of(model):
    owner = model.tables.lexicon.log_probs
    while not isinstance(owner, memoryview):
        owner = owner.base
    return owner.obj


@pytest.fixture
def zipped(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "package.zip", "w") as archive:
        for file in loading.DATA.iterdir():
            archive.write(file, f"data/{file.name}")
    monkeypatch.setattr(loading, "DATA", zipfile.Path(tmp_path / "package.zip", "data/"))
    monkeypatch.setattr(loading, "shared_model", loading.shared_model.__wrapped__)


def test_installed_tables_are_mapped():
    assert isinstance(buffer_of(ghmm.load().model), mmap.mmap)


def test_zipped_tables_are_read_into_memory(zipped):
    corrector = ghmm.load("en-query")
    assert isinstance(buffer_of(corrector.model), bytes)
    assert corrector.correct("wireless keybord") == "wireless keyboard"


def test_settings_add_to_the_generators_and_replace_the_features():
    start = loading.with_settings(loading.shared_model(), {"generators": {"split": {"limit": 2}}, "features": {}})
    settings = {"generators": {"split": {"reach": 3}, "new": {}}, "features": {"shape": {"plural": "s"}}, "beam": 4}
    model = loading.with_settings(start, settings)
    generators = {generator.name: generator.settings for generator in model.generators}
    assert (generators["split"], generators["new"], model.beam) == ({"limit": 2, "reach": 3}, {}, 4)
    assert list(map(vars, model.features)) == [vars(Component("shape", {"plural": "s"}))]
