import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ghmm
from ghmm_languages import CODES, cache, loading

TYPED, MEANT = "Die Kindre spielen", "Die Kinder spielen"


@pytest.fixture(autouse=True)
def builds(shorten_lists, monkeypatch):
    """The codes that were built, and not read from the cache."""
    shorten_lists(1_000)
    built, build = [], loading.listed_vocabulary
    monkeypatch.setattr(loading, "listed_vocabulary", lambda code, *rest: built.append(code) or build(code, *rest))
    return built


def test_only_the_first_use_builds_and_says_so(builds, capsys):
    first = ghmm.load("de")
    assert "German" in capsys.readouterr().err
    assert ghmm.load("de").suggest(TYPED) == first.suggest(TYPED)
    assert (builds, tuple(capsys.readouterr())) == (["de"], ("", ""))
    assert first.correct(TYPED) == MEANT


@pytest.mark.parametrize("damage", [lambda data: data[:-100], lambda data: data[:-500] + b"\xff" * 500])
def test_a_damaged_cache_is_rebuilt(builds, damage):
    ghmm.load("de")
    (path,) = cache.cache_folder().iterdir()
    sound = path.read_bytes()
    path.write_bytes(damage(sound))
    assert ghmm.load("de").correct(TYPED) == MEANT
    assert (len(builds), path.read_bytes()) == (2, sound)


def test_another_release_of_the_lists_is_built_anew(builds, monkeypatch):
    ghmm.load("de")
    monkeypatch.setattr(loading, "wordfreq_version", lambda: "99")
    ghmm.load("de")
    assert len(builds) == 2


def test_an_unwritable_cache_costs_only_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GHMM_CACHE", str(tmp_path / "file" / "cache"))
    with pytest.warns(UserWarning, match="not cached"):
        assert ghmm.load("de").correct(TYPED) == MEANT


def test_two_builds_at_once_leave_one_whole_file():
    with ThreadPoolExecutor(2) as pool:
        assert [corrector.correct(TYPED) for corrector in pool.map(ghmm.load, ["de", "de"])] == [MEANT] * 2
    (path,) = cache.cache_folder().iterdir()
    assert len(ghmm.load(path).model.tables.lexicon) > 900


def test_a_missing_extra_or_an_unknown_code_gives_one_line(monkeypatch):
    with pytest.raises(ghmm.GhmmError, match=r"^[^\n]*'xx'[^\n]* de, [^\n]*$"):
        ghmm.load("xx")
    with pytest.raises(ghmm.GhmmError, match=r"unknown language 'xx'; known: ar, "):
        ghmm.train(language="xx")
    monkeypatch.setitem(sys.modules, "wordfreq", None)
    with pytest.raises(ghmm.GhmmError, match=r"^[^\n]*pip install 'ghmm\[languages\]'$"):
        ghmm.load("de")


def test_every_language_with_spaces_is_offered():
    import wordfreq

    assert set(CODES) == set(wordfreq.available_languages()) - {"en", "ja", "zh"}


def test_english_imports_nothing_that_builds():
    code = "import ghmm, sys; ghmm.load('blank'); assert not {'wordfreq', 'ghmm_languages.loading'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_checksum_covers_every_module_that_a_build_runs():
    ghmm.load("de")
    covered, ran = set(cache.building_files()), set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_globals.get("__name__", "")))
    try:
        loading.untuned_model("de", loading.listed_vocabulary("de", (), lambda *_: None))
    finally:
        sys.setprofile(None)
    modules = {name for name in ran if name.startswith("ghmm")} | {"ghmm.kernels.trie"}
    assert {"ghmm.lm.lexicon", "ghmm_errors.learned"} < modules
    assert {Path(sys.modules[name].__file__) for name in modules} <= covered
