"""Data frames and series as arguments, and the warning about swapped columns."""

import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import tiny
from ghmm import GhmmError
from ghmm.support.checks import counted_texts
from ghmm.support.pairs import as_pairs, warn_if_swapped

FRAME = pd.DataFrame({"q": ["the frery", "zorblte"], "fix": ["the ferry", "zorblet"]})


@pytest.fixture(scope="module")
def corrector():
    return tiny.corrector()


@pytest.mark.parametrize("column", [FRAME[["q"]], FRAME["q"], FRAME[["q"]].to_numpy(), pa.table(FRAME[["q"]])])
def test_a_table_of_one_column_is_that_column(corrector, column):
    assert list(corrector.correct_many(column)) == ["the ferry", "zorblte"]


@pytest.mark.parametrize("method", ["correct_many", "suggest_many", "with_words", "with_corpus"])
def test_more_columns_and_missing_texts_are_errors(corrector, method):
    with pytest.raises(GhmmError, match="must be one column, but the table has 2"):
        getattr(corrector, method)(FRAME)
    with pytest.raises(GhmmError, match=r"row 1 of .* is nan"):
        list(getattr(corrector, method)(pd.Series(["ferry", np.nan])))


@pytest.mark.parametrize("column", [FRAME["fix"], FRAME[["fix"]]])
def test_value_counts_are_counts(corrector, column):
    counts = pd.concat([column, column[1:]]).value_counts()
    assert list(counted_texts(counts, "texts")) == [("zorblet", 2), ("the ferry", 1)]
    assert corrector.with_words(counts).correct("zorblte") == "zorblet"


def test_pairs_from_a_frame():
    expected = [("the frery", ("the ferry",)), ("zorblte", ("zorblet",))]
    assert as_pairs(FRAME) == as_pairs(FRAME.set_index("q")["fix"]) == expected
    assert as_pairs(FRAME.assign(other=[None, "sorbet"])) == [expected[0], ("zorblte", ("zorblet", "sorbet"))]
    with pytest.raises(GhmmError, match="pair 2 holds nan"):
        as_pairs(FRAME.assign(fix=["the ferry", np.nan]))


def test_swapped_columns_are_warned_of():
    known = {"the", "cat", "dog", "sorbet"}
    pairs = [("teh cat", "the cat"), ("dgo", "dog"), ("cta", "cat"), ("sorbet", "zorblet"), *[("name", "name")] * 50]
    with warnings.catch_warnings(action="error"):
        warn_if_swapped(as_pairs(pairs), known)
        warn_if_swapped(as_pairs(pairs[4:]), known)
    with pytest.warns(UserWarning, match="look swapped.*'the cat' -> 'teh cat'"):
        warn_if_swapped(as_pairs(pair[::-1] for pair in pairs), known)
