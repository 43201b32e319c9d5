"""Only typos change. The corrector here rewrites every word that it may, so what it leaves is truly protected."""

from functools import cache

import pytest

import ghmm
import tiny
from ghmm.engine.long_texts import PIECE_LENGTH, pieces
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.toolkit import Component, Model, Tables

PROTECTED = {
    "numbers": ["42", "3.14", "1,250,000", "-7", "1e-9", "½", "٣٤", "12:30:05", "2031-04-09", "2nd", "1980s", "€9,99"],
    "units": ["15kg", "3.5mm", "120km/h", "20°C", "5µm", "9am", "64GB", "m²", "10x"],
    "codes": ["ZX81b", "sku-4471", "snake_case", "getUserName", "run(now)", "a=b", "--verbose", "$HOME", "std::vector"],
    "links": ["https://exmaple.org/teh?q=wrod#top", "www.exmaple.org", "exmaple.org", "(http://exmaple.org/a_b)."],
    "addresses": ["jhon.doe@exmaple.org", "<jhon@exmaple.org>", "@hanlde", "#hashtga", "192.0.2.7"],
    "paths": ["/usr/lcoal/bin", "C:\\Usres\\me", "~/noets", "../raedme", "raedme.txt", ".bashrc", "src/"],
    "markup": ['<a href="teh" title="teh wrod">', "</sapn>", "<br />", "`teh wrod`", "&nbsp;", "{nmae}"],
    "emoji": ["😀", "👩‍👩‍👧", "🇳🇴", "❤️", ":-)"],
    "other scripts": ["привет", "日本語", "שלום", "नमस्ते", "pаypal"],
    "signs": ["…", "—", "«»", "?!", "\x00", "\ud800", "\udcff", "\ufeff", "\u200b", "\x1b[0m"],
    "long tokens": ["x" * (MAX_TOKEN_LENGTH + 1)],
}
LINE_ENDS = ["\n", "\r\n", "\r", "\v", "\f", "\x85", "\u2028", "\u2029"]


class Rewriter:
    def __init__(self, span=1):
        self.span = span

    def candidates(self, typed):
        return [typed[0] + "z"]

    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {"rewriter": Rewriter}


@cache
def rewriter(span=1):
    tables = Tables(tiny.lexicon_of({"abcdefghijklmnopqrstuvwxyz'": -1}), {})
    model = Model(tables, (Component("rewriter", {"span": span}),), weights={"change": 9, "error": 0})
    return ghmm.Corrector(model, [Rewriter()])


@pytest.mark.parametrize("kind", PROTECTED)
def test_protected_spans(kind):
    for frame in ("{}", "ab {} cd", "Ab {}, cd.", "ab ({}) cd", "ab “{}”\ncd"):
        texts = [frame.format(span) for span in PROTECTED[kind]]
        rewritten = frame.replace("b", "z").replace("d", "z")
        assert list(rewriter().correct_many(texts)) == [rewritten.format(span) for span in PROTECTED[kind]]


@pytest.mark.parametrize(
    "gap", [*LINE_ENDS, "   ", "\t", "\xa0", " \n\n\t", ", ", "-", "—", "... ", "” “", " 😀 ", "😀"]
)
def test_spacing_and_punctuation(gap):
    assert rewriter().correct(f" {gap} Ab{gap}cd{gap} ") == f" {gap} Az{gap}cz{gap} "


def test_the_longest_token_is_still_edited():
    assert rewriter().correct("x" * MAX_TOKEN_LENGTH) == "xz"


@pytest.mark.parametrize(
    "gap",
    [
        *LINE_ENDS,
        " \n ",
        "\t",
        ", ",
        " , ",
        ". ",
        "; ",
        ": ",
        " (",
        ") ",
        ' "',
        "' ",
        "-",
        " - ",
        " 7 ",
        " <b>",
        " `x` ",
        " \x00 ",
    ],
)
def test_no_merge_crosses_punctuation_or_a_line_end(gap):
    assert rewriter(2).correct(f"ab{gap}cd") == f"ab{gap}cd"


def test_a_merge_crosses_spaces_but_not_texts():
    assert list(rewriter(2).correct_many(["(ab cd)", "ab   cd", "ab ", " cd"])) == ["(az)", "az", "ab ", " cd"]


@pytest.mark.parametrize("text", ["", " ", "\n", " \t\r\n\xa0 ", "...", pytest.param(" " * 25_000, id="long")])
def test_text_without_words_comes_back(text):
    corrector = tiny.corrector()
    (only,) = corrector.suggest(text)
    assert (corrector.correct(text), only.text, only.edits, only.unknown) == (text, text, (), ())
    assert only.probability == pytest.approx(1)


@pytest.mark.parametrize("span", ['<img alt="a wrod. More text">', "`some wrod. More text`", "exmaple.org/teh"])
def test_a_long_text_is_not_cut_inside_a_protected_span(span):
    for inside in range(0, len(span) + 1, 3):
        head = "7 " * 5000
        text = f"{head[inside - PIECE_LENGTH :]}{span} ab {span}"
        assert len(pieces(text)) == 2
        assert rewriter().correct(text) == text.replace(" ab ", " az ")
