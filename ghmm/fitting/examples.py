"""Labelled lattices with their features measured once, so that learners can score them again and again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from ghmm.engine.pipeline import Engine
from ghmm.fitting.gold_paths import Route, Router, Words, outputs, restrict
from ghmm.kernels.linear import accumulate, weigh
from ghmm.kernels.paths import Graph
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import KINDS, States
from ghmm.lattice.weights import Layout
from ghmm.support.arrays import Doubles, Ints
from ghmm.support.lazy import lazy
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.rules import TextRules
from ghmm.text.tokens import Tokenizer

_EXTRA_BEAM = 3.0  # training sees a little beyond the beam, because the weights are about to move
_IGNORED_SCORE = -1e4  # added to the score of an edge that is to have no probability


class Examples:
    """The lattices of a few pairs. Weights and feature totals are vectors in the order of `TrainingSet.names`.

    The gold paths of a pair give an acceptable answer or, where none does, come closest to one. They then keep some
    wrong tokens, which no candidate fixes. Keeping such a token is no better than changing it, so its changes are
    ignored: they get a score so low that they teach nothing.

    Attributes:
        importance: How many times each of these pairs counts.
        reachable: Whether a path gives an acceptable answer to each pair; shape (pairs,).
        pairs: The index of each edge's pair; shape (edges,).
        wrong: Whether each edge enters a state that is on no gold path; shape (edges,).
        gold_sources: For each gold change, a bit for each generator that proposed it; shape (gold changes,).
        gold_shortfalls: By how many log odds each gold change misses the beam; negative if it is inside.
    """

    def __init__(self, engine: Engine, pairs: Sequence[tuple[str, Sequence[str]]], importance: float = 1.0) -> None:
        self.importance = importance
        self._layout = engine.layout

        # Find the gold changes among all that are proposed. Below `token_count`, state i is the one that keeps token i.
        changes = engine.propose(engine.tokenize([typed for typed, _ in pairs]))
        token_count = len(changes.batch)
        answers = _answer_words(engine, [its_answers for _, its_answers in pairs])
        usable = _usable_changes(changes, answers)
        routes = _closest_routes(changes.with_kept(usable), answers)
        self.reachable: NDArray[np.bool_] = np.array([options[0].misses == 0 for options in routes])
        on_routes = {state for options in routes for route in options for state in route.states}
        gold = usable[[state - token_count for state in sorted(on_routes) if state >= token_count]]

        # Build the lattices of what survives pruning and of the gold changes, and then the graph of their gold paths.
        kept_scores, scores = engine.score(changes)
        leads = scores[gold] - _sum_over_spans(kept_scores, changes.starts[gold], changes.spans[gold])
        self.gold_sources: Ints = changes.sources[gold]
        self.gold_shortfalls: Doubles = -leads / engine.model.temperature - engine.model.beam
        chosen = np.union1d(engine.prune(changes, kept_scores, scores, _EXTRA_BEAM), gold).astype(np.int32)
        edges = Edges(changes.with_kept(chosen))
        states, entered = edges.states, edges.state_index
        self._graph = edges.graph
        self.pairs: Ints = np.repeat(np.arange(len(pairs), dtype=np.int32), np.diff(edges.bounds))
        may_be_gold = np.concatenate([np.ones(token_count, np.bool_), np.isin(chosen, usable)])
        self._gold_edges, self._gold_graph = _gold_graph(edges, may_be_gold, routes)
        is_gold = np.zeros(len(states), np.bool_)
        is_gold[entered[self._gold_edges]] = True
        self.wrong: NDArray[np.bool_] = ~is_gold[entered]

        # A change is ignored if all the tokens that it reads are unfixable.
        is_unfixable = np.zeros(token_count)
        is_unfixable[[token for options in routes for token in options[0].unfixable]] = 1
        is_ignored = ~is_gold & (_sum_over_spans(is_unfixable, states.starts, states.spans) == states.spans)
        is_ignored[:token_count] = False
        self._ignored_edges = np.flatnonzero(is_ignored[entered])

        emissions, self._transitions = engine.columns(edges)
        stored = emissions.any(axis=1)  # most states keep their token, and have no features
        self._emissions, self._kinds = emissions[stored], states.kinds[stored]
        # The row of `_emissions` for each edge's state. States without features share one more row, which scores 0.
        self._rows = np.where(stored, np.cumsum(stored) - 1, stored.sum())[entered]

    def __len__(self) -> int:
        return len(self.reachable)

    def scores(self, weights: Doubles) -> Doubles:
        """The score of each edge; shape (edges,)."""
        scores = self._linear_scores(weights)
        scores[self._ignored_edges] += _IGNORED_SCORE
        return scores

    def _linear_scores(self, weights: Doubles) -> Doubles:
        emission_weights, transition_weights = self._layout.split(weights)
        state_scores = np.zeros(len(self._kinds) + 1)
        weigh(self._emissions, emission_weights, self._kinds, state_scores[:-1])
        scores = state_scores[self._rows]
        weigh(self._transitions, transition_weights, None, scores)
        return scores

    def best(self, scores: Doubles, gold: bool = False) -> tuple[Doubles, Doubles]:
        """Each pair's best score, among all paths or the gold ones, and 1 for each edge of those best paths."""
        used = np.zeros(len(scores))
        if gold:
            totals, paths = self._gold_graph.best(scores[self._gold_edges])
            used[self._gold_edges[paths.values]] = 1
        else:
            totals, paths = self._graph.best(scores)
            used[paths.values] = 1
        return totals, used

    def posteriors(self, scores: Doubles, gold: bool = False) -> tuple[Doubles, Doubles]:
        """Each pair's log Z over all paths or the gold ones, and each edge's probability among those."""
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
        """The posterior of each change on the best paths, and whether a gold path makes it too.

        No change is ignored here: one that replaces a wrong token by another wrong word is a wrong edit.
        """
        scores = self._linear_scores(weights)
        _, on_best_path = self.best(scores)
        _, edge_posteriors = self.posteriors(scores)
        is_change = np.append(self._kinds != KINDS.index("keep"), False)[self._rows]
        made = (on_best_path > 0) & is_change
        return self._by_state(edge_posteriors)[self._rows[made]], ~self.wrong[made]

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
    """What a learner learns from.

    Attributes:
        layout: Where each named weight stands in a vector.
        start: The weights to start from and stay near, scaled so that scores are log odds; shape (weights,).
        examples: The lattices, in small groups.
        seed: For any random choice of the learner's.
    """

    layout: Layout
    start: Doubles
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

    @lazy
    def is_answered(self) -> bool:
        """Whether a gold path is the best one of every pair, under the starting weights."""
        for examples in self.examples:
            scores = examples.scores(self.start)
            best_scores, _ = examples.best(scores)
            gold_scores, _ = examples.best(scores, gold=True)
            if not np.allclose(best_scores, gold_scores):
                return False
        return True

    def curvature(self, weights: Doubles) -> Doubles:
        """The Hessian of the sum of log Z over the pairs, if states were independent; shape (weights, weights)."""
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
            log_sums, _ = examples.posteriors(scores)
            gold_log_sums, _ = examples.posteriors(scores, gold=True)
            total += examples.importance * (log_sums - gold_log_sums).sum()
        return total

    def likeliest(
        self,
        origin: Doubles,
        precisions: Doubles,
        *,
        steps: int,
        directions: Doubles | None = None,
        damping: float = 1e-5,
    ) -> Doubles:
        """Weights that lower `loss` plus a Gaussian prior, by `steps` of L-BFGS.

        The weights are `start + directions @ x`, and the prior is sum(precisions * x^2) / 2.

        Args:
            origin: The x to search from.
            directions: Of shape (weights, len(x)). By default each weight is free.
            damping: The share of its diagonal that is added to the Hessian, which may be singular.
        """
        from scipy.linalg import cholesky, solve_triangular
        from scipy.optimize import minimize

        def weights_at(x: Doubles) -> Doubles:
            return self.start + (x if directions is None else directions @ x)

        # Many features are nearly collinear. Preconditioned with the Hessian, L-BFGS needs a tenth of the steps.
        curvature = self.curvature(weights_at(origin))
        if directions is not None:
            curvature = directions.T @ curvature @ directions
        factor = cholesky(curvature + np.diag(precisions + damping * curvature.diagonal()))

        def objective(point: Doubles) -> tuple[float, Doubles]:
            x = origin + solve_triangular(factor, point)
            loss, gradient = self._loss_and_gradient(weights_at(x))
            if directions is not None:
                gradient = directions.T @ gradient
            return loss + float(precisions @ x**2) / 2, solve_triangular(factor, gradient + precisions * x, trans="T")

        best = minimize(objective, np.zeros_like(origin), jac=True, method="L-BFGS-B", options={"maxiter": steps}).x
        return weights_at(origin + solve_triangular(factor, best))

    def _loss_and_gradient(self, weights: Doubles) -> tuple[float, Doubles]:
        loss, gradient = 0.0, np.zeros_like(weights)
        for examples in self.examples:
            scores = examples.scores(weights)
            log_sums, posteriors = examples.posteriors(scores)
            gold_log_sums, gold_posteriors = examples.posteriors(scores, gold=True)
            loss += examples.importance * float((log_sums - gold_log_sums).sum())
            gradient += examples.importance * examples.features(posteriors - gold_posteriors)
        return loss, gradient


