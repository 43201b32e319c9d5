"""Packed n-gram look-ups, against back-off over a dict."""

import random

import numpy as np
import pytest

from ghmm.lm.estimation.counting import count_texts
from ghmm.lm.estimation.kneser_ney import kneser_ney
from ghmm.toolkit import NgramModel, Rows
from lm.reference import END, Scorer, random_texts
from tiny import floats, ints, lexicon_of


class Case:
    """The lexicon lacks a word of the model, and has words, before and after the model's, that the model lacks."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.estimate = kneser_ney(count_texts(random_texts(seed, 400, vocabulary=[6, 30][seed % 2])))
        self.naive = Scorer(self.estimate)
        self.lexicon = lexicon_of(dict.fromkeys(["early", *self.estimate.words[:1:-1], "late"], -5))
        self.words = [END, *self.lexicon.words(), "unlisted"]
        self.log_cutoff = -7.0 * (seed % 3 == 2)
        self.packed = NgramModel.pack(self.estimate, self.lexicon, compact=seed % 4 == 3, log_cutoff=self.log_cutoff)
        self.tolerance = 0.12 if seed % 4 == 3 else 1e-4

    def draw(self, count):
        return self.rng.choices(range(len(self.words)), k=count)

    def step(self, *ids):
        """The bigram gain, the further trigram gain, and whether the bigram and the trigram are listed."""
        first, previous, word = (self.words[i] for i in ids)
        log_prob, entries = self.naive.log_prob, self.naive.entries
        if (previous,) not in entries or (word,) not in entries:
            return 0, 0, False, False
        gain = log_prob(previous, word) - log_prob(word)
        capped = (
            gain if (previous, word) in entries else min(gain, self.log_cutoff - log_prob(previous) - log_prob(word))
        )
        further = 0 if previous == END else log_prob(first, previous, word) - log_prob(previous, word)
        return capped, further, (previous, word) in entries, (first, previous, word) in entries

    def measures(self, before, phrase, after):
        row = [0, 0, *before][-2:] + phrase + after[:2]
        steps = [self.step(*row[i : i + 3]) for i in range(len(row) - 2)]
        at_edge = [0 in row[i + 1 : i + 3] for i in range(len(steps))]
        sides = [[0], range(1, len(phrase)), [len(phrase)] if after else []]
        left, inner, right = ([steps[i] for i in side if not at_edge[i]] for side in sides)
        return [
            *(sum(step[0] for step in side) for side in (left, inner, right)),
            sum(step[1] for step in steps),
            sum(step[0] for step, edge in zip(steps[: len(phrase) + 1], at_edge, strict=False) if edge),
            any(step[2] for step in left),
            len(phrase) > 1 and all(step[2] for step in inner),
            any(step[2] for step in right),
            sum(step[3] for step in steps),
        ]


@pytest.fixture(scope="module", params=range(6))
def case(request):
    return Case(request.param)


def test_between(case):
    tokens = case.draw(300)
    expected = [case.step(0, *pair)[0] for pair in zip([0, *tokens], tokens, strict=False)]
    assert case.packed.index.between(ints(tokens)).tolist() == pytest.approx(expected, abs=case.tolerance)


def test_after(case):
    phrases = [case.draw(case.rng.randint(1, 3)) for _ in range(30)]
    firsts, previouses, rows = case.draw(300), case.draw(300), case.rng.choices(range(30), k=300)
    found = case.packed.index.after(ints(firsts), ints(previouses), ints(rows), Rows.of(phrases))
    for first, previous, row, gains in zip(firsts, previouses, rows, found.tolist(), strict=True):
        left, inner, _, trigram, boundary, *_ = case.measures([first, previous], phrases[row], [])
        assert gains == pytest.approx([left + inner, trigram, boundary], abs=case.tolerance)


def test_in_context(case):
    tokens = case.draw(40)
    places = sorted((case.rng.randrange(38), case.rng.randint(1, 3)) for _ in range(200))
    phrases = [case.draw(case.rng.randint(1, 3)) for _ in places]
    found = case.packed.index.in_context(ints(tokens), *map(ints, zip(*places, strict=True)), Rows.of(phrases))
    for (start, span), phrase, row in zip(places, phrases, found.tolist(), strict=True):
        before, typed, after = tokens[:start], tokens[start : start + span], tokens[start + span :]
        expected = case.measures(before, phrase, after) + case.measures(before, typed, after)
        assert row == pytest.approx(floats(expected), abs=case.tolerance)


def test_unpacking_gives_the_listed_ngrams_back(case):
    unpacked = Scorer(case.packed.unpack(case.lexicon)).entries
    expected = {ngram: values for ngram, values in case.naive.entries.items() if set(ngram) <= set(case.words)}
    assert unpacked.keys() == expected.keys()
    np.testing.assert_allclose([unpacked[ngram] for ngram in expected], list(expected.values()), atol=case.tolerance)
