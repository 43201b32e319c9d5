"""One text's lattice, for people to look at."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING, overload

from ghmm.lattice.decoder import ScoredLattices
from ghmm.results import StateType
from ghmm.support.printable import printable
from ghmm.text.boundary import BOUNDARY

if TYPE_CHECKING:
    import networkx

_TIE_BREAK = 1e-9  # the least weight of an edge off the decoder's path


@dataclass(frozen=True, slots=True)
class LatticeState:
    """A hidden state in one column of a `Lattice`.

    Attributes:
        type: In-word, split, merge, transfer, or null: a placeholder in each further column that a state reads.
        typed: What it reads, as it was typed; empty for a null.
        text: What it gives; empty for a null.
        column: The index of its column.
        span: How many columns it reads.
        posterior: The probability that the path runs through it.
        best: Whether the best path runs through it.
        rank: Its index among the states of its column.
        follows: For a null, the rank of the one state in the column before that leads to it.
    """

    type: StateType
    typed: str
    text: str
    column: int
    span: int
    posterior: float
    best: bool
    rank: int
    follows: int | None = None


@dataclass(frozen=True, slots=True)
class Column:
    """The states of the token `text[start:end]`. The first keeps the token; their posteriors sum to 1."""

    typed: str
    start: int
    end: int
    states: tuple[LatticeState, ...]


class Lattice(Sequence[Column]):
    """The states among which a text is decoded, after pruning: a sequence with a `Column` for each token.

    Attributes:
        text: The typed text.
        score: The score of the best path. Rescorers play no part in a lattice.
        columns: The columns, as a tuple.
    """

    def __init__(self, scored: ScoredLattices) -> None:
        self._scored = scored
        states = scored.edges.states
        tokens = states.batch.tokens
        self.text: str = tokens.texts[0]
        ((self.score, self._best_edges),) = scored.paths(0, 1)
        on_path = set(scored.edges.entered[self._best_edges].tolist())
        word_tokens = (states.batch.words != BOUNDARY).nonzero()[0].tolist()
        column_of = {token: column for column, token in enumerate(word_tokens)}
        found: list[list[LatticeState]] = [[] for _ in word_tokens]
        # Each of the engine's states, followed by its nulls. A sentence boundary has an empty chain.
        self._chains: list[list[LatticeState]] = [[] for _ in range(len(states))]
        for index, (start, span) in enumerate(zip(states.starts.tolist(), states.spans.tolist(), strict=True)):
            if (column := column_of.get(start)) is None:
                continue
            edit, posterior, best = scored.renderer.edit(index), float(scored.posteriors[index]), index in on_path
            head = LatticeState(
                edit.type, edit.typed, edit.replacement, column, span, posterior, best, rank=len(found[column])
            )
            chain = self._chains[index] = [head]
            for later in range(column + 1, column + span):
                null = replace(head, type=StateType.NULL, typed="", text="", span=1)
                chain.append(replace(null, column=later, rank=len(found[later]), follows=chain[-1].rank))
            for state in chain:
                found[state.column].append(state)
        spans = [(tokens.starts[token], tokens.ends[token]) for token in word_tokens]
        self.columns = tuple(
            Column(self.text[start:end], start, end, tuple(its)) for (start, end), its in zip(spans, found, strict=True)
        )

    @property
    def best_path(self) -> tuple[LatticeState, ...]:
        """The state of each column that the best path runs through."""
        return tuple(state for column in self.columns for state in column.states if state.best)

    def links(self) -> dict[tuple[LatticeState, LatticeState], float]:
        """The probability that the path steps from one state to another in the next column."""
        scored, edges = self._scored, self._scored.edges
        posteriors = edges.graph.posteriors(scored.scores / scored.temperature)[1].tolist()
        # arrivals[node][state] = P(the path reaches the node, and that state gave its last word)
        arrivals: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        joint: dict[tuple[int, int], float] = defaultdict(float)
        for (source, target, entered, _), posterior in zip(self._edges(), posteriors, strict=True):
            total = sum(arrivals[source].values())
            for before, mass in arrivals[source].items():
                step = posterior * (mass / total) if total else 0.0
                if self._chains[entered]:
                    joint[before, entered] += step
                else:
                    arrivals[target][before] += step
            if self._chains[entered]:
                arrivals[target][entered] += posterior
        links = {(self._chains[a][-1], self._chains[b][0]): min(mass, 1.0) for (a, b), mass in joint.items()}
        return links | {pair: pair[0].posterior for chain in self._chains for pair in pairwise(chain)}

    def to_networkx(self) -> "networkx.DiGraph[str]":
        """A graph whose shortest path from "start" to "end", by `weight`, is the decoder's best path.

        What follows a state is scored by the last two words, so a state has a node for each such history. Nodes hold
        `type` and `text`; all but those of type "boundary" also hold `typed`, `column`, `rank` and `posterior`.
        Along a path, the edges' `score` adds up to its score, and their `weight` to how far it is behind the best.
        """
        import networkx

        edges = self._edges()
        end = edges[-1][1]
        best_rest = {end: 0.0}  # the best score from each node to the end
        for source, target, _, score in reversed(edges):
            best_rest[source] = max(best_rest.get(source, -inf), score + best_rest[target])
        best_edges = set(self._best_edges.tolist())

        graph: networkx.DiGraph[str] = networkx.DiGraph(text=printable(self.text), score=self.score)
        graph.add_node("start", type="boundary", text="")
        arrivals: dict[int, list[str]] = defaultdict(list, {edges[0][0]: ["start"]})
        for edge, (source, target, entered, score) in enumerate(edges):
            chain = self._chains[entered]
            nodes = [f"{state.column}.{state.rank}.{target}" for state in chain]
            nodes = nodes or ["end" if target == end else f"boundary.{target}"]
            if nodes[0] not in graph:
                graph.add_nodes_from(nodes, type="boundary", text="")
                graph.add_nodes_from(zip(nodes, map(_attributes, chain), strict=False))
                networkx.add_path(graph, nodes, score=0.0, weight=0.0)
                arrivals[target].append(nodes[-1])
            # Dijkstra's search, networkx's default, is wrong for negative weights such as -score.
            weight = 0.0 if edge in best_edges else max(best_rest[source] - score - best_rest[target], _TIE_BREAK)
            graph.add_edges_from(((before, nodes[0]) for before in arrivals[source]), score=score, weight=weight)
        return graph

    def _edges(self) -> list[tuple[int, int, int, float]]:
        """The source, target, state and score of each of the engine's edges, in order of their source."""
        edges = self._scored.edges
        arrays = (edges.sources, edges.targets, edges.entered, self._scored.scores)
        return list(zip(*(array.tolist() for array in arrays), strict=True))

    def __len__(self) -> int:
        return len(self.columns)

    @overload
    def __getitem__(self, index: int) -> Column: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Column]: ...
    def __getitem__(self, index: int | slice) -> Column | Sequence[Column]:
        return self.columns[index]

    def __repr__(self) -> str:
        return f"<ghmm.Lattice: {len(self)} columns, {sum(len(column.states) for column in self)} states>"

    def __str__(self) -> str:
        def show(state: LatticeState) -> str:
            star = "*" if state.best else ""
            return f"{star}{state.text or '-'} ({state.type}, {state.posterior:.2f})"

        return "\n".join(printable(f"{column.typed}: {', '.join(map(show, column.states))}") for column in self)


def _attributes(state: LatticeState) -> dict[str, str | float]:
    """Plain values, which every file format of networkx can hold."""
    return {
        "type": state.type.value,
        "text": printable(state.text),
        "typed": printable(state.typed),
        "column": state.column,
        "rank": state.rank,
        "posterior": state.posterior,
    }