def _answer_words(engine: Engine, answers: Sequence[Sequence[str]]) -> list[list[Words]]:
    """The words of each answer of each pair."""
    tokens = _answer_tokenizer(engine.tokenizer.rules)([answer for some in answers for answer in some])
    spans = pairwise(tokens.text_offsets.tolist())
    words = (tuple(key for key in tokens.keys[first:end] if key != BOUNDARY_WORD) for first, end in spans)
    return [list(islice(words, len(some))) for some in answers]


@lru_cache(1)
def _answer_tokenizer(rules: TextRules) -> Tokenizer:
    return Tokenizer(rules=rules)


def _usable_changes(changes: States, answers: list[list[Words]]) -> Ints:
    """The indices of the changes whose text occurs in an answer of their pair. No other can be gold, and most go."""
    texts = ["\n".join(map(" ".join, some)) for some in answers]
    pairs = changes.batch.tokens.text_indices(changes.starts)
    occurs = [text in texts[pair] for text, pair in zip(changes.texts, pairs.tolist(), strict=True)]
    return np.flatnonzero(occurs).astype(np.int32)


def _closest_routes(states: States, answers: list[list[Words]]) -> list[list[Route]]:
    """For each pair, a route to each of the answers that the lattice comes closest to."""
    router = Router(states)
    closest = []
    for span, some in zip(pairwise(states.batch.tokens.text_offsets.tolist()), answers, strict=True):
        routes = [router.closest(*span, answer) for answer in some]
        fewest = min(route.misses for route in routes)
        closest.append([route for route in routes if route.misses == fewest])
    return closest


