"""The generative model that EM fits: P(words) times the probability of each choice made in typing them.

The typist chooses each state's type; for each two neighbouring letters, whether to swap them; for each letter, to type
it, drop it or type another; and at each gap, again and again, a letter to add or none. A choice is written as a `Rule`,
whose `intended` names what was chosen about. The probabilities of the choices about one thing add up to 1.
"""

from array import array
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import KINDS, Edges, Rule

Vector = NDArray[np.float64]

TYPE = "<type>"
_TYPES = [Rule(TYPE, "in-word" if kind in KINDS[:3] else kind) for kind in KINDS]
_LEAST_POSTERIOR = 1e-5  # states that the corrector finds less likely are left out, which saves most of the work


class Lattices:
    """Fixed lattices, with the choices that each state stands for."""

    def __init__(self, batches: Iterable[tuple[Edges, Vector]]) -> None:
        from scipy.sparse import csr_array

        self._readings: dict[tuple[str, str, int], int] = {}
        self._batches = [self._compact(edges, scores) for edges, scores in batches]
        places: dict[Rule, int] = {}
        columns, counts, ends = array("i"), array("d"), array("i", [0])
        for typed, intended, kind in self._readings:
            for choice, count in _choices(typed, intended, kind).items():
                columns.append(places.setdefault(choice, len(places)))
                counts.append(count)
            ends.append(len(columns))
        self.choices = list(places)
        self._counts = csr_array((counts, columns, ends), (len(self._readings), len(places)))
        self.subjects = np.unique([choice.intended for choice in places], return_inverse=True)[1]
        """For each choice, a number that it shares with its alternatives."""
        self.kinds = np.array([kind for _, _, kind in self._readings])
        self.first_guess = self._total((rows, shares) for _, rows, _, shares in self._batches)
        """How often each reading occurs, by the corrector's posteriors."""

    def _compact(self, edges: Edges, scores: Vector) -> tuple[Any, NDArray[np.int32], Vector, Vector]:
        states = edges.states
        shares = edges.graph.posteriors(scores)[1]
        live = (np.bincount(edges.entered, shares, len(states)) > _LEAST_POSTERIOR) | (states.kinds == 0)
        words = live & (states.batch.words[states.starts] != 0)
        some = states.take(words.nonzero()[0].astype(np.int32))
        rows = np.full(len(states), -1, np.int32)
        readings = zip(some.typed_letters, some.letters, some.kinds.tolist(), strict=True)
        rows[words] = [self._readings.setdefault(reading, len(self._readings)) for reading in readings]
        fixed = np.where(live[edges.entered], _language(edges) + _cuts(edges), -np.inf)
        return edges.graph, rows[edges.entered], fixed, shares

    def _total(self, batches: Iterable[tuple[NDArray[np.int32], Vector]]) -> Vector:
        totals = np.zeros(len(self._readings) + 1)
        for rows, shares in batches:
            totals += np.bincount(rows + 1, shares, len(totals))
        return totals[1:]

    def expect(self, probabilities: Vector) -> tuple[float, Vector]:
        """The log likelihood of the texts, and how often each reading is expected to occur."""
        scores = np.append(self._counts @ np.log(probabilities), 0)
        found: list[Any] = [(rows, *graph.posteriors(fixed + scores[rows])) for graph, rows, fixed, _ in self._batches]
        return sum(totals.sum() for _, totals, _ in found), self._total((rows, shares) for rows, _, shares in found)

    def count(self, readings: Vector) -> Vector:
        """How often each choice is made in so many of each reading."""
        return np.asarray(readings @ self._counts)

    def among_alternatives(self, counts: Vector) -> Vector:
        """For each choice, the sum of `counts` over it and its alternatives."""
        return np.asarray(np.bincount(self.subjects, counts)[self.subjects], np.float64)

    def words(self) -> dict[str, float]:
        """How often each word was typed and meant."""
        counts = zip(self._readings, self.first_guess.tolist(), strict=True)
        return {word: count for (_, word, kind), count in counts if kind == 0}


def _language(edges: Edges) -> Vector:
    """The log probability of each edge's words, under an even mixture of the n-gram models."""
    states = edges.states
    gains = [
        model.index.after(edges.firsts, edges.previouses, edges.entered, states.phrases).sum(axis=1, dtype=np.float64)
        for model in states.batch.tables.language_models.values()
    ]
    mixed = np.logaddexp.reduce(gains) - np.log(len(gains)) if gains else 0.0
    return np.asarray(states.summary.measures[edges.entered, 0] + mixed, np.float64)


def _cuts(edges: Edges) -> Vector:
    """A stray space is equally likely between any two letters."""
    gaps = np.maximum(edges.states.typed_letters.lengths - 1, 1)
    return np.asarray((1 - edges.states.spans) * np.log(gaps), np.float64)[edges.entered]


def _choices(typed: str, intended: str, kind: int) -> Counter[Rule]:
    choices = Counter(Rule(part, part) for part in (*intended, *map("".join, pairwise(intended))))
    choices.update({_TYPES[kind]: 1, Rule("", ""): len(intended) + 1})
    for slip in slips(typed, intended):
        choices[slip] += 1
        if slip.intended:
            choices[Rule(slip.intended, slip.intended)] -= 1
    return choices


def slips(typed: str, intended: str) -> tuple[Rule, ...]:
    """The fewest single edits that turn `intended` into `typed`."""
    head = _shared(typed, intended)
    tail = _shared(typed[head:][::-1], intended[head:][::-1])
    return _align(typed[head : len(typed) - tail], intended[head : len(intended) - tail])


def _shared(one: str, other: str) -> int:
    differing = (place for place, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


@lru_cache(20_000)
def _align(typed: str, intended: str) -> tuple[Rule, ...]:
    if not typed or not intended:
        return (*(Rule("", letter) for letter in typed), *(Rule(letter, "") for letter in intended))
    steps = [(2, 2)] * (len(typed) > 1 and typed[:2] == intended[:2][::-1]) + [(1, 1), (1, 0), (0, 1)]
    return min(((Rule(intended[:i], typed[:j]), *slips(typed[j:], intended[i:])) for i, j in steps), key=len)
