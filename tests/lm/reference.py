"""Naive scoring of a BackoffModel, and small corpora, for the tests of estimation."""

import math
import random
from itertools import product

import pytest

END = "</s>"


def random_texts(seed, size, vocabulary=40, numbers=0.0):
    """Lines of Zipf-distributed words in which a word often settles the next."""
    rng = random.Random(seed)
    words = ["".join(letters) for letters in product("bdfgklmnpr", "aeiou", "stvxz", "aeiou")][:vocabulary]
    weights = [1 / (rank + 1) for rank in range(len(words))]
    texts = []
    for _ in range(size):
        ranks = rng.choices(range(len(words)), weights, k=rng.randint(1, 9))
        for i in range(1, len(ranks)):
            if rng.random() < 0.3:
                ranks[i] = (ranks[i - 1] * 7 + 3) % len(words)
        texts.append(" ".join("42" if rng.random() < numbers else words[rank] for rank in ranks))
    return texts


class Scorer:
    def __init__(self, model):
        self.model = model
        self.entries = {
            tuple(model.words[i] for i in ids): (log_prob, backoff)
            for ngrams in model.orders
            for ids, log_prob, backoff in zip(
                ngrams.ids.tolist(), ngrams.log_probs.tolist(), ngrams.backoffs.tolist(), strict=True
            )
        }

    def log_prob(self, *ngram):
        if ngram in self.entries:
            return self.entries[ngram][0]
        if len(ngram) == 1:
            return self.model.unknown_log_prob
        return self.entries.get(ngram[:-1], (0, 0))[1] + self.log_prob(*ngram[1:])

    def prob(self, *ngram):
        return math.exp(self.log_prob(*ngram))

    def sentence_log10(self, sentence):
        row = [END, *sentence.split(), END]
        return sum(self.log_prob(*row[max(i - 2, 0) : i + 1]) for i in range(1, len(row))) / math.log(10)

    def assert_sums_to_one(self):
        for history in [(), ("<unk>",), *(ngram for ngram in self.entries if len(ngram) < 3)]:
            total = sum(self.prob(*history, word) for word in [*self.model.words, "<unk>"])
            assert total == pytest.approx(1, abs=1e-5), history
