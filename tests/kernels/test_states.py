"""Gathering, weighing and pruning states, against loops and numpy."""

import random
from itertools import pairwise

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.components.registry import Registry
from ghmm.engine import Engine
from ghmm.kernels import states as kernel
from ghmm.toolkit import KINDS, Candidates, Component, Mark, Model, Ramps, Rows, Status, Tables
from tiny import ints

seeds = pytest.mark.parametrize("seed", range(10))


class Proposer:
    """A plugin whose generator "given" proposes `found[name]`: a least gain and a list of (start, span, words)."""

    def __init__(self, found, name=None):
        self.found, self.name = found, name

    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {"given": lambda name: Proposer(self.found, name), "other": lambda name: Proposer(self.found, name)}

    def propose(self, batch):
        least_gain, proposals = self.found[self.name]
        starts, spans, phrases = zip(*proposals, strict=True)
        yield Candidates(ints(starts), ints(spans), Rows.of(phrases), least_gain)


def engine_of(tables, found):
    generators = tuple(Component(name, {"name": place}) for place, name in enumerate(["given", "other"][: len(found)]))
    return Engine(Model(tables, generators), Registry([Proposer(found)]))


def naive_kind(batch, start, span, words):
    """The kind of a proposal, or None if it is not allowed."""
    typed, marks = batch.words[start : start + span].tolist(), batch.marks[start : start + span]
    if start + span >= len(batch) or not marks[0] & Mark.EDITABLE or not (marks[1:] & Mark.JOINS_PREVIOUS).all():
        return None
    if (marks & Mark.PINNED).all() or (batch.tables.lexicon.status[list(words)] & Status.BARRED).any():
        return None
    if span == len(words) and any(one == other for one, other in zip(typed, words, strict=True)):
        return None
    if span > 1:
        return "merge" if len(words) == 1 else "transfer"
    return "split" if len(words) > 1 else "real-word" if batch.known[start] else "non-word"


def naive_gain(batch, start, span, words):
    def log_prob(row, model):
        return batch.vocabulary.describe(ints(row))[0].sum() + (model.index.between(ints(row)).sum() if model else 0)

    typed = batch.words.tolist()
    changed = [*typed[:start], *words, *typed[start + span :]]
    return max(log_prob(changed, m) - log_prob(typed, m) for m in batch.tables.language_models.values() or [None])


@seeds
def test_gather(seed):
    rng = random.Random(seed)
    tables = tiny.model().tables
    lexicon = tables.lexicon.extended(["the", "a"], -3, [Status.PINNED, 0]).extended(["ferry"], -9, Status.BARRED)
    tables = Tables(lexicon, tables.language_models if seed % 3 else {})
    texts = ["the the frery leaves, the 9 harbuor at noon", "A letter came. From the\tisland"]
    batch = engine_of(tables, []).tokenize(texts)
    shapes = [(1, 1), (1, 1), (1, 2), (1, 3), (2, 1), (3, 1), (2, 2)]
    pool = [(rng.randrange(len(batch)), s, tuple(rng.choices(range(9), k=n))) for s, n in rng.choices(shapes, k=200)]
    found = [(least, rng.choices(pool, k=150)) for least in (-np.inf, -4.321)]

    expected = {}
    for source, (least, proposals) in enumerate(found):
        for proposal in proposals:
            if (kind := naive_kind(batch, *proposal)) and naive_gain(batch, *proposal) >= least:
                expected[*proposal, kind] = expected.get((*proposal, kind), 0) | 1 << source
    states = engine_of(tables, found).propose(batch)
    rows = zip(states.starts, states.spans, map(tuple, states.phrases), [KINDS[k] for k in states.kinds], strict=True)
    assert list(zip(rows, states.sources, strict=True)) == sorted(expected.items(), key=lambda item: item[0][0])
    typed = [
        batch.words[start : start + span].tolist() for start, span in zip(states.starts, states.spans, strict=True)
    ]
    assert list(states.typed_phrases) == typed


@pytest.mark.parametrize(
    "proposal",
    [
        (-1, 1, [1]),
        (99, 1, [1]),
        (0, 0, [1]),
        (0, -1, [1]),
        (0, 1, []),
        (0, 1, [-1]),
        (0, 1, [9999]),
        (0, 2, [1, 2, 3]),
    ],
)
def test_a_malformed_proposal_names_its_generator(proposal):
    engine = engine_of(tiny.model().tables, [(-np.inf, [proposal])])
    with pytest.raises(ghmm.GhmmError, match="generator 'given'"):
        engine.lattices(["the frery leaves"])


@seeds
def test_ramps(seed):
    raw = np.random.default_rng(seed).normal(0, 3, (seed * 3, 4)).astype(np.float32)
    knots = {"d": (-2, 0.5, 4), "a": (), "b": (0, 1)}
    ramps = Ramps("abcd", knots)
    expected = [np.interp(raw[:, 3], span, (0, 1)) for span in pairwise(knots["d"])] + [raw[:, 0], raw[:, 1].clip(0, 1)]
    assert ramps.names == ("d:-2..0.5", "d:0.5..4", "a", "b:0..1")
    np.testing.assert_allclose(ramps(raw[:, 0].copy(), raw[:, 1:].copy()), np.column_stack(expected), atol=1e-6)


@seeds
@pytest.mark.parametrize("by_kind", [False, True])
def test_weigh_and_its_gradient(seed, by_kind):
    rng = np.random.default_rng(seed)
    values, weights = rng.normal(size=(20, seed + 1)).astype(np.float32), rng.normal(size=(3, seed + 1))
    kinds = ints(rng.integers(3, size=20) * by_kind)
    amounts, scores, totals = rng.integers(3, size=20) / 2, np.ones(20), np.ones_like(weights)
    assert kernel.weigh(values, weights, kinds if by_kind else None, scores)
    np.testing.assert_allclose(scores, 1 + (values * weights[kinds]).sum(axis=1), atol=1e-5)
    kernel.accumulate(values, amounts, kinds if by_kind else None, totals)
    np.testing.assert_allclose(totals, [1 + amounts[kinds == k] @ values[kinds == k] for k in range(3)], atol=1e-5)
    values[seed, seed] = [np.nan, np.inf][seed % 2]
    assert not kernel.weigh(values, weights * 0, None, scores)


@seeds
def test_prune(seed):
    rng = np.random.default_rng(seed)
    starts, spans = ints(np.sort(rng.integers(6, size=40))), ints(rng.integers(1, 4, size=40))
    scores, kept, width = rng.integers(-6, 3, size=40) / 1, rng.integers(-2, 2, size=9) / 1, seed % 5 + 1
    deficits = [kept[start : start + span].sum() - s for start, span, s in zip(starts, spans, scores, strict=True)]
    columns = [[i for i in range(40) if starts[i] == column and deficits[i] <= 2] for column in range(6)]
    expected = [i for column in columns for i in sorted(column, key=deficits.__getitem__)[:width]]
    assert kernel.prune(starts, spans, scores, kept, 2, width).tolist() == expected
