from collections import Counter
from itertools import product

import numpy as np
import pytest

from ghmm.errors import GhmmError
from ghmm.lm.estimation.counting import chunked, count_chunk, count_texts, merge_counts
from ghmm.lm.estimation.kneser_ney import kneser_ney
from lm.reference import END, Scorer, random_texts


class NaiveKneserNey:
    """The textbook recursion, for text without gaps."""

    def __init__(self, texts):
        rows = [["<s>", *text.split(), END] for text in texts]
        self.counts = {3: Counter(tuple(row[i : i + 3]) for row in rows for i in range(len(row) - 2))}
        self.counts[2] = Counter(ngram[1:] for ngram in self.counts[3]) + Counter(tuple(row[:2]) for row in rows)
        self.counts[1] = Counter(ngram[1:] for ngram in self.counts[2])
        self.discounts = {order: self.estimate(Counter(counts.values())) for order, counts in self.counts.items()}

    @staticmethod
    def estimate(n):
        if n[1] and n[2] and n[3] and n[4]:
            y = n[1] / (n[1] + 2 * n[2])
            discounts = [1 - 2 * y * n[2] / n[1], 2 - 3 * y * n[3] / n[2], 3 - 4 * y * n[4] / n[3]]
            if min(discounts) > 0.05:
                return [0, *discounts]
        return [0, 0.5, 1, 1.5]

    def prob(self, *ngram):
        lower = self.prob(*ngram[1:]) if ngram[1:] else float(ngram not in self.counts[1])
        counts, discounts = self.counts[len(ngram)], self.discounts[len(ngram)]
        siblings = [count for other, count in counts.items() if other[:-1] == ngram[:-1]]
        if not siblings:
            return lower
        freed = sum(discounts[min(count, 3)] for count in siblings)
        return (counts[ngram] - discounts[min(counts[ngram], 3)] + freed * lower) / sum(siblings)


@pytest.mark.parametrize(("size", "vocabulary", "estimated"), [(1, 5, 0), (4, 5, 0), (150, 150, 3)])
def test_probabilities_equal_the_textbook_recursion(size, vocabulary, estimated):
    texts = random_texts(5, size, vocabulary)
    model, naive = kneser_ney(count_texts(texts)), NaiveKneserNey(texts)
    assert sum(discounts[1] != 0.5 for discounts in naive.discounts.values()) >= estimated
    scorer = Scorer(model)
    words = [*model.words[1:8], "unseen"]
    for *history, word in [*product(["<s>", *words], words, [*words, END]), *product(["<s>"], words)]:
        ours = scorer.prob(*(END if older == "<s>" else older for older in history), word)
        assert ours == pytest.approx(naive.prob(*history, word), rel=1e-5)


@pytest.mark.parametrize(
    "texts", [["a"], ["7 a 7"], ["a b c"] * 1000, ["a a a a a a"], random_texts(6, 200), random_texts(7, 200, 40, 0.2)]
)
def test_every_distribution_sums_to_one(texts):
    Scorer(kneser_ney(count_texts(texts))).assert_sums_to_one()


@pytest.mark.parametrize(("max_words", "max_ngrams"), [(20, 10**6), (100, 250), (15, 40), (5, 0)])
def test_distributions_sum_to_one_past_the_budgets(max_words, max_ngrams):
    parts = map(count_chunk, chunked(random_texts(8, 600, 60, 0.05), 500))
    model = kneser_ney(merge_counts(parts, max_words=max_words, max_ngrams=max_ngrams))
    assert all(np.isfinite(ngrams.log_probs).all() and np.isfinite(ngrams.backoffs).all() for ngrams in model.orders)
    Scorer(model).assert_sums_to_one()


def test_an_excluded_typo_is_an_unknown_word():
    counts = count_texts(["red shoes", "red shoes", "red shose sale", "blue shose"])
    model = kneser_ney(counts.without(["shose"]))
    assert model.words == [END, "red", "shoes", "sale", "blue"]
    assert model.unknown_log_prob > kneser_ney(counts).unknown_log_prob
    assert ("red", "sale") not in Scorer(model).entries
    Scorer(model).assert_sums_to_one()


def test_a_word_that_numbers_mostly_follow_does_not_promise_its_one_other_follower():
    scorer = Scorer(kneser_ney(count_texts(["page 12"] * 95 + ["page layout"] * 5 + random_texts(9, 50))))
    assert scorer.prob(END, "page", "layout") < 0.1


@pytest.mark.parametrize("texts", [[], [""], ["12 34 ..."]])
def test_a_corpus_without_words_is_refused(texts):
    with pytest.raises(GhmmError, match="no words"):
        kneser_ney(count_texts(texts))
