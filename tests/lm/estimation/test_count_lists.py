import math
from collections import Counter
from itertools import pairwise

import pytest

from ghmm.errors import GhmmError
from ghmm.lm.estimation.count_lists import from_count_lists
from lm.reference import END, Scorer, random_texts

ROWS = [text.split() for text in random_texts(1, 4000)]
WORDS = Counter(word for row in ROWS for word in row)
PAIRS = Counter(" ".join(pair) for row in ROWS for pair in pairwise(row))


def scorer(*lists, **options):
    return Scorer(from_count_lists(*lists, **options)[0])


def test_words_alone_give_order_one_with_cases_added_up():
    words = scorer({"The": 10, "the": 20, "Don’t": 10, "never": 0})
    assert words.model.words == [END, "the", "don't", "never"]
    assert len(words.model.orders) == 1
    assert words.prob("the") == pytest.approx(3 * words.prob("don't"))
    assert 0 < words.prob("never") < words.prob("don't")
    words.assert_sums_to_one()


@pytest.mark.parametrize("cutoff", [1, 10])
@pytest.mark.parametrize("scale", [1e-3, 1, 50, 1e9])
def test_conditional_probabilities_are_recovered_on_any_scale(scale, cutoff):
    model = scorer(WORDS, {pair: count * scale for pair, count in PAIRS.items() if count >= cutoff})
    model.assert_sums_to_one()
    for pair, count in PAIRS.most_common(10):
        first, second = pair.split()
        assert model.prob(first, second) == pytest.approx(count / WORDS[first], rel=0.25)


def test_a_short_bigram_list_is_taken_at_its_word_unless_a_scale_is_given():
    lists = {"new": 1000, "york": 60, "the": 10**5}, {"New York": 20, "new york": 30}
    assert scorer(*lists).prob("new", "york") == pytest.approx(0.05)
    assert scorer(*lists, bigram_scale=10).prob("new", "york") == pytest.approx(0.005)


def test_sentence_marks_are_the_boundary_and_unlisted_words_are_reported():
    model, left_out = from_count_lists({"a": 5, "b": 5, "<S>": 3}, {"<S> a": 3, "b </s>": 2, "a zzz": 1})
    assert (model.words, model.orders[1].ids.tolist(), left_out) == ([END, "a", "b"], [[0, 1], [2, 0]], 1)
    Scorer(model).assert_sums_to_one()


@pytest.mark.parametrize(
    ("lists", "cause"),
    [
        ([{}], "no word"),
        ([{"a": 0}], "no word"),
        ([{"a": -1}], "count of 'a'"),
        ([{"a": math.nan}], "count of 'a'"),
        ([{"a": 10**400}], "count of 'a'"),
        ([{"a b": 1}], "not one word"),
        ([{"a": 1}, {"a": 1}], "not two words"),
        ([{"a": 1}, {"x y": 1}], "no counted pair"),
        ([{"a": 1}, {}], "no counted pair"),
    ],
)
def test_a_bad_list_is_refused(lists, cause):
    with pytest.raises(GhmmError, match=cause):
        from_count_lists(*lists)
