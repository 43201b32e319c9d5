"""A text after the first pass, as a rescorer sees it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ghmm.lattice.decoder import ScoredLattices
from ghmm.results import Edit
from ghmm.text.marks import Mark

_LEAST_POSTERIOR = 1e-300


class Token(NamedTuple):
    """A word that may be changed: its offsets in the text, its spelling in lower case, and its `Mark` bits."""

    start: int
    end: int
    key: str
    marks: int


@dataclass(frozen=True, slots=True)
class Change:
    """One state of the lattice that changes the text.

    Attributes:
        edit: What it does to the text, with case restored.
        tokens: The tokens that it reads.
        words: The words that it gives, in lower case.
        log_odds: log P(this change) - log P(its tokens are kept), by the first pass's features and weights.
        is_best: Whether the best path takes it.
        is_proposed: Whether it is there only because a rescorer proposed it.
    """

    edit: Edit
    tokens: tuple[Token, ...]
    words: tuple[str, ...]
    log_odds: float
    is_best: bool
    is_proposed: bool


@dataclass(frozen=True, eq=False)
class Draft:
    """A text, and what the first pass makes of it.

    Attributes:
        typed: The text.
        tokens: Its words that may be changed, in order.
        changes: Every change in its lattice, in order of their start.
        notes: The rescorer's own, to carry what `propose` found out to `features`.
    """

    typed: str
    tokens: tuple[Token, ...]
    changes: tuple[Change, ...]
    notes: dict[str, Any] = field(default_factory=dict)


def drafts_of(lattices: ScoredLattices, proposed: frozenset[int] = frozenset()) -> list[Draft]:
    """The draft of each text. Their changes, one text after another, are the lattices' states after the kept ones.

    `proposed` holds the indices of the states that only a rescorer proposed.
    """
    states = lattices.edges.states
    batch = states.batch
    tokens = list(map(Token, batch.tokens.starts, batch.tokens.ends, batch.tokens.keys, batch.marks.tolist()))
    best = set(lattices.best_changes())
    log_posteriors = np.log(lattices.posteriors.clip(min=_LEAST_POSTERIOR)).tolist()
    changes: list[list[Change]] = [[] for _ in batch.tokens.texts]
    for state in range(len(batch), len(states)):
        first = states.starts.item(state)
        stop = first + states.spans.item(state)
        change = Change(
            edit=lattices.renderer.edit(state, lattices.confidences.item(state)),
            tokens=tuple(tokens[first:stop]),
            words=tuple(states.texts[state].split(" ")),
            log_odds=log_posteriors[state] - min(log_posteriors[first:stop]),
            is_best=state in best,
            is_proposed=state in proposed,
        )
        changes[lattices.renderer.text_of(state)].append(change)
    offsets = batch.tokens.text_offsets.tolist()
    editable = [
        tuple(token for token in tokens[offsets[text] : offsets[text + 1]] if token.marks & Mark.EDITABLE)
        for text in range(len(changes))
    ]
    return list(map(Draft, batch.tokens.texts, editable, map(tuple, changes)))
