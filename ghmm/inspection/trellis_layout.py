"""Chooses and places the part of a lattice that a picture shows, for the plot and the web page alike."""

from dataclasses import dataclass

from ghmm.inspection.lattice_view import Lattice, LatticeState
from ghmm.results import StateType
from ghmm.support.printable import printable, shortened

_MAX_ROWS = 4
_MAX_COLUMNS = 120
_MAX_LABEL_LENGTH = 24


@dataclass(frozen=True, slots=True)
class Box:
    """A state, placed in a grid. `best` says whether the best path runs through it.

    Row 0 keeps the token. A null, which marks a further column read by a merge or transfer, is in that state's row.
    """

    column: int
    row: int
    label: str
    type: StateType
    posterior: float
    best: bool


@dataclass(frozen=True, slots=True)
class Link:
    """A step between two boxes, given by their indices in `Trellis.boxes`."""

    source: int
    target: int
    posterior: float
    best: bool


@dataclass(frozen=True, slots=True)
class Heading:
    """A column's token, and how many of its states have no box."""

    label: str
    hidden_states: int


@dataclass(frozen=True, slots=True)
class Trellis:
    """The likeliest states of a lattice's first columns. Labels are short, and control characters in them escaped."""

    columns: tuple[Heading, ...]
    boxes: tuple[Box, ...]
    links: tuple[Link, ...]
    hidden_columns: int


def lay_out(lattice: Lattice) -> Trellis:
    """The trellis of `lattice`. The states that keep a token, and those of the best path, always have a box."""
    columns = lattice[:_MAX_COLUMNS]
    states = [state for column in columns for state in column.states]
    # By the column and rank of the state before.
    nulls = {(state.column - 1, state.follows): state for state in states if state.type is StateType.NULL}
    grid = [{0: column.states[0]} for column in columns]  # grid[column][row]
    changes = (state for column in columns for state in column.states[1:] if state.type is not StateType.NULL)
    for change in sorted(changes, key=lambda state: (not state.best, -state.posterior)):
        chain = [change]
        while null := nulls.get((chain[-1].column, chain[-1].rank)):
            chain.append(null)
        free_rows = [row for row in range(_MAX_ROWS) if all(row not in grid[state.column] for state in chain)]
        if free_rows:
            for state in chain:
                grid[state.column][free_rows[0]] = state

    placed = [(row, rows[row]) for rows in grid for row in sorted(rows)]
    index = {state: place for place, (_, state) in enumerate(placed)}
    links = (
        Link(index[a], index[b], posterior, a.best and b.best)
        for (a, b), posterior in lattice.links().items()
        if a in index and b in index
    )
    return Trellis(
        columns=tuple(
            Heading(_label(column.typed), hidden_states=len(column.states) - len(rows))
            for column, rows in zip(columns, grid, strict=True)
        ),
        boxes=tuple(_box(row, state) for row, state in placed),
        links=tuple(sorted(links, key=lambda link: (link.best, link.posterior))),
        hidden_columns=len(lattice) - len(columns),
    )


def _box(row: int, state: LatticeState) -> Box:
    return Box(state.column, row, _label(state.text) or "∅", state.type, state.posterior, state.best)


def _label(text: str) -> str:
    return shortened(printable(text), _MAX_LABEL_LENGTH)
