"""The search for completions, against trying every start of every word."""

import random

import pytest

from ghmm.kernels.trie import nearest_prefixes
from ghmm.toolkit import Status, Strings
from tiny import distance, lexicon_of, random_word

EDIT_COST = 2.0


def nearest(typed, word):
    """The fewest edits to a start of `word`, and the longest such start."""
    edits, negative_length = min((distance(typed, word[:end]), -end) for end in range(len(word) + 1))
    return edits, -negative_length


@pytest.mark.parametrize("seed", range(12))
def test_completions(seed):
    chance = random.Random(seed)
    alphabet = ["ab", "abc", "aš😀"][seed % 3]
    words = list(dict.fromkeys(random_word(chance, alphabet, 1, 7) for _ in range(80)))
    # Distinct even after the costs of edits, and exact in binary.
    log_probs = {word: -chance.randint(1, 12) - place / 128 for place, word in enumerate(words)}
    status = {word: chance.choice([Status.KNOWN] * 5 + [0, Status.KNOWN | Status.BARRED]) for word in words}
    known = [word for word in words if status[word] == Status.KNOWN]
    added = known[::4]
    lexicon = lexicon_of({word: log_probs[word] for word in words if word not in added}, status)
    lexicon = lexicon.extended(added, [log_probs[word] for word in added])
    for _ in range(25):
        typed = random_word(chance, alphabet, 1, 6)
        farthest, margin, limit = chance.randrange(3), chance.choice([3, 100]), chance.choice([1, 4, 100])
        edits = {word: nearest(typed, word)[0] for word in known}
        scores = {word: log_probs[word] - EDIT_COST * edits[word] for word in known if edits[word] <= farthest}
        ranked = sorted(scores, key=lambda word: -scores[word])
        expected = [word for word in ranked[:limit] if scores[word] >= scores[ranked[0]] - margin]
        assert lexicon.words(lexicon.searcher.completions(typed, farthest, EDIT_COST, margin, limit, 10**6)) == expected
        found = zip(*(part.tolist() for part in nearest_prefixes(typed, Strings.of(words))), strict=True)
        assert list(found) == [nearest(typed, word) for word in words]


def test_the_budget_ends_a_search():
    lexicon = lexicon_of({"a" * 20: -1.0})
    assert [len(lexicon.searcher.completions("a", 0, EDIT_COST, 10, 5, budget)) for budget in (5, 50)] == [0, 1]
