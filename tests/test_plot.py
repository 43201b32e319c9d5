import sys
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import tiny
from ghmm.cli import main

image = pytest.importorskip("matplotlib.image")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ODD = "a$x^$b a$\\frac{$b a&amp;b привет 你好 a\0b x\ud800y x\u202ey <script>frery</script>"


def draw(text, path):
    from ghmm.plot import plot_trellis

    plot_trellis(tiny.corrector().lattice(text), path)
    return path


def labels(path):
    return [node.text for node in ElementTree.parse(path).findall(".//{*}text")]


def test_the_picture_has_states_of_each_type_with_posteriors(tmp_path):
    text = "The frery paintedthe light house storm yweather"
    found = labels(draw(text, tmp_path / "a.svg"))
    assert {*text.split(), "ferry", "painted the", "lighthouse", "stormy weather", "∅"} <= set(found)
    ferry = next(state for state in tiny.corrector().lattice(text)[1].states if state.text == "ferry")
    assert float(found[found.index("ferry") + 1].strip("%")) == pytest.approx(100 * ferry.posterior, abs=0.06)
    assert draw(text, tmp_path / "b.svg").read_bytes() == (tmp_path / "a.svg").read_bytes()


def test_odd_text_stays_text(tmp_path):
    found = set(labels(draw(ODD, tmp_path / "a.svg")))
    assert {"a$x^$b", "a$\\frac{$b", "a&amp;b", "привет", "你好", r"a\x00b", r"x\ud800y", r"x\u202ey"} <= found
    assert image.imread(draw(ODD, tmp_path / "a.PNG")).std() > 0


def test_an_empty_text_says_so(tmp_path):
    assert "The text has no words." in labels(draw("", tmp_path / "a.svg"))


def test_a_long_text_wraps_and_is_cut(tmp_path):
    path = draw("12 " * 150, tmp_path / "a.svg")
    assert "… and 30 more columns" in labels(path)
    assert float(ElementTree.parse(path).getroot().get("width").removesuffix("pt")) < 1000


def test_the_command_draws_and_still_prints(tmp_path):
    result = CliRunner().invoke(main, ["explain", "teh fox", "--plot", str(tmp_path / "a.svg")])
    assert result.stdout.startswith("winner")
    assert "teh" in labels(tmp_path / "a.svg")


@pytest.mark.parametrize(("name", "cause"), [("a.jpg", ".png or .svg"), ("missing/a.png", "cannot write")])
def test_a_bad_file_name_is_refused(tmp_path, name, cause):
    result = CliRunner().invoke(main, ["explain", "teh", "--plot", str(tmp_path / name)])
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "ghmm.plot", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib.style", None)
    result = CliRunner().invoke(main, ["explain", "teh", "--plot", str(tmp_path / "a.png")])
    assert result.exit_code == 1
    assert "pip install 'ghmm[plot]'" in result.stderr
