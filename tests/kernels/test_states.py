"""Gathering and pruning states, against loops and numpy."""

import random

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.components.registry import Registry
from ghmm.engine.pipeline import Engine
from ghmm.kernels import candidates as kernel
from ghmm.toolkit import EDIT_COST, KINDS, Candidates, Component, Mark, Model, Rows, Status, Tables
from tiny import distance, ints

seeds = pytest.mark.parametrize("seed", range(10))


class Proposer:
    """A plugin whose generator "given" proposes `found[name]`: a budget and a list of (start, span, words)."""

    def __init__(self, found, name=None):
        self.found, self.name = found, name

    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {"given": lambda name: Proposer(self.found, name), "other": lambda name: Proposer(self.found, name)}

    def propose(self, batch):
        budget, proposals = self.found[self.name]
        starts, spans, phrases = zip(*proposals, strict=True)
        yield Candidates(ints(starts), ints(spans), Rows.of(phrases), **budget)


def engine_of(tables, found):
    generators = tuple(Component(name, {"name": place}) for place, name in enumerate(["given", "other"][: len(found)]))
    return Engine(Model(tables, generators), Registry([Proposer(found)]))


def naive_kind(batch, start, span, words):
    """The kind of a proposal, or None if it is not allowed."""
    typed, marks = batch.words[start : start + span].tolist(), batch.marks[start : start + span]
    if start + span >= len(batch) or not marks[0] & Mark.EDITABLE or not (marks[1:] & Mark.JOINS_PREVIOUS).all():
        return None
    if (batch.status[start : start + span] & Status.PINNED).all():
        return None
    if (batch.tables.lexicon.status[list(words)] & Status.BARRED).any():
        return None
    if span == len(words) and any(one == other for one, other in zip(typed, words, strict=True)):
        return None
    if span > 1:
        return "merge" if len(words) == 1 else "transfer"
    return "split" if len(words) > 1 else "real-word" if batch.status[start] & Status.KNOWN else "non-word"


def naive_gain(batch, start, span, words):
    def log_prob(row, model):
        return batch.vocabulary.describe(ints(row))[0].sum() + (model.index.between(ints(row)).sum() if model else 0)

    typed = batch.words.tolist()
    changed = [*typed[:start], *words, *typed[start + span :]]
    return max(log_prob(changed, m) - log_prob(typed, m) for m in batch.tables.language_models.values() or [None])


def naive_promise(batch, start, span, words):
    typed, given = batch.vocabulary.spell(Rows.of([batch.words[start : start + span], words]), False)
    return naive_gain(batch, start, span, words) - EDIT_COST * (distance(typed, given) + len(words) - 1)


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
    budgets = [
        {"least_gain": -np.inf, "margin": 9.876 if seed % 2 else np.inf},
        {"least_gain": -4.321, "margin": np.inf},
    ]
    found = [(budget, rng.choices(pool, k=150)) for budget in budgets]

    expected = {}
    for source, (budget, proposals) in enumerate(found):
        passed = [p for p in proposals if naive_kind(batch, *p) and naive_gain(batch, *p) >= budget["least_gain"]]
        promises = {proposal: naive_promise(batch, *proposal) for proposal in passed}
        for proposal in passed:
            best = max(promise for rival, promise in promises.items() if rival[0] == proposal[0])
            if promises[proposal] + budget["margin"] >= best:
                key = (*proposal, naive_kind(batch, *proposal))
                expected[key] = expected.get(key, 0) | 1 << source
    states = engine_of(tables, found).propose(batch)
    rows = zip(states.starts, states.spans, map(tuple, states.phrases), [KINDS[k] for k in states.kinds], strict=True)
    assert list(zip(rows, states.sources, strict=True)) == sorted(expected.items(), key=lambda item: item[0][0])
    typed = [
        batch.words[start : start + span].tolist() for start, span in zip(states.starts, states.spans, strict=True)
    ]
    assert list(states.typed_phrases) == typed

    chosen = ints(rng.sample(range(len(states)), 5))
    whole, picked = states.with_kept(chosen), states.take(chosen)
    assert whole.starts.tolist() == [*range(len(batch)), *picked.starts]
    assert whole.spans.tolist() == [*[1] * len(batch), *picked.spans]
    assert whole.kinds.tolist() == [*[0] * len(batch), *picked.kinds]
    assert list(whole.phrases) == [*([word] for word in batch.words), *picked.phrases]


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
    engine = engine_of(tiny.model().tables, [({}, [proposal])])
    with pytest.raises(ghmm.GhmmError, match="generator 'given'"):
        engine.lattices(["the frery leaves"])


@seeds
def test_prune(seed):
    rng = np.random.default_rng(seed)
    starts, spans = ints(np.sort(rng.integers(6, size=40))), ints(rng.integers(1, 4, size=40))
    scores, kept, width = rng.integers(-6, 3, size=40) / 1, rng.integers(-2, 2, size=9) / 1, seed % 5 + 1
    deficits = [kept[start : start + span].sum() - s for start, span, s in zip(starts, spans, scores, strict=True)]
    columns = [[i for i in range(40) if starts[i] == column and deficits[i] <= 2] for column in range(6)]
    expected, before, half = [], [], (width + 1) // 2
    for column in columns:
        before = sorted(column, key=deficits.__getitem__)[: half if len(before) >= half else width]
        expected += before
    assert kernel.prune(starts, spans, scores, kept, 2, width).tolist() == expected
