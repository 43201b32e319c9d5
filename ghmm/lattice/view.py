"""One text's lattice, for people to look at."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ghmm.lattice.scored import ScoredLattices
from ghmm.lm.backoff import BOUNDARY
from ghmm.results import StateType

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True, slots=True)
class LatticeState:
    """A state that reads `typed`, over `span` columns, and gives `text`. A null gives nothing."""

    type: StateType
    typed: str
    text: str
    column: int
    span: int
    posterior: float
    best: bool
    """Whether the best path runs through it."""
    rank: int
    """Its place in its column."""
    follows: int | None = None
    """For a null: the rank, in the column before, of the one state that leads to it."""


@dataclass(frozen=True, slots=True)
class Column:
    """The states of the token `text[start:end]`. The first keeps the token; their posteriors sum to 1."""

    typed: str
    start: int
    end: int
    states: tuple[LatticeState, ...]


class Lattice(Sequence[Column]):
    """A column of typed states for each token of `text`, after pruning."""

    def __init__(self, scored: ScoredLattices) -> None:
        self._scored = scored
        states = scored.edges.states
        tokens = states.batch.tokens
        self.text: str = tokens.texts[0]
        ((self.score, path),) = scored.paths(0, 1)
        on_path = set(scored.edges.entered[path].tolist())
        words = (states.batch.words != BOUNDARY).nonzero()[0].tolist()
        column_of = {token: column for column, token in enumerate(words)}
        found: list[list[LatticeState]] = [[] for _ in words]
        self._states: dict[int, LatticeState] = {}
        for index, (start, span) in enumerate(zip(states.starts.tolist(), states.spans.tolist(), strict=True)):
            if (column := column_of.get(start)) is None:
                continue
            edit, posterior = scored.renderer.edit(index), float(scored.posteriors[index])
            state = self._states[index] = LatticeState(
                edit.type, edit.typed, edit.replacement, column, span, posterior, index in on_path, len(found[column])
            )
            found[column].append(state)
            for later in range(column + 1, column + span):
                state = replace(
                    state,
                    type=StateType.NULL,
                    typed="",
                    text="",
                    column=later,
                    span=1,
                    rank=len(found[later]),
                    follows=state.rank,
                )
                found[later].append(state)
        spans = [(tokens.starts[token], tokens.ends[token]) for token in words]
        self.columns = tuple(
            Column(self.text[start:end], start, end, tuple(its)) for (start, end), its in zip(spans, found, strict=True)
        )

    @property
    def best_path(self) -> tuple[LatticeState, ...]:
        """The state of each column that the best path runs through."""
        return tuple(state for column in self.columns for state in column.states if state.best)

    def __len__(self) -> int:
        return len(self.columns)

    def __getitem__(self, index: int) -> Column:  # type: ignore[override]
        return self.columns[index]

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    def to_networkx(self) -> "networkx.DiGraph[object]":
        """A graph whose shortest path from "start" to "end", by `weight`, is the decoder's best path.

        A state's score depends on the two words before it, so it has a node for each such history. Those nodes, and
        those of its nulls, hold a `state`. Edges hold a `score` and its negative, `weight`.
        """
        import networkx

        edges = self._scored.edges
        names = {0: "start", int(edges.targets[-1]): "end"}
        graph: networkx.DiGraph[object] = networkx.DiGraph(text=self.text)
        rows = zip(
            edges.sources.tolist(),
            edges.targets.tolist(),
            edges.entered.tolist(),
            self._scored.scores.tolist(),
            strict=True,
        )
        for edge, (source, target, entered, score) in enumerate(rows):
            chain: list[object] = [names.get(source, source)]
            for step, state in enumerate(self._with_nulls(entered)):
                chain.append((edge, step))
                graph.add_node(chain[-1], state=state)
            chain.append(names.get(target, target))
            networkx.add_path(graph, chain, score=0.0, weight=0.0)
            graph.add_edge(chain[0], chain[1], score=score, weight=-score)
        return graph

    def _with_nulls(self, index: int) -> Iterator[LatticeState]:
        if state := self._states.get(index):
            yield state
            for column in self.columns[state.column + 1 : state.column + state.span]:
                state = next(null for null in column.states if null.follows == state.rank)
                yield state

    def __str__(self) -> str:
        def show(state: LatticeState) -> str:
            return f"{'*' * state.best}{state.text or '-'} ({state.type}, {state.posterior:.2f})"

        return "\n".join(f"{column.typed}: {', '.join(map(show, column.states))}" for column in self.columns)
