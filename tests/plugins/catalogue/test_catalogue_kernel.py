"""The compiled look-ups agree with their definitions, counted naively from random passages."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.toolkit import Component, Mark, Rows
from ghmm_catalogue import pair_counts
from ghmm_catalogue.counts import CatalogueCounts
from ghmm_catalogue.families import Inflections
from ghmm_catalogue.feature import SHARED_COLUMNS, SIDE_COLUMNS
from ghmm_catalogue.generator import EDITS_BY_LENGTH, SearchLimits
from ghmm_catalogue.neighbours import likeliest_neighbours

WORDS = [f"w{letter}" for letter in "abcdefghijkl"]
LEXICON = tiny.lexicon_of(dict.fromkeys(WORDS, -5.0))
IN_CATALOGUE = 9  # the other words are absent
LIMITS = SearchLimits(rare=-5.3, best_for_token=2)


class PairedForms:
    """Words 0 and 1 are one family, as are 2 and 3."""

    def forms(self, word):
        return []

    bases = forms

    def families(self, words, counts):
        return [place // 2 * 2 if place < 4 else place for place in range(len(words))]


class Naive:
    """Words are lexicon ids, so word `i` of `WORDS` is `i + 1`, and 0 is the boundary."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        rows = [chance.choices(range(-1, IN_CATALOGUE), k=chance.randrange(12)) for _ in range(12)]
        rows.append(list(range(IN_CATALOGUE)))
        self.counts, _ = CatalogueCounts.from_settings({}).added(
            LEXICON, PairedForms(), WORDS, Rows.of(rows), np.ones(len(rows), np.float32), 0
        )
        self.index = self.counts.index(LEXICON)
        self.uses = Counter(word + 1 for row in rows for word in row if word >= 0)
        self.adjacent, self.near = Counter(), Counter()
        for row in ([self.family(word + 1) for word in row] for row in rows):
            for place, first in enumerate(row):
                for distance, second in enumerate(row[place + 1 : place + 9], 1):
                    if first and second and first != second:
                        self.near.update([(first, second), (second, first)])
                        self.adjacent[first, second] += distance == 1
        self.tokens = [*chance.choices(range(len(WORDS) + 3), k=30), 0]

    def family(self, word):
        return (word - (word in (2, 4))) * (0 < word <= IN_CATALOGUE)

    def family_uses(self, word):
        return sum(count for other, count in self.uses.items() if self.family(other) == self.family(word))

    def log_prob(self, word):
        return self.counts.log_probs(LEXICON)[word - 1] if self.family(word) else -math.inf

    def pmi(self, table, first, second):
        first, second = self.family(first), self.family(second)
        if not first or not second or first == second:
            return 0
        as_first = sum(count for (one, _), count in table.items() if one == first)
        as_second = sum(count for (_, other), count in table.items() if other == second)
        return math.log((table[first, second] + 0.25) / (as_first * as_second / table.total() + 0.25))

    def together(self, first, second, least):
        count = self.adjacent[self.family(first), self.family(second)]
        return count >= least and self.pmi(self.adjacent, first, second) > 0

    def context(self, start, end):
        sides = (self.tokens[:start][::-1][:5], self.tokens[end : end + 5])
        return [word for side in sides for word in side[: [*side, 0].index(0)]]

    def side(self, words, start, end):
        found = [word for word in self.context(start, end) if self.family(word)]
        near = [[self.pmi(self.near, word, other) for other in found] for word in words]
        inner = list(pairwise(words))
        families = list(map(self.family_uses, words))
        pairs = [self.adjacent[self.family(first), self.family(second)] for first, second in inner]
        before, after = [0, *self.tokens][start], [*self.tokens, 0][end]
        beside = [
            self.adjacent[self.family(before), self.family(words[0])] / (self.family_uses(before) + 2),
            self.adjacent[self.family(words[-1]), self.family(after)] / (self.family_uses(after) + 2),
        ]
        seen = [self.near[self.family(word), self.family(other)] > 0 for word in words for other in found]
        return {
            "missing": float(not all(map(self.family, words))),
            "predicted": math.sqrt(max(beside)),
            "adjacent_seen": np.count_nonzero(beside),
            "near_seen": np.mean(seen or [0]),
            "ratio": sum(math.log1p(math.exp(self.log_prob(word) + 5)) for word in words),
            "count": math.log1p(min(self.uses[word] for word in words)),
            "family_count": math.log1p(min(families)),
            "phrase_count": math.log1p(min(families + pairs)),
            "adjacent": self.pmi(self.adjacent, before, words[0]) + self.pmi(self.adjacent, words[-1], after),
            "inner": sum(self.pmi(self.adjacent, *pair) for pair in inner),
            "near": np.mean([sum(gains) for gains in near]),
            "nearest": np.mean([max(gains, default=0) for gains in near]),
        }


