"""Labelled lattices with their features measured once, so that learners can score them again and again."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ghmm.engine.pipeline import Engine
from ghmm.kernels.linear import accumulate, weigh
from ghmm.kernels.paths import Graph
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import KINDS
from ghmm.lattice.weights import Layout
from ghmm.learning.gold_paths import Router, Words, outputs, restrict
from ghmm.support.arrays import Doubles, Ints
from ghmm.support.lazy import lazy
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.tokens import Tokenizer

_SLACK = 3.0  # training sees a little beyond the beam, because the weights are about to move
_answer_tokenizer = Tokenizer()


class Examples:
    """The lattices of a few pairs. Weights and feature totals are vectors in the order of `TrainingSet.names`.

    The gold paths of a pair give an acceptable answer or, where none does, come closest to one.
    """

    def __init__(self, engine: Engine, pairs: Sequence[tuple[str, Sequence[str]]], importance: float = 1.0) -> None:
        self.importance = importance
        """How many times each of these pairs counts."""
        self._layout = engine.layout
        changes = engine.propose(engine.tokenize([typed for typed, _ in pairs]))
        token_count = len(changes.batch)
        router = Router(changes.with_kept())
        bounds = pairwise(changes.batch.tokens.text_offsets.tolist())
        routes = [
            [router.closest(*span, _words(answer)) for answer in answers]
            for span, (_, answers) in zip(bounds, pairs, strict=True)
        ]
        misses = [min(route.misses for route in options) for options in routes]
        routes = [
            [route for route in options if route.misses == least] for options, least in zip(routes, misses, strict=True)
        ]
        self.reachable: NDArray[np.bool_] = np.array(misses) == 0
        """Whether a path gives an acceptable answer to each pair."""

        kept_scores, scores = engine.score(changes)
        gold = [s - token_count for options in routes for route in options for s in route.states if s >= token_count]
        chosen = np.union1d(engine.prune(changes, kept_scores, scores, _SLACK), gold).astype(np.int32)
        edges = Edges(changes.with_kept(chosen))
        self._graph = edges.graph
        self.pairs: Ints = np.repeat(np.arange(len(pairs), dtype=np.int32), np.diff(edges.bounds))
        """The index of each edge's pair."""
        self._gold_edges, self._gold_graph = _gold_graph(edges, [sorted({r.words for r in rs}) for rs in routes])

        emissions, self._transitions = engine.columns(edges)
        stored = emissions.any(axis=1)  # most states keep their token, and have no features
        self._emissions, self._kinds = emissions[stored], edges.states.kinds[stored]
        self._rows = np.where(stored, np.cumsum(stored) - 1, stored.sum())[edges.entered]
        gold_states = np.zeros(len(edges.states), np.bool_)
        gold_states[edges.entered[self._gold_edges]] = True
        self.wrong: NDArray[np.bool_] = ~gold_states[edges.entered]
        """Whether each edge enters a state that is on no gold path."""

    def __len__(self) -> int:
        return len(self.reachable)

    def scores(self, weights: Doubles) -> Doubles:
        """The score of each edge."""
        emission_weights, transition_weights = self._layout.split(weights)
        state_scores = np.zeros(len(self._kinds) + 1)
        weigh(self._emissions, emission_weights, self._kinds, state_scores[:-1])
        scores = state_scores[self._rows]
        weigh(self._transitions, transition_weights, None, scores)
        return scores

    def best(self, scores: Doubles, gold: bool = False) -> tuple[Doubles, Doubles]:
        """Each pair's best score, among all paths or the gold ones, and 1 for each edge of those best paths."""
        totals, paths = self._gold_graph.best(scores[self._gold_edges]) if gold else self._graph.best(scores)
        used = np.zeros(len(scores))
        used[self._gold_edges[paths.values] if gold else paths.values] = 1
        return totals, used

    def posteriors(self, scores: Doubles, gold: bool = False) -> tuple[Doubles, Doubles]:
        """Each pair's log sum over all paths or the gold ones, and each edge's probability among those."""
        if not gold:
            return self._graph.posteriors(scores)
        totals, shares = self._gold_graph.posteriors(scores[self._gold_edges])
        return totals, np.bincount(self._gold_edges, shares, len(scores)).astype(np.float64, copy=False)

    def features(self, amounts: Doubles) -> Doubles:
        """The sum of each edge's features times its amount."""
        emission_totals = np.zeros((len(KINDS), self._emissions.shape[1]))
        transition_totals = np.zeros((1, self._transitions.shape[1]))
        accumulate(self._emissions, self._by_state(amounts), self._kinds, emission_totals)
        accumulate(self._transitions, amounts, None, transition_totals)
        return self._layout.join(emission_totals, transition_totals)

    def edit_outcomes(self, weights: Doubles) -> tuple[Doubles, NDArray[np.bool_]]:
        """The posterior of each change on the best paths, and whether a gold path makes it too."""
        scores = self.scores(weights)
        made = (self.best(scores)[1] > 0) & np.append(self._kinds > 0, False)[self._rows]
        return self._by_state(self.posteriors(scores)[1])[self._rows[made]], ~self.wrong[made]

    def _by_state(self, amounts: Doubles) -> Doubles:
        return np.bincount(self._rows, amounts, len(self._kinds) + 1)[:-1].astype(np.float64, copy=False)

    def _add_curvature(self, weights: Doubles, by_kind: Doubles, of_transitions: Doubles) -> None:
        shares = self.posteriors(self.scores(weights))[1]
        of_transitions += self.importance * (shares * (1 - shares)) @ self._transitions**2
        shares = self._by_state(shares)
        spreads = (self.importance * shares * (1 - shares)).astype(np.float32)
        for kind in range(len(KINDS)):
            chosen = (self._kinds == kind) & (spreads > 1e-5)
            rows = self._emissions[chosen] * np.sqrt(spreads[chosen, None])
            by_kind[kind] += rows.T @ rows


