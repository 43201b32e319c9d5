"""The vectorised kernels against the one that works in logs, and the coding of symbols against a dictionary."""

import numpy as np
import pytest

from ghmm.hmm import HMM
from ghmm.hmm.inference import Inference
from ghmm.hmm.probabilities import encode
from ghmm.kernels import hmm_first_order
from ghmm.kernels.hmm import Trellis


@pytest.mark.parametrize("states", [1, 2, 3, 4, 7, 11, 15, 16, 26, 37])
@pytest.mark.parametrize("zeros", [0.0, 0.5])
def test_order_1_agrees_with_the_kernel_in_logs_at_every_width(states, zeros):
    rng = np.random.default_rng(states)

    def table(rows, columns):
        values = rng.integers(1, 4, (rows, columns)) * (rng.random((rows, columns)) >= zeros)  # few values: many ties
        values[:, 0] += 1
        return values / values.sum(1, keepdims=True)

    inference = Inference(table(states + 1, states + 1), table(states, 5))
    lengths = [0, 1, 2, 31, 32, 33, 0, 64, 700, *[5] * 10]
    sequences = encode([rng.integers(5, size=length) for length in lengths], {i: i for i in range(5)})
    weights, trellis = rng.integers(1, 4, len(lengths)).astype(float), Trellis(*inference._trellis_tables)

    best_path, best_scores = trellis.viterbi(*sequences)
    possible = np.repeat(best_scores > -np.inf, lengths)
    expected = np.zeros((5, states)), np.zeros((states + 1, states + 1))
    likelihoods = trellis.expect(*sequences, weights, sequences.ids, *expected)
    by_instruction_set = []
    for portable in False, True:
        path, scores = hmm_first_order.viterbi(inference._first_order_logs, *sequences, portable)
        assert (path[possible].tolist(), scores.tolist()) == (best_path[possible].tolist(), best_scores.tolist())
        counts = np.zeros((5, states)), np.zeros((states + 1, states + 1))
        found = hmm_first_order.expect(
            inference._first_order_tables, *sequences, weights, sequences.ids, *counts, portable
        )
        np.testing.assert_allclose(np.nan_to_num(found, nan=-np.inf), likelihoods, rtol=1e-12, atol=1e-14)
        for ours, theirs in zip(counts, expected, strict=True):
            np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-100)
        by_instruction_set.append([array.tobytes() for array in (found, *counts)])
    assert by_instruction_set[0] == by_instruction_set[1]


def test_a_sequence_that_would_underflow_is_redone_in_logs_and_counted_once():
    emissions = {"x": {"a": 0.99, "b": 0.01}, "y": {"a": 0.01, "b": 0.99}}
    model = HMM({"x": 0.5, "y": 0.5}, {"x": {"x": 1}, "y": {"y": 1}}, emissions)
    # Read from either end, y falls behind by more than any float can hold, and yet it wins.
    fitted, _ = model.baum_welch(["a" * 400 + "b" * 1200 + "a" * 400, "a" * 20, "b" * 20], 1)
    assert fitted.to_dict()["pi"] == pytest.approx({"x": 1 / 3, "y": 2 / 3})
    assert fitted.to_dict()["B"]["y"]["a"] == pytest.approx(800 / 2020)


def test_symbols_get_the_ids_that_a_dictionary_gives():
    rng = np.random.default_rng(0)
    symbols = [*map(chr, range(0, 0x110000, 997)), *range(-700, 700), *((i, "x") for i in range(700)), None, 0.5]
    index = {symbol: i for i, symbol in enumerate(symbols[::2])}
    drawn = [symbols[i] for i in rng.integers(len(symbols), size=5000)]
    text = "".join(symbol for symbol in drawn if isinstance(symbol, str))
    sequences = [drawn, "", text, tuple(drawn), list(text), range(900), np.arange(-900, 900), [], b"abc"]
    ids, bounds = encode(sequences, index)
    assert ids.tolist() == [index.get(symbol, len(index)) for sequence in sequences for symbol in sequence]
    assert np.diff(bounds).tolist() == list(map(len, sequences))


def test_a_list_that_is_refilled_for_each_sequence_is_read_each_time():
    model, buffer = HMM({"x": 0.5, "y": 0.5}, {}, {"x": {"a": 1}, "y": {"b": 1}}), [None]

    def refilled():
        for buffer[0] in "aba":
            yield buffer

    assert [path for path, _ in model.viterbi_many(refilled())] == [["x"], ["y"], ["x"]]
