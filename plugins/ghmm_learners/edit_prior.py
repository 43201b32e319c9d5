"""What a model's error models expect of each single edit: EM's prior, and what EM's counts are compared with."""

import math
import random
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Component, EditRules, Fallbacks, Model, Rule, TextSample
from ghmm_learners.channel import STATE_TYPE, Lattices, Vector

DEVIATIONS = 3.0  # a count may be off by so many standard deviations by chance

_RAISED_MODEL = "learned"  # the error model that takes higher scores; it is added if missing
_LOWERED_MODELS = ("learned", "spelling")  # those whose rules are settings
_NO_RULES = EditRules.pack({}, Fallbacks(*[-50.0] * len(Fallbacks._fields)))
_SAMPLED_WORDS, _CONTEXTS = 20_000, 100  # each edit's probability is averaged over so many places in so many words
_MIN_PROBABILITY = 1e-9
_LIKELY_LOG_PROB = -6.0
_MIN_RATIO = 4.0  # between a count and what was expected; the language model's misfit causes smaller ones
_MIN_WORDS = 3.0  # one name that recurs is no slip, however often it is taken for one


class EditPrior:
    """The error models' probability of each event of `lattices`, scaled to how often these texts have typos at all.

    Attributes:
        probabilities: Those of each condition add up to 1; shape (events,).
    """

    def __init__(self, sample: TextSample, lattices: Lattices) -> None:
        self._lattices = lattices
        self._tables = _tables(sample.model)
        events = lattices.events
        self._is_edit = np.array([event.intended not in (STATE_TYPE, event.typed) for event in events])
        contexts = _contexts(lattices.kept_words())
        # Each edit's mean probability under all the error models, and under the one that may be raised.
        self._under_all, self._under_raised = np.full((2, len(events)), _MIN_PROBABILITY)
        for index in np.flatnonzero(self._is_edit):
            if places := contexts.get(events[index].intended):
                typos = _typos(events[index], places)
                self._under_all[index] += sample.error_probabilities(*typos).sum() / len(places)
                if _RAISED_MODEL in self._tables:
                    log_probs = self._tables[_RAISED_MODEL].log_probs(*typos)
                    self._under_raised[index] += np.exp(log_probs).sum() / len(places)

        counts = lattices.event_counts(lattices.first_counts)
        expected = lattices.sum_over_alternatives(counts) * np.where(counts > 0, self._under_all, 0.0)
        typo_rate = _median_ratio(lattices.conditions, np.where(self._is_edit, counts, 0.0), expected)
        odds = np.where(self._is_edit, typo_rate * self._under_all, 1.0)
        odds = np.where([event.intended == STATE_TYPE for event in events], counts + 1, odds)
        self.probabilities: Vector = odds / lattices.sum_over_alternatives(odds)

    def revised(self, model: Model, reading_counts: Vector) -> Model:
        """`model`, with a new score for each edit that is far commoner or far rarer than was expected."""
        if not self._is_edit.any():
            return model
        lattices = self._lattices
        counts = lattices.event_counts(reading_counts)
        distinct_words = lattices.event_counts(np.minimum(reading_counts, 1))
        expected = np.maximum(lattices.sum_over_alternatives(counts) * self.probabilities, _MIN_PROBABILITY)
        # The lower and the upper confidence bound of count / expected.
        margin = DEVIATIONS * np.sqrt(counts + 1)
        least_ratios = (counts - margin) / expected
        # An edit's absence counts only among different typos, so no more of them are expected than there are.
        variety = min(distinct_words[self._is_edit].sum() / expected[self._is_edit].sum(), 1)
        most_ratios = (counts + margin) / np.maximum(variety * expected, _MIN_PROBABILITY)
        # Whether apostrophes are written is a custom, and a text without them gives no sign that they are wanted.
        is_letters = self._is_edit & np.array([(event.intended + event.typed).isalpha() for event in lattices.events])

        shifts: dict[str, dict[Rule, float]] = defaultdict(dict)
        has_slips = any(component.name == "slips" for component in model.error_models)  # which holds the rises already
        if not has_slips:
            is_common = is_letters & (least_ratios > _MIN_RATIO) & (distinct_words > _MIN_WORDS)
            for index in np.flatnonzero(is_common):
                # One model must make up the whole rise of the sum.
                factor = 1 + (least_ratios[index] - 1) * self._under_all[index] / self._under_raised[index]
                shifts[_RAISED_MODEL][lattices.events[index]] = math.log(factor)
        for index in np.flatnonzero(is_letters & (most_ratios < 1 / _MIN_RATIO)):
            for name in self._tables:
                shifts[name][lattices.events[index]] = math.log(most_ratios[index])
        plugins = {component.name: component.plugin for component in model.error_models}
        for name, by_edit in shifts.items():
            settings = _shifted(self._tables.get(name), by_edit)
            model = model.with_components(error_models=Component(name, settings, plugins.get(name)))
        return model