@dataclass(eq=False)
class TrainingSet:
    """What a learner learns from."""

    layout: Layout
    start: Doubles
    """The weights to start from and stay near, scaled so that scores are log odds."""
    examples: Sequence[Examples]
    seed: int = 0

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each weight."""
        return self.layout.names

    @lazy
    def scales(self) -> Doubles:
        """The typical size of each feature where it is not 0, and at least 1."""

        def typical(blocks: list[NDArray[np.float32]]) -> Doubles:
            squares = np.sum([np.square(block, dtype=np.float64).sum(axis=0) for block in blocks], axis=0)
            counts = np.sum([np.count_nonzero(block, axis=0) for block in blocks], axis=0)
            return np.asarray(np.sqrt(np.maximum(squares / np.maximum(counts, 1), 1)), np.float64)

        emissions = typical([examples._emissions for examples in self.examples])
        transitions = typical([examples._transitions for examples in self.examples])
        return np.concatenate([*[emissions] * (1 + len(KINDS)), transitions])

    def curvature(self, weights: Doubles) -> Doubles:
        """An estimate of the Hessian of the summed log sums, which takes states to be independent."""
        width = len(self.layout.emission_names)
        by_kind, of_transitions = np.zeros((len(KINDS), width, width)), np.zeros(len(self.layout.transition_names))
        for examples in self.examples:
            examples._add_curvature(weights, by_kind, of_transitions)
        matrix = np.diag(np.concatenate([np.zeros(width * (1 + len(KINDS))), of_transitions]))
        shared = slice(0, width)
        for kind, block in enumerate(by_kind, 1):
            own = slice(kind * width, (kind + 1) * width)
            matrix[shared, shared] += block
            matrix[shared, own] = matrix[own, shared] = matrix[own, own] = block
        return matrix

    def loss(self, weights: Doubles) -> float:
        """Minus the log probability of the gold paths."""
        total = 0.0
        for examples in self.examples:
            scores = examples.scores(weights)
            total += examples.importance * (examples.posteriors(scores)[0] - examples.posteriors(scores, True)[0]).sum()
        return total


def _words(answer: str) -> Words:
    return tuple(key for key in _answer_tokenizer([answer]).keys if key != BOUNDARY_WORD)


def _gold_graph(edges: Edges, answers: list[list[Words]]) -> tuple[Ints, Graph]:
    words = outputs(edges.states)
    sources, targets = edges.sources.tolist(), edges.targets.tolist()
    rows = list(zip(range(len(edges)), sources, targets, [words[s] for s in edges.entered.tolist()], strict=True))
    gold: list[tuple[int, int, int]] = []
    bounds = [0]
    for (low, high), its_answers in zip(pairwise(edges.bounds.tolist()), answers, strict=True):
        shift = gold[-1][2] if gold else 0
        found = restrict(rows[low:high], sources[low], targets[high - 1], its_answers)
        gold += [(edge, source + shift, target + shift) for edge, source, target in found]
        bounds.append(len(gold))
    indices, gold_sources, gold_targets = np.array(gold, np.int32).T.copy()
    return indices, Graph(np.array(bounds, np.int32), gold_sources, gold_targets)
