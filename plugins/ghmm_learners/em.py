"""Expectation maximisation: learns from plain text how often each slip and each state type occurs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ghmm.toolkit import KINDS, Model, TextSample
from ghmm_learners.channel import Lattices, Vector
from ghmm_learners.edit_prior import DEVIATIONS, EditPrior, likely_edits
from ghmm_learners.settings import require_within

_MIN_READING_COUNT = 0.2  # a change that is expected less often teaches no slip
_MAX_SHIFT, _BISECTIONS = 5.0, 7  # of the search for a weight `change@kind`


@dataclass(frozen=True)
class Em:
    """Fits a generative model of typing to plain text, and takes into the corrector what clearly differs from it.

    That is: the scores of single edits, the substring slips of the error model "slips", and the weights `change@kind`.

    Attributes:
        epochs: Iterations of EM.
        prior: How many sightings of each letter the present error models are worth. Larger changes them less.
        misfit: The share of words that the language model may mistake for typos of one kind. Lower moves the weights
            `change@kind` sooner.
        slips: Whether to learn substring slips, such as "rn" for "m".
    """

    epochs: int = 8
    prior: float = 2_000.0
    misfit: float = 0.01
    slips: bool = True

    def __post_init__(self) -> None:
        require_within(self, epochs=(1, 10_000), prior=(1e-3, 1e12), misfit=(0, 1))

    def adapt(self, sample: TextSample) -> Model:
        """The sample's model, adapted to its texts."""
        lattices = Lattices(sample.lattices(), likely_edits(sample.model))
        if not lattices.kinds.any() or not lattices.kept_words():
            return sample.model
        prior = EditPrior(sample, lattices)
        _, counts = list(self.iterate(lattices, prior.probabilities))[-1]
        model = sample.with_slips(_mistyped_words(lattices, counts)) if self.slips else sample.model
        model = prior.revised(model, counts)
        wanted = np.bincount(lattices.kinds, counts, len(KINDS)).astype(np.float64)
        return _with_rates(sample, model, wanted, self.misfit)

    def iterate(self, lattices: Lattices, start: Vector) -> Iterator[tuple[float, Vector]]:
        """For each epoch, the log likelihood plus log prior, which never falls, and each reading's expected count.

        `start` is each event's probability, and the mean of the Dirichlet prior.
        """
        pseudo_counts = self.prior * start
        probabilities = start
        for _ in range(self.epochs):
            log_likelihood, reading_counts = lattices.expect(probabilities)
            yield log_likelihood + float(pseudo_counts @ np.log(probabilities)), reading_counts
            counts = lattices.event_counts(reading_counts) + pseudo_counts
            probabilities = counts / lattices.sum_over_alternatives(counts)


def _mistyped_words(lattices: Lattices, counts: Vector) -> dict[tuple[str, str], float]:
    """The count of each (typed, intended). Above 1 it grows as its log, since a name that recurs may be misjudged.

    Changes of one known word into another are left out: too many of them are only the language model's misfit.
    """
    return {
        (typed, intended): count if count < 1 else 1 + math.log(count)
        for (typed, intended, kind), count in zip(lattices.readings, counts.tolist(), strict=True)
        if count >= _MIN_READING_COUNT and KINDS[kind] not in ("keep", "real-word")
    }


def _with_rates(sample: TextSample, model: Model, wanted: Vector, misfit: float) -> Model:
    """`model`, with `change@kind` shifted just enough to expect about the `wanted` number of each kind of state."""
    batches = [(edges.graph, edges.states.kinds[edges.state_index], scores) for edges, scores in sample.lattices(model)]

    def expected(shifts: Vector) -> Vector:
        posteriors = ((kinds, graph.posteriors(scores + shifts[kinds])[1]) for graph, kinds, scores in batches)
        return np.asarray(np.sum([np.bincount(*pair, len(KINDS)) for pair in posteriors], axis=0), np.float64)

    shifts = np.zeros(len(KINDS))
    now = expected(shifts)
    allowance = misfit * wanted.sum() + DEVIATIONS * np.sqrt(wanted + 1)
    target = np.clip(now, wanted - allowance, wanted + allowance)
    is_moving = (target != now) & (np.array(KINDS) != "keep")
    if not is_moving.any():
        return model
    for step in range(1, _BISECTIONS + 1):
        directions = np.sign(target - expected(shifts))
        shifts[is_moving] += directions[is_moving] * _MAX_SHIFT / 2**step
    weights = dict(model.weights)
    for kind in np.flatnonzero(is_moving):
        name = f"change@{KINDS[kind]}"
        weights[name] = weights.get(name, 0.0) + float(shifts[kind]) * model.temperature
    return replace(model, weights=weights)