def likely_edits(model: Model) -> list[Rule]:
    """The single edits that the model expects so often that their absence from a text could lower them."""
    return [
        rule
        for table in _tables(model).values()
        for rule, score in table.rules.items()
        if score > _LIKELY_LOG_PROB
        and not (rule.left or rule.right)
        and (max(len(rule.intended), len(rule.typed)) == 1 or rule.intended == rule.typed[::-1])
    ]


def _tables(model: Model) -> dict[str, EditRules]:
    chosen = (component for component in model.error_models if component.name in _LOWERED_MODELS)
    return {component.name: EditRules(**(component.settings or EditRules.pack({}))) for component in chosen}


def _shifted(table: EditRules | None, shifts: dict[Rule, float]) -> dict[str, object]:
    """The settings of `table` with `shifts` added to the scores of some edits. No table gives each the least score."""
    if table is None:
        rules = {edit: min(math.log(_MIN_PROBABILITY) + shift, 0.0) for edit, shift in shifts.items()}
        return EditRules.pack(rules, _NO_RULES["fallbacks"])
    rules, fallbacks = table.rules, table.fallbacks
    by_sizes = {(1, 1): fallbacks.substitute, (0, 1): fallbacks.insert, (1, 0): fallbacks.delete}
    for edit, shift in shifts.items():
        fallback = by_sizes.get((len(edit.intended), len(edit.typed)), fallbacks.swap)
        rules[edit] = min(rules.get(edit, fallback) + shift, 0.0)
    return EditRules.pack(rules, fallbacks)


def _contexts(words: dict[str, float]) -> dict[str, list[tuple[str, int]]]:
    """For the gap "", each letter and each two letters: some (word, offset) where it stands in the texts."""
    contexts: dict[str, list[tuple[str, int]]] = defaultdict(list)
    rng = random.Random(0)
    weights = [count + _MIN_PROBABILITY for count in words.values()]
    for word in rng.choices(list(words), weights, k=min(_SAMPLED_WORDS, _CONTEXTS * len(words))):
        parts = [(word[start : start + size], start) for size in (1, 2) for start in range(len(word) - size + 1)]
        for part, start in [*parts, ("", rng.randint(0, len(word)))]:
            if len(contexts[part]) < _CONTEXTS:
                contexts[part].append((word, start))
    return contexts


def _typos(edit: Rule, places: list[tuple[str, int]]) -> tuple[list[str], list[str]]:
    """The typed and intended words. In a double letter, adding or dropping either one is one typo, counted once."""
    lone = "" if edit.intended and edit.typed else edit.intended + edit.typed
    places = [(word, start) for word, start in places if not (lone and word[:start].endswith(lone))]
    typed = [word[:start] + edit.typed + word[start + len(edit.intended) :] for word, start in places]
    return typed, [word for word, _ in places]


def _median_ratio(conditions: NDArray[np.intp], counts: Vector, expected: Vector) -> float:
    """The weighted median over conditions of count / expected, which one very common slip does not move."""
    seen, predicted = np.bincount(conditions, counts), np.bincount(conditions, expected)
    ratios = (seen + 0.1) / np.maximum(predicted, _MIN_PROBABILITY)
    return float(np.clip(np.quantile(ratios, 0.5, weights=np.sqrt(predicted), method="inverted_cdf"), 1e-3, 1))
