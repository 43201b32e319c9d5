"""The search by sound agrees with its definition."""

import random
from functools import cache

import numpy as np
import pytest

import tiny
from ghmm.toolkit import Rows, Strings
from ghmm_catalogue.expected import ExpectedWords, sound_distances

CLASSES = ("aeiouhwy", "bfpv", "cgjkqsxz", "dt", "mn")


@cache
def naive_distance(one, other):
    def gap(word):
        return 0.5 if word[-1] in CLASSES[0] or word[-2:-1] == word[-1] else 1

    options = [naive_distance(one[:-1], other) + gap(one)] if one else []
    options += [naive_distance(one, other[:-1]) + gap(other)] if other else []
    if one and other:
        is_alike = any(one[-1] in letters and other[-1] in letters for letters in CLASSES)
        options.append(naive_distance(one[:-1], other[:-1]) + (0 if one[-1] == other[-1] else 0.5 if is_alike else 1))
    if min(len(one), len(other)) > 1 and one[-2:] == other[-2:][::-1]:
        options.append(naive_distance(one[:-2], other[:-2]) + 0.5)
    return min(options, default=0)


@pytest.mark.parametrize("seed", range(3))
def test_sound_distances(seed):
    chance = random.Random(seed)
    typed, intended = ([tiny.random_word(chance, "aebptdlrж", 0) for _ in range(60)] for _ in range(2))
    found = sound_distances(Strings.of(typed), Strings.of(intended))[:, 0]
    assert found.tolist() == list(map(naive_distance, typed, intended))


@pytest.mark.parametrize("seed", range(3))
def test_the_best_expected_word_of_each_side(seed):
    chance, size = random.Random(seed), 8
    spelled = [tiny.random_word(chance, "aebpt", 3) for _ in range(size + 3)]  # by id; entry i is word i + 1
    rows = [{entry: -5 * chance.random() for entry in chance.sample(range(size), 5)} for _ in range(2 * size)]
    table = Rows.of(list(row) for row in rows)
    expected_words = ExpectedWords(
        tiny.ints([-1, *range(size)]),
        tiny.ints(range(1, size + 1)),
        Strings.of(spelled[1 : size + 1]),
        table.offsets,
        table.values,
        tiny.floats([log_prob for row in rows for log_prob in row.values()]),
    )
    tokens = [*chance.choices(range(size + 3), k=30), 0]
    wanted = []
    for start, token in enumerate(tokens[:-1]):
        for side, neighbour in enumerate(([0, *tokens][start], tokens[start + 1])):
            scores = {
                entry + 1: log_prob - 3 * distance
                for entry, log_prob in (rows[side * size + neighbour - 1].items() if 0 < neighbour <= size else ())
                if (distance := naive_distance(spelled[token], spelled[entry + 1]))
                <= 0.5 * max(len(spelled[token]), len(spelled[entry + 1]))
                and entry + 1 != token
            }
            wanted += [[start, max(scores, key=scores.get)]] if scores else []
    typed = Strings.of(spelled[token] for token in tokens[:-1])
    found = expected_words.find(tiny.ints(tokens), tiny.ints(range(30)), typed, 0.5, 3.0)
    assert np.column_stack(found).tolist() == wanted != []
