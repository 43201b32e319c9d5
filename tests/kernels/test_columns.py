"""Deriving, mixing and weighing feature columns, against numpy."""

from itertools import pairwise

import numpy as np
import pytest

from ghmm.kernels import linear
from ghmm.toolkit import Ramps
from tiny import ints

seeds = pytest.mark.parametrize("seed", range(10))


@seeds
def test_ramps(seed):
    raw = np.random.default_rng(seed).normal(0, 3, (seed * 3, 4)).astype(np.float32)
    knots = {"d": (-2, 0.5, 4), "a": (), "b": (0, 1)}
    ramps = Ramps("abcd", knots)
    expected = [np.interp(raw[:, 3], span, (0, 1)) - np.interp(0, span, (0, 1)) for span in pairwise(knots["d"])]
    expected += [raw[:, 0], raw[:, 1].clip(0, 1)]
    assert ramps.names == ("d:-2..0.5", "d:0.5..4", "a", "b:0..1")
    np.testing.assert_allclose(ramps(raw[:, 0].copy(), raw[:, 1:].copy()), np.column_stack(expected), atol=1e-6)


@seeds
def test_derived_measures(seed):
    rng = np.random.default_rng(seed)
    real, whole = rng.normal(size=30).astype(np.float32), ints(rng.integers(-9, 99, size=30))
    small = rng.integers(256, size=30).astype(np.uint8)
    derived = {"sum": ("a", "+", "b"), "gap": ("sum", "-", "c"), "times": ("gap", "*", "a"), "bits": ("b", "&", 6, 2)}
    found = Ramps("abc", dict.fromkeys(derived, ()), derived)(real, whole, small)
    gap = real + whole - small
    np.testing.assert_allclose(found, np.column_stack([real + whole, gap, gap * real, whole & 6 == 2]), atol=1e-3)


def test_ramps_refuse_the_wrong_number_of_measures():
    with pytest.raises(ValueError, match="expected 2 raw measures"):
        Ramps("ab", {"a": ()})(ints([1, 2]))


@seeds
@pytest.mark.parametrize("by_kind", [False, True])
def test_weigh_and_its_gradient(seed, by_kind):
    rng = np.random.default_rng(seed)
    values, weights = rng.normal(size=(20, seed + 1)).astype(np.float32), rng.normal(size=(3, seed + 1))
    kinds = ints(rng.integers(3, size=20) * by_kind)
    amounts, scores, totals = rng.integers(3, size=20) / 2, np.ones(20), np.ones_like(weights)
    assert linear.weigh(values, weights, kinds if by_kind else None, scores)
    np.testing.assert_allclose(scores, 1 + (values * weights[kinds]).sum(axis=1), atol=1e-5)
    linear.accumulate(values, amounts, kinds if by_kind else None, totals)
    np.testing.assert_allclose(totals, [1 + amounts[kinds == k] @ values[kinds == k] for k in range(3)], atol=1e-5)
    values[seed, seed] = [np.nan, np.inf][seed % 2]
    assert not linear.weigh(values, weights * 0, None, scores)


@seeds
def test_mix(seed):
    rng = np.random.default_rng(seed)
    models, rows, floor = seed % 4, ints(rng.permutation(12)[:8]), -25.0
    log_probs = np.where(rng.random((models, 8)) < 0.3, -np.inf, rng.uniform(-30, 0, (models, 8))).astype(np.float32)

    def total(some):
        return np.logaddexp.reduce(some.astype(float), axis=0, initial=floor)

    leads = [total(log_probs) - total(np.delete(log_probs, model, axis=0)) for model in range(models)]
    expected = np.zeros((12, 2 + 2 * models))
    expected[rows] = np.column_stack([total(log_probs), np.ones(8), *np.exp(log_probs - total(log_probs)), *leads])
    np.testing.assert_allclose(linear.mix(log_probs, rows, 12, floor), expected, atol=1e-4)