@pytest.fixture(params=range(4))
def naive(request):
    return Naive(request.param)


def test_measures(naive):
    for start in range(len(naive.tokens) - 1):
        end = start + naive.chance.randint(1, 2)
        typed, words = naive.tokens[start:end], naive.chance.choices(range(1, 15), k=naive.chance.randint(1, 3))
        arrays = (naive.tokens, [start], [end - start], [0, len(words)], words)
        found = [bool(naive.family(word)) for word in naive.context(start, end)]
        shared = {
            "context_found": sum(found),
            "context_share": sum(found) / (len(found) + 1),
            "context_absent": sum(not naive.family(word) for word in naive.context(start, end)),
            "same_family": len(words) == len(typed) == 1 and naive.family(words[0]) == naive.family(typed[0]) != 0,
        }
        expected = [naive.side(side, start, end)[name] for side in (words, typed) for name in SIDE_COLUMNS]
        expected += [float(shared[name]) for name in SHARED_COLUMNS]
        assert naive.index.measure(*map(tiny.ints, arrays))[0] == pytest.approx(expected, abs=1e-4)


def test_rivals(naive):
    tokens, marks = naive.tokens, [naive.chance.choice([0, 1, 1]) for _ in naive.tokens]
    listed = [naive.chance.sample(range(1, 13), naive.chance.randrange(5)) for _ in range(IN_CATALOGUE)]

    def fits(i, word, least):
        return naive.together([0, *tokens][i], word, least) or naive.together(word, tokens[i + 1], least)

    expected = [
        [i, rival]
        for i, token in enumerate(tokens[:-1])
        for rank, rival in enumerate(listed[token - 1] if marks[i] and naive.family(token) else ())
        if (fits(i, rival, 2) if fits(i, token, 2) else rank == 0 or fits(i, rival, 1))
    ]
    rows = Rows.of(listed)
    found = naive.index.rivals(tiny.ints(tokens), tiny.ints(marks), 1, rows.offsets, rows.values, LIMITS)
    assert np.column_stack(found).tolist() == expected


def test_suspects(naive):
    tokens = naive.tokens
    marks = [naive.chance.choice([0, 1, 3, 3]) for _ in tokens]
    lengths = [naive.chance.randrange(12) for _ in tokens]
    fits = [False] + [naive.together(*pair, LIMITS.min_pair_count) for pair in pairwise(tokens)]
    log_probs = [max(naive.log_prob(token), -6 + LIMITS.general_log_share) for token in tokens]
    is_rare = [naive.log_prob(token) < LIMITS.rare for token in tokens]
    is_suspect = [marks[i] and is_rare[i] and not (fits[i] or fits[i + 1]) for i in range(len(tokens) - 1)]
    expected = []
    for i, suspect in enumerate(is_suspect):
        if i and marks[i] & Mark.JOINS_PREVIOUS and not fits[i] and (suspect or is_suspect[i - 1]):
            expected.append((i - 1, 2, log_probs[i - 1] + log_probs[i] + LIMITS.merge_gain, 1))
        if suspect:
            expected.append((i, 1, log_probs[i] - LIMITS.reach, EDITS_BY_LENGTH[min(lengths[i], 7)]))
    arrays = (tiny.ints(tokens), tiny.floats([-6] * len(tokens)), tiny.ints(marks), tiny.ints(lengths))
    starts, spans, offsets, values, floors, edits = naive.index.suspects(*arrays, 1, 2, EDITS_BY_LENGTH, LIMITS)
    assert np.column_stack([starts, spans, floors, edits]) == pytest.approx(np.array(expected), abs=1e-4)
    assert list(Rows(offsets, values)) == [tokens[start : start + span] for start, span, *_ in expected]


