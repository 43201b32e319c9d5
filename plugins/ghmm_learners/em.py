"""Expectation maximisation: learns from plain text how often each slip and each state type occurs."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import KINDS, Component, EditRules, Fallbacks, Model, Rule, TextSample
from ghmm_learners.channel import TYPE, Lattices, Vector
from ghmm_learners.settings import require_within

_ERROR_MODEL = "learned"
_NO_RULES = EditRules.pack({}, Fallbacks(*[-50.0] * len(Fallbacks._fields)))
_PLACES = 100  # at which each slip is priced
_RAREST = 1e-9
_CHANCE = 3.0  # standard deviations of a count
_LEAST_RATIO = 4.0  # of a slip's count to what was due; the language model's misfit causes smaller ones
_LEAST_WORDS = 3.0  # one name that recurs is no slip, however often it is taken for one
_LARGEST_SHIFT, _HALVINGS = 5.0, 8


@dataclass(frozen=True)
class Em:
    """Fits the model of `ghmm_learners.channel`, and takes into the corrector what clearly differs from its beliefs."""

    epochs: int = 8
    prior: float = 2_000.0
    """How many sightings of each letter the present error models are worth. Larger changes them less."""
    misfit: float = 0.01
    """The share of words that the language model may mistake for typos of one kind. Lower moves the rates sooner."""

    def __post_init__(self) -> None:
        require_within(self, epochs=(1, 10_000), prior=(1e-3, 1e12), misfit=(0, 1))

    def adapt(self, sample: TextSample) -> Model:
        """The model with new scores in its error model "learned", and new `change@kind` weights."""
        lattices = Lattices(sample.lattices())
        if not lattices.kinds.any() or not lattices.words():
            return sample.model
        beliefs = Beliefs(sample, lattices)
        *_, (_, readings) = self.climb(lattices, beliefs.probabilities)
        model = beliefs.revised(readings)
        wanted = np.bincount(lattices.kinds, readings, len(KINDS)).astype(np.float64)
        return _with_rates(sample, model, wanted, self.misfit)

    def climb(self, lattices: Lattices, start: Vector) -> Iterator[tuple[float, Vector]]:
        """For each epoch, the log likelihood plus log prior, which never falls, and each reading's expected count."""
        pseudo_counts = self.prior * start
        probabilities = start
        for _ in range(self.epochs):
            log_likelihood, readings = lattices.expect(probabilities)
            yield log_likelihood + float(pseudo_counts @ np.log(probabilities)), readings
            counts = lattices.count(readings) + pseudo_counts
            probabilities = counts / lattices.among_alternatives(counts)


class Beliefs:
    """The probability of each choice before adapting: the error models', scaled to how careful this typist is."""

    def __init__(self, sample: TextSample, lattices: Lattices) -> None:
        self._model, self._lattices = sample.model, lattices
        self._component = next((c for c in sample.model.error_models if c.name == _ERROR_MODEL), None)
        self._rules = EditRules(**(self._component.settings or EditRules.pack({})) if self._component else _NO_RULES)
        choices = lattices.choices
        self._is_slip = np.array([choice.intended not in (TYPE, choice.typed) for choice in choices])
        places = _places(lattices.words())
        self._prices, self._own_prices = np.full((2, len(choices)), _RAREST)
        for index in self._is_slip.nonzero()[0]:
            if spots := places.get(choices[index].intended):
                typos = _typos(choices[index], spots)
                self._prices[index] += sample.error_probabilities(*typos).sum() / len(spots)
                self._own_prices[index] += np.exp(self._rules.log_probs(*typos)).sum() / len(spots)

        counts = lattices.count(lattices.first_guess)
        chances = lattices.among_alternatives(counts)
        self._scale = _typical_ratio(lattices.subjects, counts * self._is_slip, chances * self._prices)
        odds = np.where(self._is_slip, self._scale * self._prices, 1.0)
        odds = np.where([choice.intended == TYPE for choice in choices], counts + 1, odds)
        self.probabilities: Vector = odds / lattices.among_alternatives(odds)

    def revised(self, readings: Vector) -> Model:
        """The model, with a higher score for each slip that is far commoner in `readings` than was believed."""
        counts, words = self._lattices.count(readings), self._lattices.count(np.minimum(readings, 1))
        due = self._lattices.among_alternatives(counts) * self.probabilities
        excess = counts - _CHANCE * np.sqrt(counts + 1)
        ratios = np.maximum(excess, 0) / np.maximum(due, _RAREST)
        rules, changed = self._rules.rules, False
        for index in (self._is_slip & (ratios > _LEAST_RATIO) & (words > _LEAST_WORDS)).nonzero()[0]:
            slip = self._lattices.choices[index]
            # Whether apostrophes are written is a custom, and a text without them gives no sign that they are wanted.
            if (slip.intended + slip.typed).isalpha():
                gain = 1 + (ratios[index] - 1) * self._prices[index] / self._own_prices[index]
                old = rules.get(slip, _fallback(self._rules.fallbacks, slip))
                new = math.log(gain) + (old if self._component else math.log(_RAREST))
                rules[slip], changed = min(new, 0.0), True
        if not changed:
            return self._model
        settings = EditRules.pack(rules, self._rules.fallbacks)
        component = replace(self._component or Component(_ERROR_MODEL), settings=settings)
        by_name = {c.name: c for c in self._model.error_models} | {_ERROR_MODEL: component}
        return replace(self._model, error_models=tuple(by_name.values()))