def _sum_over_spans(values: Doubles, starts: Ints, spans: Ints) -> Doubles:
    totals = np.concatenate([[0], values.cumsum()])
    return np.asarray(totals[starts + spans] - totals[starts], np.float64)


def _gold_graph(edges: Edges, may_be_gold: NDArray[np.bool_], routes: list[list[Route]]) -> tuple[Ints, Graph]:
    """The graph of all paths that give the words of a route, and the index in `edges` of each of its edges."""
    some_states = np.flatnonzero(may_be_gold).astype(np.int32)
    words = dict(zip(some_states.tolist(), outputs(edges.states.take(some_states)), strict=True))
    chosen = np.flatnonzero(may_be_gold[edges.state_index])
    columns = (chosen, edges.sources[chosen], edges.targets[chosen])
    given = [words[state] for state in edges.state_index[chosen].tolist()]
    # Each row is (edge, source node, target node, words).
    rows = list(zip(*(column.tolist() for column in columns), given, strict=True))
    gold: list[tuple[int, int, int]] = []
    bounds = [0]
    for (low, high), options in zip(pairwise(chosen.searchsorted(edges.bounds).tolist()), routes, strict=True):
        shift = gold[-1][2] if gold else 0  # a pair's first node is the last one of the pair before
        first_node, last_node = rows[low][1], max(row[2] for row in rows[low:high])
        found = restrict(rows[low:high], first_node, last_node, sorted({route.words for route in options}))
        gold += [(edge, source + shift, target + shift) for edge, source, target in found]
        bounds.append(len(gold))
    indices, gold_sources, gold_targets = np.array(gold, np.int32).T.copy()
    return indices, Graph(np.array(bounds, np.int32), gold_sources, gold_targets)
