"""The pair HMM's kernels against a list of every way to type a word."""

import math
from itertools import product

import numpy as np
import pytest

from ghmm.hmm import LetterModel

DROP, SWAP, NONE = -2, -1, -1


def random_model(seed, order, end, alphabet="ab"):
    rng, size = np.random.default_rng(seed), len(alphabet)
    moves = rng.random((size + 1,) * (order + 1)) ** 3
    moves[..., -1] *= end
    tables = moves, rng.random((size, size + 2)) ** 3, rng.random((size + 1, size + 1))
    return LetterModel(alphabet, *(table / table.sum(-1, keepdims=True) for table in tables))


def scripts(typed, meant, most_drops=math.inf, before=-1, drops=0):
    """Each way to type `meant` as `typed`, as the table cells that it uses."""
    go_on = ("inserting", (before, NONE))
    if not typed and not meant:
        yield [go_on]
    moves = []
    if typed:
        moves.append(([("inserting", (before, typed[0]))], 1, 0))
    if typed and meant:
        moves.append(([go_on, ("typing", (meant[0], typed[0]))], 1, 1))
    if meant and drops < most_drops:
        moves.append(([go_on, ("typing", (meant[0], DROP))], 0, 1))
    if len(set(meant[:2])) == 2 and typed[:2] == meant[1::-1]:
        moves.append(([go_on, ("typing", (meant[0], SWAP))], 2, 2))
    for cells, read, used in moves:
        last = meant[used - 1] if used else before
        for rest in scripts(typed[read:], meant[used:], most_drops, last, 0 if read else drops + 1):
            yield cells + rest


def stories(model, typed):
    """Each intended word and script that gives `typed`, with no more than two drops in a row."""
    order, end = model.hmm.order, model.hmm.has_end
    for length in range(3 * len(typed) + 3):
        for meant in product(range(2), repeat=length):
            padded = (-1,) * order + meant + (-1,) * end
            spelling = [("transitions", padded[i : i + order + 1]) for i in range(len(padded) - order)]
            for script in scripts(ids(typed), meant, most_drops=2):
                yield "".join("ab"[i] for i in meant), spelling + script


def ids(word):
    return tuple(map("abc".index, word))


def probability(model, cells):
    tables = model.to_arrays()
    return math.prod(tables[name][cell] for name, cell in cells)


def assert_one_round(model, fitted, history, examples):
    counts = {name: np.zeros(table.shape) for name, table in model.to_arrays().items() if name != "alphabet"}
    total = 0
    for ways in examples:
        shares = np.array([probability(model, cells) for cells in ways])
        total += math.log(shares.sum())
        for cells, share in zip(ways, shares / shares.sum(), strict=True):
            for name, cell in cells:
                counts[name][cell] += share
    assert history == pytest.approx([total])
    for name, table in counts.items():
        rows = table.any(-1)
        np.testing.assert_allclose(fitted.to_arrays()[name][rows], table[rows] / table[rows].sum(-1, keepdims=True))


def test_pairs_agree_with_brute_force():
    model = random_model(0, 1, False, "abc")
    words = ["", "a", "ab", "ba", "bb", "cab", "acb", "abca"]
    pairs = [*product(words, words), ("ab", "ba")]
    ways = [list(scripts(ids(typed), ids(meant))) for typed, meant in pairs]
    expected = [sum(probability(model, cells) for cells in way) for way in ways]
    np.testing.assert_allclose(np.exp(model.log_probs(*zip(*pairs, strict=True))), expected)
    assert_one_round(model, *model.fit_errors(pairs, 1, smoothing=0), ways)


@pytest.mark.parametrize(("order", "end"), list(product((1, 2), (False, True))))
def test_typed_words_alone_agree_with_brute_force(order, end):
    model, words = random_model(order, order, end), ["a", "ab", "ba", "bb", "a"]
    fitted, history = model.baum_welch(words, 1, fit_transitions=True, smoothing=0)
    assert_one_round(model, fitted, history, [[cells for _, cells in stories(model, word)] for word in words])


@pytest.mark.parametrize(("order", "end"), list(product((1, 2), (False, True))))
def test_decoding_agrees_with_brute_force(order, end):
    for word in "b", "ab", "aa":
        told = list(stories(random_model(0, order, end), word))
        for model in (random_model(seed, order, end) for seed in range(12)):
            scores = [probability(model, cells) for _, cells in told]
            floor = max(scores) * (1 - 1e-9)
            assert model.decode(word) in {
                meant or word for (meant, _), p in zip(told, scores, strict=True) if p >= floor
            }
