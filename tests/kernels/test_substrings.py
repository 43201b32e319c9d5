"""The substring kernels, against trying every way."""

import math
import random
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

import tiny
from ghmm.kernels.rows import Strings
from ghmm.kernels.substrings import SubstringRules, align
from ghmm.toolkit import Status


def random_rules(rng, shortest_typed):
    sides = [(tiny.random_word(rng, "abc ", 0, 3), tiny.random_word(rng, "ab~ ", shortest_typed, 3)) for _ in range(60)]
    return {rule: rng.uniform(-6, -1) for rule in sides if rule[0] != rule[1]}


def kernel_of(rules, unseen):
    intended, typed = zip(*rules, strict=True)
    return SubstringRules(Strings.of(intended), Strings.of(typed), tiny.floats(list(rules.values())), unseen)


def naive_log_prob(rules, unseen, typed, intended):
    @cache
    def best(typed, intended):
        ways = [0.0 if typed == intended == "" else -math.inf]
        for wrote, meant in product(range(min(len(typed), 3) + 1), range(min(len(intended), 3) + 1)):
            rule = intended[:meant], typed[:wrote]
            single = 0 if rule[0] == rule[1] else unseen
            if wrote or meant:
                score = max(rules.get(rule, -math.inf), single if max(wrote, meant) == 1 else -math.inf)
                ways.append(score + best(typed[wrote:], intended[meant:]))
        return max(ways)

    return best(f" {typed} ", f" {intended} ")


@pytest.mark.parametrize("seed", range(5))
def test_an_alignment_has_the_fewest_edits(seed):
    rng = random.Random(seed)
    for _ in range(20):
        typed, intended = (tiny.random_word(rng, "aбc", 0) for _ in range(2))
        columns = [(typed[i:k], intended[j:m]) for (i, j), (k, m) in pairwise(align(typed, intended))]
        assert ["".join(column[side] for column in columns) for side in (0, 1)] == [typed, intended]
        assert all(max(map(len, column)) == 1 for column in columns)
        assert sum(one != other for one, other in columns) == -naive_log_prob({}, -1, typed, intended)


@pytest.mark.parametrize("seed", range(5))
def test_a_swap_may_be_one_edit(seed):
    rng = random.Random(seed)
    for _ in range(40):
        typed, intended = (tiny.random_word(rng, "aбc", 0) for _ in range(2))
        columns = [(typed[i:k], intended[j:m]) for (i, j), (k, m) in pairwise(align(typed, intended, True))]
        assert ["".join(column[side] for column in columns) for side in (0, 1)] == [typed, intended]
        assert all(one == other[::-1] for one, other in columns if len(one + other) > 2)
        assert sum(one != other for one, other in columns) == tiny.distance(typed, intended)


@pytest.mark.parametrize("seed", range(5))
def test_a_pair_scores_its_best_series_of_rules(seed):
    rng = random.Random(seed)
    rules = random_rules(rng, shortest_typed=0)
    pairs = [(tiny.random_word(rng, "ab~", 0), tiny.random_word(rng, "abc", 0)) for _ in range(30)]
    expected = np.array([naive_log_prob(rules, -8, *pair) for pair in pairs])
    found = kernel_of(rules, -8).log_probs(*zip(*pairs, strict=True), -12.345)
    assert found == pytest.approx(np.where(expected < -12.345, -np.inf, expected), abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_search_finds_every_phrase_above_the_floor_best_first(seed):
    rng = random.Random(seed)
    rules = random_rules(rng, shortest_typed=1)
    words = sorted({tiny.random_word(rng, "abc", 1, 3) for _ in range(12)})
    barred, added, *others = rng.sample(words, len(words))
    lexicon = tiny.lexicon_of(
        {w: rng.uniform(-6, -2) for w in (barred, *others)}, {barred: Status.KNOWN | Status.BARRED}
    )
    lexicon = lexicon.extended([added], [-3.0])
    phrases = [phrase for length in (1, 2) for phrase in product([added, *others], repeat=length)]
    total = 0
    for typed in (tiny.random_word(rng, "ab~", 2, 4) for _ in range(4)):
        scores = {
            phrase: naive_log_prob(rules, -math.inf, typed, " ".join(phrase))
            + lexicon.log_probs[lexicon.ids(phrase)].sum()
            for phrase in phrases
        }
        budget = {"max_words": 2, "margin": 100, "width": 1000, "limit": 1000}
        _, found = kernel_of(rules, -8).search(lexicon.searcher, Strings.of([typed]), tiny.floats([-18]), **budget)
        spelled = [tuple(lexicon.words(found[row])) for row in range(len(found))]
        assert sorted(spelled) == sorted(phrase for phrase in phrases if scores[phrase] >= -18)
        assert all(scores[one] >= scores[other] - 1e-4 for one, other in pairwise(spelled))
        total += len(spelled)
    assert total
