"""Edit rules and the comparison of spellings, against recursion."""

import math
import random
from functools import cache
from itertools import groupby, product

import pytest

from ghmm.kernels.edits import compare
from ghmm.toolkit import DIFFERENCE_COLUMNS, EDGE, EditRules, Fallbacks, Rule, Strings
from tiny import distance, random_word

FALLBACKS = Fallbacks(substitute=-7, insert=-6, delete=-5, swap=-4, stretch=-1)


def random_pairs(rng, alphabet):
    for _ in range(150):
        typed = random_word(rng, alphabet)
        start = rng.randint(0, len(typed))
        intended = typed[:start] + random_word(rng, alphabet, 0, 2) + typed[start + rng.randint(0, 3) :]
        yield typed, intended or random_word(rng, alphabet)


def naive_log_prob(rules, typed, intended):
    shorter = min(len(typed), len(intended))
    prefix = next((n for n in range(shorter) if typed[n] != intended[n]), shorter)
    suffix = next((n for n in range(shorter - prefix) if typed[-1 - n] != intended[-1 - n]), shorter - prefix)
    padded, ends = EDGE + intended + EDGE, (len(intended) - suffix, len(typed) - suffix)

    def step(i, meant, j, wrote):
        if meant and wrote and (meant[0] == wrote[0] or meant[-1] == wrote[-1]):
            return 0 if len(meant) == len(wrote) == 1 else -math.inf
        if not meant and len(wrote) == 1 and typed[:j].endswith(wrote * 2):
            return FALLBACKS.stretch
        fallbacks = {(1, 1): FALLBACKS.substitute, (0, 1): FALLBACKS.insert, (1, 0): FALLBACKS.delete}
        fallback = fallbacks.get((len(meant), len(wrote)), FALLBACKS.swap if meant == wrote[::-1] else -math.inf)
        left, right = padded[i], padded[i + len(meant) + 1]
        adjustments = (rules.get(Rule(meant, wrote, *sides), 0) for sides in [(left, ""), ("", right), (left, right)])
        return min(rules.get(Rule(meant, wrote), fallback) + sum(adjustments), 0)

    def remaining(i, j):
        return distance(intended[i : ends[0]], typed[j : ends[1]])

    def gets_nearer(i, j, m, w):
        matches = m == w == 1 and intended[i] == typed[j]
        return remaining(i + m, j + w) < remaining(i, j) + matches

    @cache
    def best(i, j):
        moves = [(m, w) for m, w in product(range(3), repeat=2) if m + w and i + m <= ends[0] and j + w <= ends[1]]
        moves = [move for move in moves if gets_nearer(i, j, *move)]
        return max(
            (step(i, intended[i : i + m], j, typed[j : j + w]) + best(i + m, j + w) for m, w in moves), default=0
        )

    return best(prefix, prefix)


@pytest.mark.parametrize("seed", range(8))
def test_rules(seed):
    rng = random.Random(seed)
    alphabet, rules = "ab😀", {}
    for _ in range(seed * 40):
        sides = rng.choices(["", "", "", EDGE, *alphabet], k=2)
        rule = Rule(random_word(rng, alphabet, 0, 2), random_word(rng, alphabet, 0, 2), *sides)
        rules[rule] = rng.randint(-24, 24) / 8 if any(sides) else -rng.randint(1, 64) / 8
    model = EditRules(**EditRules.pack(rules, FALLBACKS))
    pairs = list(random_pairs(rng, alphabet))
    assert model.rules == rules
    assert model.log_probs(*zip(*pairs, strict=True)).tolist() == [naive_log_prob(rules, *pair) for pair in pairs]


def naive_differences(typed, intended):
    sizes = {"distance": distance(typed, intended), "length": len(typed), "growth": len(intended) - len(typed)}
    if typed == intended:
        return sizes
    only_repeats = [letter for letter, _ in groupby(typed)] == [letter for letter, _ in groupby(intended)]
    stretched = only_repeats and len(typed) > len(intended) and any(letter * 3 in typed for letter in typed)
    return sizes | {
        "distance": 1 if stretched else sizes["distance"],
        "first_changed": typed[0] != intended[0],
        "last_changed": typed[-1] != intended[-1],
        "only_repeats": only_repeats,
        "only_apostrophes": typed.replace("'", "") == intended.replace("'", ""),
        "anagram": sorted(typed) == sorted(intended),
        "stretched": stretched,
        "apostrophes_added": intended.count("'") - typed.count("'"),
        "appended": ord(intended[-1]) * (intended[:-1] == typed),
        "truncated": ord(typed[-1]) * (typed[:-1] == intended),
    }


@pytest.mark.parametrize("alphabet", ["ab", "ab'", "a'😀\x00", "abcdefgh"])
def test_differences(alphabet):
    pairs = list(random_pairs(random.Random(0), alphabet))
    for pair, row in zip(pairs, compare(*map(Strings.of, zip(*pairs, strict=True))).tolist(), strict=True):
        expected = naive_differences(*pair)
        assert row == [expected.get(name, 0) for name in DIFFERENCE_COLUMNS], pair


def test_lists_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match="differ in length"):
        compare(Strings.of(["a"]), Strings.of([]))
    with pytest.raises(ValueError, match="differ in length"):
        EditRules(**EditRules.pack({})).log_probs(["a"], [])
