"""The HMM against hmmlearn at order 1, and against a sum over every path at both orders."""

import math
from itertools import product

import numpy as np
import pytest
from hmmlearn.hmm import CategoricalHMM

from ghmm import GhmmError
from ghmm.hmm import HMM


def random_model(rng, order, end, states=3, symbols=4, holes=0.0):
    def rows(shape, last):
        table = rng.random(shape) * (rng.random(shape) >= holes)
        table[..., 0] += 0.01
        table[..., -1] = (table[..., -1] + 0.01) * last
        return table / table.sum(-1, keepdims=True)

    moves, emits = rows((states + 1,) * (order + 1), end), rows((states, symbols + 1), False)
    return HMM.from_arrays(range(states), range(symbols), moves, emits)


def steps(model, path):
    padded = [-1] * model.order + list(path) + [-1] * model.has_end
    return [tuple(padded[i : i + model.order + 1]) for i in range(len(padded) - model.order)]


def every_path(model, sequence):
    return {
        path: math.prod(model.transitions[step] for step in steps(model, path))
        * math.prod(model.emissions[cell] for cell in zip(path, sequence, strict=True))
        for path in product(model.states, repeat=len(sequence))
    }


@pytest.mark.parametrize(("order", "end", "holes"), list(product((1, 2), (False, True), (0.0, 0.6))))
def test_inference_agrees_with_brute_force(order, end, holes):
    rng = np.random.default_rng(order)
    for length in [0, 1, 2, 3, 4, 5] * 4:
        model, sequence = random_model(rng, order, end, holes=holes), rng.integers(4, size=length).tolist()
        paths = every_path(model, sequence)
        total = sum(paths.values())
        assert math.exp(model.log_likelihood(sequence)) == pytest.approx(total, rel=1e-9, abs=0)
        assert math.exp(model.log_likelihood(sequence, backward=True)) == pytest.approx(total, rel=1e-9, abs=0)
        best, score = model.viterbi(sequence)
        if total == 0:
            assert (best, score, model.posterior_decode(sequence)) == ([], -math.inf, [])
            continue
        assert [paths[tuple(best)], math.exp(score)] == pytest.approx([max(paths.values())] * 2, rel=1e-9, abs=0)
        posteriors = np.zeros((length, 3))
        for path, probability in paths.items():
            posteriors[range(length), path] += probability / total
        np.testing.assert_allclose(model.posteriors(sequence), posteriors, atol=1e-12)
        assert model.posterior_decode(sequence) == posteriors.argmax(1).tolist()


@pytest.mark.parametrize(("order", "end", "holes"), list(product((1, 2), (False, True), (0.0, 0.4))))
def test_baum_welch_agrees_with_brute_force(order, end, holes):
    rng = np.random.default_rng(3)
    model = random_model(rng, order, end, holes=holes)
    sequences = [model.sample(4, seed=rng)[0] for _ in range(8)] * 2 + [[]]
    moves, emits = np.zeros(model.transitions.shape), np.zeros(model.emissions.shape)
    for sequence in sequences:
        paths = every_path(model, sequence)
        total = sum(paths.values())
        for path, probability in paths.items():
            for step in steps(model, path):
                moves[step] += probability / total
            for cell in zip(path, sequence, strict=True):
                emits[cell] += probability / total
    fitted, history = model.baum_welch(sequences, 1)
    assert history == pytest.approx([sum(map(model.log_likelihood, sequences))])
    for new, old, counts in (fitted.transitions, model.transitions, moves), (fitted.emissions, model.emissions, emits):
        reached = counts.any(-1)
        np.testing.assert_allclose(new[reached], counts[reached] / counts[reached].sum(-1, keepdims=True), atol=1e-12)
        np.testing.assert_array_equal(new[~reached], old[~reached])


def test_order_1_agrees_with_hmmlearn():
    rng = np.random.default_rng(4)
    model = random_model(rng, 1, False, states=5, symbols=6)
    sequences = [model.sample(length, seed=rng)[0] for length in (1, 7, 300, 40)]
    peer = CategoricalHMM(5, n_iter=5, tol=-1, init_params="")
    peer.startprob_, peer.transmat_ = model.transitions[-1, :-1].copy(), model.transitions[:-1, :-1].copy()
    peer.emissionprob_ = model.emissions[:, :-1].copy()
    for sequence, (path, score) in zip(sequences, model.viterbi_many(sequences), strict=True):
        column = np.array(sequence)[:, None]
        assert model.log_likelihood(sequence) == pytest.approx(peer.score(column))
        # Long paths tie, so it is their scores that must agree.
        cells = model.transitions[[-1, *path[:-1]], path] * model.emissions[path, sequence]
        assert [score, np.log(cells).sum()] == pytest.approx([peer.decode(column)[0]] * 2)
        np.testing.assert_allclose(model.posteriors(sequence), peer.predict_proba(column), atol=1e-9)
    fitted, history = model.baum_welch(sequences, 5, tolerance=0)
    peer.fit(np.concatenate(sequences)[:, None], list(map(len, sequences)))
    assert history == pytest.approx(list(peer.monitor_.history))
    np.testing.assert_allclose(fitted.transitions[:-1, :-1], peer.transmat_, atol=1e-9)
    np.testing.assert_allclose(fitted.transitions[-1, :-1], peer.startprob_, atol=1e-9)
    np.testing.assert_allclose(fitted.emissions[:, :-1], peer.emissionprob_, atol=1e-9)