def test_unpaired(naive):
    tokens = naive.tokens
    marks, lengths = ([naive.chance.choice(values) for _ in tokens] for values in ([0, 1, 1], [2, 3, 4]))
    seen = [0] + [naive.adjacent[naive.family(first), naive.family(second)] for first, second in pairwise(tokens)]
    expected = [i for i in range(len(tokens) - 1) if marks[i] and lengths[i] >= 3 and not seen[i] + seen[i + 1]]
    assert naive.index.unpaired(tiny.ints(tokens), tiny.ints(marks), 1, tiny.ints(lengths), 3).tolist() == expected


def test_likeliest_neighbours(naive):
    offsets, entries, log_probs = likeliest_neighbours(naive.counts, LEXICON)
    for side, word in product((0, 1), (1, 3, 5, 6)):
        row = slice(*offsets[side * IN_CATALOGUE + word - 1 :][:2])
        by_family = Counter()
        for entry, log_prob in zip(entries[row].tolist(), log_probs[row].tolist(), strict=True):
            by_family[naive.family(entry + 1)] += math.exp(log_prob) * (naive.family_uses(word) + 2)
        expected = {pair[1 - side]: count for pair, count in naive.adjacent.items() if pair[side] == word and count}
        assert by_family == pytest.approx(expected, rel=1e-4)


def test_plausible(naive):
    tokens, starts = naive.tokens, range(len(naive.tokens) - 2)
    spans = [naive.chance.randint(1, 2) for _ in starts]
    found = [(run, rank, naive.chance.randint(1, IN_CATALOGUE)) for run in starts for rank in range(4)]
    expected = [
        [run, spans[run], word]
        for run, rank, word in found
        if rank < (LIMITS.best_for_token if spans[run] == 1 else LIMITS.best_for_pair)
        or naive.together([0, *tokens][run], word, 1)
        or naive.together(word, tokens[run + spans[run]], 1)
    ]
    arrays = (tokens, starts, spans, [run for run, *_ in found], [word for *_, word in found], range(len(WORDS)))
    assert np.column_stack(naive.index.plausible(*map(tiny.ints, arrays), LIMITS)).tolist() == expected


def test_pairs_are_counted_across_parts_and_within_a_budget(monkeypatch):
    tokens, passages = tiny.ints([0, 1, 0, 1, 2, 3, 0, 1]), np.zeros(8, np.int32)
    monkeypatch.setattr(pair_counts, "_TOKENS_AT_ONCE", 3)

    def counted():
        pairs = pair_counts.total(pair_counts.count_pairs(tokens, passages, tiny.floats([2]), 1, ordered=True))
        return dict(zip(zip(pairs.firsts, pairs.seconds, strict=True), pairs.counts, strict=True))

    assert counted() == {(0, 1): 6, (1, 0): 2, (1, 2): 2, (2, 3): 2, (3, 0): 2}
    monkeypatch.setattr(pair_counts, "_MAX_PAIRS", 3)
    assert counted()[0, 1] == 6
    assert len(counted()) <= 3


def test_inflections_are_learned_from_the_lexicon():
    stems = [first + vowel + "rv" for first, vowel in zip("bcdfghjk", "aeiouaei", strict=True)]
    words = [stem + ending for stem in stems for ending in ("a", "ak", "y", "ien")]
    inflections = Inflections(tiny.lexicon_of(dict.fromkeys(words, -5.0)))
    assert "zorvak" in inflections.forms("zorva")
    assert "zorvy" in inflections.bases("zorvien")
    assert inflections.families(["zorvak", "zorva", "zorvat", "murvien", "murvy"], [1] * 5) == [1, 1, 2, 4, 4]


@pytest.mark.parametrize(
    "damage",
    [
        {"words": [10**6]},
        {"words": [-1]},
        {"families": [5]},
        {"counts": [-1.0]},
        {"counts": [1.0, 2.0]},
        {"near": [[7], [1.0]]},
        {"adjacent": [[0, 0], [1.0]]},
    ],
)
def test_damaged_settings_are_refused(damage):
    settings = {"words": [1], "counts": [1.0], "families": [0]} | damage
    with pytest.raises(ghmm.GhmmError, match="catalogue"):
        ghmm.Corrector(replace(tiny.model(), features=(Component("catalogue", settings),)))
