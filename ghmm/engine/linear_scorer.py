"""Computes and weighs the columns of many features in one kernel call."""

from collections.abc import Sequence

import numpy as np

from ghmm.components.expressions import Measures
from ghmm.components.features import Feature
from ghmm.components.formulas import Formula, Formulas
from ghmm.errors import GhmmError
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import States
from ghmm.support.arrays import Doubles, Ints


class LinearScorer:
    """Some features with their weights, each of shape (kinds, columns). No matrix of columns is ever made."""

    def __init__(self, weighted: Sequence[tuple[Feature, Doubles]]) -> None:
        self._features = [feature for feature, _ in weighted]
        self._weights = np.ascontiguousarray(np.hstack([weights for _, weights in weighted]))
        self._ends = np.cumsum([len(feature.names) for feature in self._features], dtype=np.int32)
        declared = [_formulas_of(feature) for feature in self._features]
        fused = Formulas(formula for formulas in declared for formula in formulas.formulas)
        self._program = fused.program
        self._computes = [source.compute for source in fused.sources]

    def add_scores(self, items: States | Edges, kinds: Ints | None, scores: Doubles) -> None:
        """Adds `columns[i] @ weights[kinds[i]]` to `scores[i]`."""
        try:
            arrays = [compute(items) for compute in self._computes]
            if self._program.add_scores(arrays, self._weights, kinds, scores, self._ends):
                return
        except Exception:
            self._name_the_fault(items)
            raise
        self._name_the_fault(items)
        raise GhmmError("the features' values times their weights are not finite")

    def _name_the_fault(self, items: States | Edges) -> None:
        for feature in self._features:
            feature.columns(items)


def _formulas_of(feature: Feature) -> Formulas:
    if isinstance(feature.compute, Formulas):
        return feature.compute
    columns = Measures(feature.names, feature.unchecked_columns)
    return Formulas(Formula(name, columns[name]) for name in feature.names)
