"""Alignment and gradients, against listing every path and against finite differences."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logsumexp

import ghmm
from ghmm.fitting import examples as examples_module
from ghmm.fitting.examples import Examples
from ghmm.fitting.gold_paths import Router, outputs, restrict
from ghmm.fitting.tuning import training_set
from ghmm_learners import Crf

PAIRS = [
    ("teh cat", ("the cat",)),
    ("feelingsick now", ("feeling sick now", "feelingsick now")),
    ("a pau nch", ("a paunch",)),
    ("cora lreef", ("coral reef",)),
    ("teh zzzzqq", ("the elephant",)),
]


def walks(edges, node, end):
    if node == end:
        yield []
    for edge in edges:
        if edge[1] == node:
            yield from ([edge, *rest] for rest in walks(edges, edge[2], end))


@pytest.mark.parametrize("seed", range(60))
def test_restrict_keeps_exactly_the_paths_that_give_an_answer(seed):
    chance = random.Random(seed)
    links = sorted(
        [(node, node + 1) for node in range(4)] * 2 + [sorted(chance.sample(range(5), 2)) for _ in range(4)], key=tuple
    )
    edges = [(i, *link, tuple(chance.choices("ab", k=chance.randrange(3)))) for i, link in enumerate(links)]
    gives = {tuple(e[0] for e in walk): sum((e[3] for e in walk), ()) for walk in walks(edges, 0, 4)}
    answers = sorted(set(chance.choices(list(gives.values()), k=3)))
    gold = restrict(edges, 0, 4, answers)
    found = [tuple(e[0] for e in walk) for walk in walks(gold, 0, gold[-1][2])]
    assert sorted(found) == sorted(path for path, words in gives.items() if words in answers)


def test_router_misses_nothing_exactly_when_a_path_gives_the_answer(plain):
    engine = plain._engine
    states = engine.propose(engine.tokenize(["pau nch"])).with_kept()
    words, end, router = outputs(states), len(states.batch), Router(states)
    edges = [(s, states.starts[s], states.starts[s] + states.spans[s], words[s]) for s in range(len(states))]
    given = sorted({sum((edge[3] for edge in walk), ()) for walk in walks(edges, 0, end)})
    assert ("paunch",) in given
    for answer in [("paunch",), *given[::7]]:
        assert router.closest(0, end, answer)[:2] == (0, answer)
        assert router.closest(0, end, (*answer, "elephant")).misses == 1


@pytest.mark.parametrize(("pair", "wanted"), [*((pair, pair[1]) for pair in PAIRS[:4]), (PAIRS[4], ["the zzzzqq"])])
def test_sums_and_maxima_are_those_of_the_listed_paths(plain, monkeypatch, pair, wanted):
    built, real = [], examples_module.Edges
    monkeypatch.setattr(examples_module, "Edges", lambda states: built.append(real(states)) or built[-1])
    engine = ghmm.Corrector(replace(plain.model, width=3))._engine
    examples = Examples(engine, [pair])
    (edges,) = built
    scores, words = np.random.default_rng(0).normal(size=len(edges)), outputs(edges.states)
    rows = list(zip(range(len(edges)), edges.sources, edges.targets, edges.entered, strict=True))
    paths = [[row[0] for row in walk] for walk in walks(rows, 0, edges.targets[-1])]
    gold = [path for path in paths if " ".join(w for s in edges.entered[path] for w in words[s]) in wanted]
    assert examples.reachable.tolist() == [wanted == pair[1]]
    assert 0 < len(gold) < len(paths)
    for is_gold, listed in ((False, paths), (True, gold)):
        totals = np.array([scores[path].sum() for path in listed])
        shares = np.zeros(len(edges))
        for path, total in zip(listed, totals, strict=True):
            shares[path] += np.exp(total - logsumexp(totals))
        assert examples.best(scores, is_gold)[0] == pytest.approx([totals.max()])
        assert examples.posteriors(scores, is_gold)[0] == pytest.approx([logsumexp(totals)])
        assert examples.posteriors(scores, is_gold)[1] == pytest.approx(shares)


def test_examples_score_as_the_decoder_does():
    english, typed = ghmm.load(), "Teh quivk vrown fox"
    best = english.suggest(typed)[0]
    examples = Examples(english._engine, [(typed, [best.text])])
    total, path = examples.best(examples.scores(english._engine.vector), gold=True)
    assert total == pytest.approx([best.score], abs=1e-3)
    assert examples.features(path) @ english._engine.vector == pytest.approx(best.score, abs=1e-3)


def gradient(training, weights):
    total = 0
    for examples in training.examples:
        scores = examples.scores(weights)
        shares = examples.posteriors(scores)[1] - examples.posteriors(scores, gold=True)[1]
        total += examples.importance * examples.features(shares)
    return total


def test_gradient_matches_finite_differences(plain):
    training = training_set(plain._engine, PAIRS, [1, 2, 0.5, 1, 3], 0)
    for direction in np.random.default_rng(0).normal(size=(5, len(training.start))) / training.scales:
        ahead, behind = (training.loss(training.start + step * direction) for step in (1e-4, -1e-4))
        assert (ahead - behind) / 2e-4 == pytest.approx(gradient(training, training.start) @ direction, rel=0.01)


def test_crf_ends_where_the_data_and_the_prior_balance(plain):
    training = training_set(plain._engine, PAIRS, [1, 2, 0.5, 1, 3], 0)
    *_, weights = Crf(epochs=2, steps=40, penalty=3, few=0).learn(training)
    pull = 3 * training.scales**2 * (weights - training.start)
    assert np.abs(gradient(training, weights) + pull).max() < 0.01 * np.abs(pull).max()


def test_changes_to_a_token_that_nothing_fixes_teach_nothing_but_count_as_wrong_edits(plain):
    unfixable, right = (training_set(plain._engine, [("teh", (answer,))], None, 0) for answer in ("elephant", "teh"))
    assert not gradient(unfixable, unfixable.start).any()
    assert gradient(right, right.start).any()
    assert unfixable.examples[0].edit_outcomes(unfixable.start)[1].tolist() == [False]
