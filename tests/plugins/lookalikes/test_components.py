"""What the generators propose and the feature measures, on a lexicon of a few words."""

from functools import cache

import pytest

import ghmm
import tiny
from ghmm.corrector import engine_of
from ghmm.toolkit import Component, Model, Tables

WORDS = {"to": -3, "it": -3, "i": -3, "will": -5, "fall": -8, "fail": -8, "hello": -8, "pixel": -10, "pixels": -10}
WORDS |= {"lion": -8, "office": -8, "profit": -9, "efficient": -10, "our": -5, "flour": -10, "l": -9}
RULES = {
    "lookalikes": {"0": "O", "1": "liI", "5": "s", "I": "l", "l": "iI"},
    "digits_in_words": True,
    "stray_marks": "~\ufffd",
}


class Given:
    """A stranger's generator, which knows nothing of marks."""

    def candidates(self, typed):
        return {"hel7o": ["hello"], "hel~lo": ["hello"], "h3lo": ["hello"], "gtx1080": ["hello"]}.get(typed, [])

    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {"given": Given}


@cache
def engine(*generators):
    parts = tuple(map(Component, generators))
    model = Model(Tables(tiny.lexicon_of(WORDS), {}), parts, features=(Component("digits"),), text_rules=RULES)
    return engine_of(ghmm.Corrector(model, [Given()]))


def changes(text, *generators):
    return engine(*generators).propose(engine(*generators).tokenize([text]))


@pytest.mark.parametrize(
    ("typed", "proposed"),
    [
        *[("he11o", ["hello"]), ("wiII", ["will"]), ("WlLL", ["will"]), ("faII", ["fall"]), ("fa1l", ["fail", "fall"])],
        *[("lt", ["it"]), ("l", ["i"]), ("t0", ["to"]), ("wi11", ["will"])],
        *[("T0", []), ("l10n", []), ("will", []), ("http://he11o.org", [])],
    ],
)
def test_lookalikes(typed, proposed):
    assert list(changes(typed, "lookalikes").texts) == proposed


@pytest.mark.parametrize(
    ("typed", "proposed"),
    [
        *[("oce", ["office"]), ("o ce", ["office"]), ("of ce", ["office"]), ("ofce", ["office"])],
        *[("pro\ufffdt", ["profit"]), ("ef cient", ["efficient"]), ("pro, t", []), ("our", [])],
    ],
)
def test_lost_ligatures(typed, proposed):
    assert list(changes(typed, "ligatures").texts) == proposed


def test_any_generator_reads_a_word_with_a_digit_but_no_code():
    assert list(changes("hel7o gtx1080 hel~lo", "given").typed) == ["hel7o", "hel~lo"]


@pytest.mark.parametrize(
    ("typed", "columns"),
    [
        ("he11o", {"replaced", "lookalike", "zero_or_one"}),
        ("hel7o", {"replaced", "short"}),
        ("hel~lo", {"dropped", "only_marks"}),
        ("h3lo", {"respelled", "short"}),
        ("pixel5", {"replaced", "lookalike", "number_lost", "version_lost"}),
        ("wiII", {"misread_letters"}),
        ("lt", set()),
    ],
)
def test_digits_feature(typed, columns):
    feature = next(one for one in engine("given", "lookalikes").parts.emissions if one.entry.name == "digits")
    (row,) = feature.columns(changes(typed, "given", "lookalikes"))
    names = {
        name.removeprefix("digits.").partition(":")[0] for name, value in zip(feature.names, row, strict=True) if value
    }
    assert names - {"frequency"} == columns
