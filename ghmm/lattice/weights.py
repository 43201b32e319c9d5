"""Named weights, and the vector that learners move."""

from collections.abc import Mapping, Sequence

import numpy as np

from ghmm.lattice.states import KINDS
from ghmm.support.arrays import Doubles


class Layout:
    """Where each weight stands in a vector.

    An emission feature `f` has a weight `f` for all states and, added to it, a weight `f@kind` for each of `KINDS`.
    A transition feature has one weight.
    """

    def __init__(self, emission_names: Sequence[str], transition_names: Sequence[str]) -> None:
        self.emission_names = tuple(emission_names)
        self.transition_names = tuple(transition_names)
        by_kind = [f"{name}@{kind}" for kind in KINDS for name in emission_names]
        self.names = (*emission_names, *by_kind, *transition_names)
        self._emission_count = len(emission_names) + len(by_kind)

    def vector(self, weights: Mapping[str, float]) -> Doubles:
        """The weights in this layout; those not given are 0."""
        return np.array([weights.get(name, 0.0) for name in self.names], np.float64)

    def mapping(self, vector: Doubles) -> dict[str, float]:
        """The weights by name, without the `f@kind` that are 0."""
        return {name: w for name, w in zip(self.names, vector.tolist(), strict=True) if w or "@" not in name}

    def split(self, vector: Doubles) -> tuple[Doubles, Doubles]:
        """The whole emission weights, a row for each kind, and the transition weights as one row."""
        rows = vector[: self._emission_count].reshape(1 + len(KINDS), -1)
        return rows[1:] + rows[0], vector[None, self._emission_count :]

    def join(self, emission_totals: Doubles, transition_totals: Doubles) -> Doubles:
        """Feature totals, shaped as `split` gives weights, as a vector whose product with the weights is the score."""
        return np.concatenate((emission_totals.sum(axis=0), emission_totals.ravel(), transition_totals.ravel()))
