"""Viterbi, k-best and posteriors on random small lattices, against listing every path and against networkx."""

import math
import random
import re
from collections import Counter
from functools import cache
from types import SimpleNamespace

import networkx
import numpy as np
import pytest

import ghmm
from ghmm import StateType
from ghmm.kernels.paths import Graph
from ghmm.toolkit import Component, Model, Tables
from tiny import ints, lexicon_of

WORDS = ["a", "b", "c"]  # so few that many paths give one output
TABLES = Tables(lexicon_of(dict.fromkeys(WORDS, -1)), {})
TYPES = {(False, False): "in-word", (False, True): "split", (True, False): "merge", (True, True): "transfer"}
seeds = pytest.mark.parametrize("seed", range(60))


class World:
    """A plugin with random candidates and scores, and its own enumeration. With odd seeds most scores tie."""

    def __init__(self, seed):
        self.seed, self.temperature = seed, [1.0, 0.5, 3.0][seed % 3]
        rng = random.Random(seed)
        self.text = "".join(rng.choice(WORDS) + rng.choice([*" " * 7, "\n"]) for _ in range(rng.randint(1, 6))).strip()
        generators = tuple(Component(f"span{span}") for span in (1, 2, 3))
        features = (Component("emit"), Component("move"))
        weights = {"emit": 1, "move": 1, "error": 0}
        model = Model(TABLES, generators, (), features, weights, self.temperature, beam=1e3, width=20)
        self.corrector = ghmm.Corrector(model, [self])
        self.paths = list(self.walk(list(re.finditer(r"\w", self.text)), ("", "")))
        self.log_total = math.log(sum(math.exp(score / self.temperature) for score, _ in self.paths))

    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {f"span{n}": lambda n=n: SimpleNamespace(span=n, candidates=self.candidates) for n in (1, 2, 3)}

    @ghmm.hookimpl
    def ghmm_features(self):
        return {
            "emit": lambda: SimpleNamespace(emission=lambda state: self.score(state.typed, state.text)),
            "move": lambda: SimpleNamespace(transition=lambda history, state: self.score(*history, state.text)),
        }

    def candidates(self, typed):
        rng, tokens = random.Random(f"{self.seed} {typed}"), typed.split()
        sizes = {1: [1, 1, 2, 3], 2: [1, 2, 2], 3: [1]}[len(tokens)]
        phrases = [rng.choices(WORDS, k=size) for size in sizes if rng.random() < 0.7]
        return {" ".join(p) for p in phrases if len(p) != len(tokens) or all(map(str.__ne__, p, tokens))}

    def score(self, *key):
        rng = random.Random(f"{self.seed} {key}")
        return rng.randint(-1, 0) if self.seed % 2 else rng.randint(-2048, 2048) / 1024

    def walk(self, tokens, history):
        """Each path's score and its states, as (start, end, words given)."""
        if not tokens:
            yield 0, ()
        for span in range(1, min(len(tokens), 3) + 1):
            start, end = tokens[0].start(), tokens[span - 1].end()
            typed = self.text[start:end]
            for given in () if "\n" in typed else [typed] * (span == 1) + sorted(self.candidates(typed)):
                score = self.score(typed, given) + self.score(*history, given)
                later = ("", "") if self.text[end : end + 1] == "\n" else (*history, *given.split())[-2:]
                for rest, states in self.walk(tokens[span:], later):
                    yield score + rest, ((start, end, given), *states)

    def outputs(self):
        """The best score of each word sequence, with its line ends."""
        best = {}
        for score, states in self.paths:
            output = "".join(given + self.text[end : end + 1] for _, end, given in states)
            best[output] = max(best.get(output, -math.inf), score)
        return best

    def posteriors(self):
        totals = Counter()
        for score, states in self.paths:
            totals.update(dict.fromkeys(states, math.exp(score / self.temperature - self.log_total)))
        return totals


world_of = cache(World)


