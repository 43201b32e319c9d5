"""The generative model that EM fits: P(words) * P(typed | words), a product of multinomial events.

For each state, one event picks its type. For each two neighbouring letters, one decides whether they are swapped. For
each letter, one types it, drops it or types another. At each gap, events add letters until one adds none.

An event is written as a `Rule`: `intended` is the condition and `typed` the outcome, so the probabilities of the events
with one `intended` add up to 1. A reading is a distinct (typed, intended, kind) among the states of the lattices.
"""

from array import array
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import KINDS, SUMMARY_COLUMNS, Edges, Rule, align_letters

Vector = NDArray[np.float64]

STATE_TYPE = "<type>"  # the condition of the event that picks a state's type

_KEEP = KINDS.index("keep")
_TYPE_EVENTS = [Rule(STATE_TYPE, kind if kind in ("split", "merge", "transfer") else "in-word") for kind in KINDS]
_MIN_POSTERIOR = 1e-5  # states that the corrector finds less likely are left out, which saves most of the work
_BOUNDARY = 0  # the id of the word that closes a sentence


class _Batch(NamedTuple):
    """The lattices of some texts. The arrays have shape (edges,).

    Attributes:
        graph: For forward-backward.
        readings: The index of each edge's reading; -1 for a sentence boundary or a state that was left out.
        fixed_scores: The part of each edge's log probability that EM does not change.
    """

    graph: Any
    readings: NDArray[np.int32]
    fixed_scores: Vector


class Lattices:
    """Fixed lattices, with the events that each state stands for.

    Attributes:
        readings: Each (typed, intended, index into KINDS).
        kinds: The last of those three; shape (readings,).
        first_counts: How often each reading occurs, by the corrector's own posteriors; shape (readings,).
        events: Every event of any reading, and those of `other_edits` that could have occurred.
        conditions: For each event, a number that it shares with its alternatives; shape (events,).
    """

    def __init__(self, batches: Iterable[tuple[Edges, Vector]], other_edits: Iterable[Rule] = ()) -> None:
        from scipy.sparse import csr_array

        self.readings: dict[tuple[str, str, int], int] = {}
        self._batches: list[_Batch] = []
        posteriors = []
        for edges, scores in batches:
            posteriors.append(edges.graph.posteriors(scores)[1])
            self._batches.append(self._compact(edges, posteriors[-1]))
        self.first_counts = self._by_reading(posteriors)
        self.kinds = np.array([kind for _, _, kind in self.readings])

        indices: dict[Rule, int] = {}
        columns, counts, ends = array("i"), array("d"), array("i", [0])
        for typed, intended, kind in self.readings:
            for event, count in _events(typed.replace(" ", ""), intended.replace(" ", ""), kind).items():
                columns.append(indices.setdefault(event, len(indices)))
                counts.append(count)
            ends.append(len(columns))
        conditions = {event.intended for event in indices}
        for edit in other_edits:
            if edit.intended in conditions:
                indices.setdefault(edit, len(indices))
        self.events = list(indices)
        self.conditions = np.unique([event.intended for event in indices], return_inverse=True)[1]
        self._events_by_reading = csr_array((counts, columns, ends), (len(self.readings), len(indices)))

    def _compact(self, edges: Edges, posteriors: Vector) -> _Batch:
        states, entered = edges.states, edges.state_index
        is_live = (np.bincount(entered, posteriors, len(states)) > _MIN_POSTERIOR) | (states.kinds == _KEEP)
        has_words = is_live & (states.batch.words[states.starts] != _BOUNDARY)
        some = states.take(np.flatnonzero(has_words).astype(np.int32))
        indices = np.full(len(states), -1, np.int32)
        readings = zip(some.typed, some.texts, some.kinds.tolist(), strict=True)
        indices[has_words] = [self.readings.setdefault(reading, len(self.readings)) for reading in readings]
        fixed_scores = np.where(is_live[entered], _language_scores(edges) + _stray_space_scores(edges), -np.inf)
        return _Batch(edges.graph, indices[entered], fixed_scores)

    def _by_reading(self, posteriors: Iterable[Vector]) -> Vector:
        totals = np.zeros(len(self.readings) + 1)  # the first is for the edges that have no reading
        for batch, of_edges in zip(self._batches, posteriors, strict=True):
            totals += np.bincount(batch.readings + 1, of_edges, len(totals))
        return totals[1:]

    def expect(self, probabilities: Vector) -> tuple[float, Vector]:
        """The E step: under each event's probability, the texts' log likelihood and each reading's expected count."""
        scores = np.append(self._events_by_reading @ np.log(probabilities), 0)  # the reading -1 scores 0
        found = [batch.graph.posteriors(batch.fixed_scores + scores[batch.readings]) for batch in self._batches]
        return sum(log_sums.sum() for log_sums, _ in found), self._by_reading(of_edges for _, of_edges in found)

    def event_counts(self, reading_counts: Vector) -> Vector:
        """How often each event occurs in so many of each reading."""
        return np.asarray(reading_counts @ self._events_by_reading)

    def sum_over_alternatives(self, values: Vector) -> Vector:
        """For each event, the sum of `values` over the events with its condition."""
        return np.asarray(np.bincount(self.conditions, values)[self.conditions], np.float64)

    def kept_words(self) -> dict[str, float]:
        """How often each word was typed as it was meant."""
        counts = zip(self.readings, self.first_counts.tolist(), strict=True)
        return {word: count for (_, word, kind), count in counts if kind == _KEEP}


def _language_scores(edges: Edges) -> Vector:
    """The log probability of each edge's words, under an even mixture of the n-gram models."""
    states, history = edges.states, (edges.word_before_last, edges.last_word)
    gains = [
        model.index.after(*history, edges.state_index, states.phrases).sum(axis=1, dtype=np.float64)
        for model in states.batch.tables.language_models.values()
    ]
    mixed = np.logaddexp.reduce(gains) - np.log(len(gains)) if gains else 0.0
    unigrams = states.summary.measures[edges.state_index, SUMMARY_COLUMNS.index("total")]
    return np.asarray(unigrams + mixed, np.float64)


def _stray_space_scores(edges: Edges) -> Vector:
    """A stray space is equally likely between any two letters."""
    gaps = np.maximum(edges.states.typed_letters.lengths - 1, 1)
    return np.asarray((1 - edges.states.spans) * np.log(gaps), np.float64)[edges.state_index]


def _events(typed: str, intended: str, kind: int) -> Counter[Rule]:
    """The events of typing `intended` rightly, with each edit in the place of the event that it rules out."""
    events = Counter(Rule(part, part) for part in (*intended, *map("".join, pairwise(intended))))
    events.update({_TYPE_EVENTS[kind]: 1, Rule("", ""): len(intended) + 1})
    for edit in single_edits(typed, intended):
        events[edit] += 1
        if edit.intended:
            events[Rule(edit.intended, edit.intended)] -= 1
    return events


def single_edits(typed: str, intended: str) -> tuple[Rule, ...]:
    """The fewest insertions, deletions, substitutions and swaps that turn `intended` into `typed`."""
    return tuple(Rule(meant, wrote) for wrote, meant in align_letters(typed, intended, swaps=True) if wrote != meant)