def _fallback(fallbacks: Fallbacks, slip: Rule) -> float:
    by_sizes = {(1, 1): fallbacks.substitute, (0, 1): fallbacks.insert, (1, 0): fallbacks.delete}
    return by_sizes.get((len(slip.intended), len(slip.typed)), fallbacks.swap)


def _places(words: dict[str, float]) -> dict[str, list[tuple[str, int]]]:
    """Some places in the texts' words where each gap, letter and two letters stand."""
    places: dict[str, list[tuple[str, int]]] = defaultdict(list)
    chance = random.Random(0)
    for word in chance.choices(list(words), [count + _RAREST for count in words.values()], k=20_000):
        spots = [(word[start : start + size], start) for size in (1, 2) for start in range(len(word) - size + 1)]
        for part, start in [*spots, ("", chance.randint(0, len(word)))]:
            if len(places[part]) < _PLACES:
                places[part].append((word, start))
    return places


def _typos(slip: Rule, spots: list[tuple[str, int]]) -> tuple[list[str], list[str]]:
    """The typed and intended words. A letter added or dropped after its twin is the same typo as before it."""
    lone = "" if slip.intended and slip.typed else slip.intended + slip.typed
    spots = [(word, start) for word, start in spots if not (lone and word[:start].endswith(lone))]
    return [word[:at] + slip.typed + word[at + len(slip.intended) :] for word, at in spots], [w for w, _ in spots]


def _typical_ratio(subjects: NDArray[np.intp], counts: Vector, prices: Vector) -> float:
    """The median over letters, which one very common slip does not move."""
    seen, due = np.bincount(subjects, counts), np.bincount(subjects, prices)
    ratio = np.quantile((seen + 0.1) / np.maximum(due, _RAREST), 0.5, weights=np.sqrt(due), method="inverted_cdf")
    return float(np.clip(ratio, 1e-3, 1))


def _with_rates(sample: TextSample, model: Model, wanted: Vector, misfit: float) -> Model:
    """`model`, shifted just enough to expect about the `wanted` number of each kind of state in the texts."""
    batches = [(e.graph, e.states.kinds[e.entered], scores) for e, scores in sample.lattices(model)]

    def expected(shifts: Vector) -> Vector:
        shares = ((kinds, graph.posteriors(scores + shifts[kinds])[1]) for graph, kinds, scores in batches)
        return np.asarray(np.sum([np.bincount(*pair, len(KINDS)) for pair in shares], axis=0), np.float64)

    shifts = np.zeros(len(KINDS))
    now, allowance = expected(shifts), misfit * wanted.sum() + _CHANCE * np.sqrt(wanted + 1)
    target = np.clip(now, wanted - allowance, wanted + allowance)
    moving = (target != now) & (np.arange(len(KINDS)) > 0)
    for halving in range(1, _HALVINGS if moving.any() else 0):
        shifts += moving * np.sign(target - expected(shifts)) * _LARGEST_SHIFT / 2**halving
    weights = dict(model.weights)
    for kind in moving.nonzero()[0]:
        name = f"change@{KINDS[kind]}"
        weights[name] = weights.get(name, 0.0) + float(shifts[kind]) * model.temperature
    return replace(model, weights=weights)