@seeds
def test_k_best_are_the_best_distinct_outputs(seed):
    world = world_of(seed)
    outputs, posteriors = world.outputs(), world.posteriors()
    longest = world.corrector.suggest(world.text, 200)
    for k in (1, 2, 7, 200):
        found = world.corrector.suggest(world.text, k)
        assert [one.score for one in found] == sorted(outputs.values(), reverse=True)[:k]
        assert len({one.text for one in found}) == len(found)
        assert found == longest[:k]
    assert world.corrector.correct(world.text) == longest[0].text
    for one in longest:
        assert one.score == outputs[one.text]
        assert one.probability == pytest.approx(math.exp(one.score / world.temperature - world.log_total))
        for edit in one.edits:
            assert edit.confidence == pytest.approx(posteriors[edit.start, edit.end, edit.replacement])
            assert edit.type == TYPES[" " in edit.typed, " " in edit.replacement]


@seeds
def test_posteriors_of_every_state(seed):
    world = world_of(seed)
    lattice = world.corrector.lattice(world.text)
    found = {
        (column.start, column.start + len(state.typed), state.text): state.posterior
        for column in lattice
        for state in column.states
        if state.type != StateType.NULL
    }
    assert found == pytest.approx(dict(world.posteriors()))
    for place, column in enumerate(lattice):
        assert sum(state.posterior for state in column.states) == pytest.approx(1)
        covering = sum(share for (start, end, _), share in found.items() if start < column.start < end)
        nulls = [state for state in column.states if state.type == StateType.NULL]
        assert sum(null.posterior for null in nulls) == pytest.approx(covering)
        assert all(null.posterior == lattice[place - 1].states[null.follows].posterior for null in nulls)


@seeds
def test_networkx_finds_the_same_best_score_and_number_of_paths(seed):
    world = world_of(seed)
    lattice = world.corrector.lattice(world.text)
    graph = lattice.to_networkx()
    shortest = networkx.bellman_ford_path_length(graph, "start", "end", lambda _, __, edge: -edge["score"])
    assert -shortest == lattice.score == max(world.paths)[0]
    ways = Counter(start=1)
    for node in networkx.topological_sort(graph):
        ways.update(dict.fromkeys(graph.successors(node), ways[node]))
    assert ways["end"] == len(world.paths)


def test_the_lattices_hold_every_type_ties_and_shared_outputs():
    worlds = [world_of(seed) for seed in range(60)]
    assert {state.type for world in worlds for state in world.corrector.lattice(world.text).best_path} == set(StateType)
    assert sum(list(world.outputs().values()).count(max(world.paths)[0]) > 1 for world in worlds) > 5
    assert sum(len(world.outputs()) < len(world.paths) for world in worlds) > 20


@pytest.mark.parametrize("seed", range(20))
def test_a_batch_of_graphs_with_forbidden_edges(seed):
    """Learners forbid edges with -inf, which the engine alone never does."""
    rng = random.Random(seed)
    texts = [
        [(a, b) for a in range(n, n + 5) for b in range(a + 1, n + 6) if b == a + 1 or rng.random() < 0.5]
        for n in (0, 5)
    ]
    edges = texts[0] + texts[1]
    scores = np.array([rng.choice([-np.inf, -1, 0, 0.5, 900]) for _ in edges])
    graph = Graph(ints([0, len(texts[0]), len(edges)]), *map(ints, zip(*edges, strict=True)))
    (best, chosen), (totals, shares) = graph.best(scores), graph.posteriors(scores)
    expected = np.zeros(len(edges))
    for text, own in enumerate(texts):
        walks = networkx.all_simple_edge_paths(networkx.DiGraph(own), 5 * text, 5 * text + 5)
        paths = [path for walk in walks if scores[path := [edges.index(edge) for edge in walk]].sum() > -np.inf]
        sums = [scores[path].sum() for path in paths]
        assert best[text] == max(sums, default=-np.inf)
        assert chosen[text] == min((path for path in paths if scores[path].sum() == best[text]), default=[])
        assert totals[text] == pytest.approx(np.logaddexp.reduce(sums))
        for path in paths:
            expected[path] += np.exp(scores[path].sum() - totals[text])
    np.testing.assert_allclose(shares, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("bounds", "sources", "targets"),
    [([0, 0], [0], [1]), ([0, 1], [1], [1]), ([0, 1], [-1], [1]), ([0, 2], [1, 0], [2, 2]), ([0, 2], [0, 1], [5, 2])],
)
def test_a_malformed_graph_is_refused(bounds, sources, targets):
    with pytest.raises(ValueError, match="edge"):
        Graph(ints(bounds), ints(sources), ints(targets))