@pytest.mark.parametrize(("order", "fixed"), list(product((1, 2), ("pi", "A", "B"))))
def test_a_fixed_table_stays_and_the_likelihood_rises(order, fixed):
    rng = np.random.default_rng(5)
    model, source = random_model(rng, order, True), random_model(rng, order, True)
    fitted, history = model.baum_welch([source.sample(seed=rng)[0] for _ in range(50)], 8, fixed=[fixed])
    assert (np.diff(history) > 0).all()
    assert [name for name, table in fitted.to_dict().items() if table == model.to_dict()[name]][:-2] == [fixed]


@pytest.mark.parametrize("order", [1, 2])
def test_a_million_symbols(order):
    moves = np.broadcast_to([0.75, 0.25, 0], (3,) * (order + 1))
    model = HMM.from_arrays("xy", "ab", moves, [[0.9, 0.1, 0], [0.1, 0.9, 0]])
    sequence = "ab" * 500_000
    for backward in False, True:
        assert model.log_likelihood(sequence, backward=backward) == pytest.approx(500_000 * math.log(0.7 * 0.3))
    assert model.viterbi(sequence) == (list("xy" * 500_000), pytest.approx(500_000 * math.log(0.675 * 0.225)))
    np.testing.assert_allclose(model.posteriors(sequence)[[0, -1], 0], [0.675 / 0.7, 0.075 / 0.3])


@pytest.mark.parametrize("sequence", ["a" * 2000 + "b", "b" + "a" * 2000])
def test_a_path_that_trails_beyond_any_float_can_still_win(sequence):
    model = HMM({"x": 0.5, "y": 0.5}, {"x": {"x": 1}, "y": {"y": 1}}, {"x": {"a": 1}, "y": {"a": 0.01, "b": 0.99}})
    expected = pytest.approx(math.log(0.5 * 0.99) + 2000 * math.log(0.01))
    assert model.log_likelihood(sequence) == expected
    assert model.log_likelihood(sequence, backward=True) == expected
    assert model.posterior_decode(sequence) == ["y"] * 2001
    assert model.baum_welch([sequence], 1)[0].to_dict()["B"]["y"]["b"] == pytest.approx(1 / 2001)


def test_transitions_are_counted_where_plain_numbers_would_underflow():
    emits = {"x": {"a": 1}, "y": {"b": 1}}
    model = HMM({"x": 1}, {"x": {"x": 1, "y": 1e-200}, "y": {"y": 1}}, emits)
    fitted, history = model.baum_welch(["aaab"], 1)
    assert history == pytest.approx([math.log(1e-200)])
    assert fitted.to_dict()["A"]["x"] == pytest.approx({"x": 2 / 3, "y": 1 / 3})


def test_a_zero_stays_zero_and_an_unreachable_state_keeps_its_rows():
    moves = {"x": {"x": 0.5, "y": 0.5}, "y": {"x": 1}, "lost": {"lost": 1}}
    model = HMM({"x": 1}, moves, {"x": {"a": 0.5, "b": 0.5}, "y": {"b": 1}, "lost": {"a": 1}})
    fitted, _ = model.baum_welch(["abab", "bba"], smoothing=1)
    np.testing.assert_array_equal(fitted.transitions == 0, model.transitions == 0)
    np.testing.assert_array_equal(fitted.emissions == 0, model.emissions == 0)
    assert fitted.posteriors("abab")[:, 2].tolist() == [0] * 4
    with pytest.raises(GhmmError, match=r"cannot give the sequence \('a', 'z'\)"):
        model.baum_welch(["ab", "az"])
    with pytest.raises(GhmmError, match="unknown table 'C'"):
        model.baum_welch(["ab"], fixed=["C"])


def test_samples_follow_the_likelihood():
    model, rng = random_model(np.random.default_rng(6), 2, True, symbols=2), np.random.default_rng(0)
    drawn = [model.sample(seed=rng)[0] for _ in range(4000)]
    for sequence in [], [0], [1], [0, 1], [1, 1, 0]:
        assert drawn.count(sequence) / 4000 == pytest.approx(math.exp(model.log_likelihood(sequence)), abs=0.02)
    assert model.sample(seed=1) == model.sample(seed=1)
    with pytest.raises(GhmmError, match="needs a length"):
        random_model(rng, 1, False).sample()


def test_a_sequence_too_long_for_memory_is_refused():
    with pytest.raises(GhmmError, match="cut it into parts"):
        random_model(np.random.default_rng(0), 2, False, states=40).viterbi([0] * 200_000)
