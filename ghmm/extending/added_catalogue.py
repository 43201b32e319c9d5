"""Teaches a model the searches of one catalogue. The counting is done by the feature registered as "catalogue"."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.extending.catalogue_log import correct_log
from ghmm.extending.catalogue_passages import Passages, distinct_texts
from ghmm.extending.catalogue_queries import QuerySampler
from ghmm.extending.catalogue_typos import find_typos
from ghmm.extending.catalogue_weights import fit_weights
from ghmm.extending.own_spellings import add_spellings, count_written_forms
from ghmm.model import Model
from ghmm.support.checks import CountedText, require
from ghmm.support.printable import printable
from ghmm.support.progress import Progress, quiet

_FEATURE = "catalogue"
_HELD_OUT_SHARE, _MAX_HELD_OUT = 0.15, 5_000  # passages
_MIN_HELD_OUT_TOKENS = 150  # fewer teach nothing that the starting weights lack
_WRONG_QUERIES_PER_TOKEN, _MAX_WRONG_QUERIES = 1, 3_500
_RIGHT_QUERIES_PER_WRONG = 2
_REPORTED = 10  # items of each list
_LOG_DISCOUNT = 1.0  # what the log holds once may be a typo that was missed


@dataclass(frozen=True)
class Learned:
    """A model with a catalogue, and what was found on the way.

    Attributes:
        words: How many distinct words the catalogue has.
        new_words: The uses of each word that the model did not know before.
        typos: The words that were not learned, each with what was probably meant.
        corrections: The count of each (typed, intended) phrase in the log.
    """

    model: Model
    words: int
    new_words: Counter[str]
    typos: dict[str, str]
    corrections: Counter[tuple[str, str]]

    def report(self) -> list[str]:
        """A few lines for a person to check."""

        def some(items: Sequence[str]) -> str:
            return ": " * bool(items) + ", ".join(items[:_REPORTED]) + ", ..." * (len(items) > _REPORTED)

        new_words = [word for word, _ in self.new_words.most_common()]
        typos = [f"{typo} ({meant})" for typo, meant in self.typos.items()]
        lines = [
            f"The catalogue has {self.words:,} distinct words.",
            f"{len(new_words):,} new words were learned{some(new_words)}",
            f"{len(typos):,} were set aside as typos{some(typos)}",
        ]
        if self.corrections:
            lines.append("The log's most frequent corrections:")
            commonest = self.corrections.most_common(_REPORTED)
            lines += [f"{count:10,.0f}  {typed} -> {intended}" for (typed, intended), count in commonest]
        return [printable(line) for line in lines]


def add_catalogue(
    engine: Engine,
    texts: Iterable[str | CountedText],
    queries: Iterable[str | CountedText] | None = None,
    *,
    seed: int = 0,
    progress: Progress = quiet,
) -> Learned:
    """The engine's model with the counts of `texts` and of the corrected `queries` added to any that it has."""
    catalogue = distinct_texts(texts, "texts")
    log = {} if queries is None else distinct_texts(queries, "queries")
    passages = Passages.read(engine, catalogue, progress)
    require(passages.words, "the catalogue has no words to learn from")
    progress("looking for typos", 0, None)
    typos = find_typos(engine, passages)
    written, passages = passages.uses(), passages.without(typos)
    uses = passages.uses()
    require(uses, "the catalogue has no words to learn from, only likely typos")

    model = _counted(engine, _fitted(engine, passages, seed, progress), passages)
    corrections: Counter[tuple[str, str]] = Counter()
    all_uses = Counter(uses)
    if log:
        first_pass = Engine(model, engine.registry)
        corrected = correct_log(first_pass, log, uses, progress)
        searches = Passages.read(engine, corrected.queries)
        searches = searches.without(find_typos(first_pass, searches))
        model = _counted(engine, model, searches, _LOG_DISCOUNT)
        corrections = corrected.corrections
        all_uses.update(searches.uses())

    before, after = engine.model.tables.lexicon, model.tables.lexicon
    forms = {form: count for form, count in count_written_forms(catalogue).items() if form.lower() not in typos}
    new_words = Counter({word: count for word, count in all_uses.items() if word not in before and word in after})
    typos = dict(sorted(typos.items(), key=lambda item: -written[item[0]]))
    return Learned(add_spellings(model, forms, base=before), len(uses), new_words, typos, corrections)


def _feature(engine: Engine, model: Model) -> tuple[Any, Any]:
    """The registry's entry for the feature, and an instance that holds the counts that `model` has so far."""
    earlier = next((feature for feature in model.features if feature.name == _FEATURE), None)
    entry = engine.registry.find("feature", _FEATURE, earlier.plugin if earlier else None)
    return entry, entry.create(earlier.settings if earlier else {})


def _counted(engine: Engine, model: Model, passages: Passages, discount: float = 0.0) -> Model:
    entry, feature = _feature(engine, model)
    counted: Model = entry.call(feature.extended, model, passages.words, passages.rows, passages.weights, discount)
    return counted


def _fitted(engine: Engine, passages: Passages, seed: int, progress: Progress) -> Model:
    """The engine's model with weights fitted to searches for passages that were held out of the counts."""
    order = np.random.default_rng(seed).permutation(len(passages.counts)).astype(np.int32)
    cut = min(int(_HELD_OUT_SHARE * len(order)), _MAX_HELD_OUT)
    held_out = passages.take(order[:cut])
    tokens = int((held_out.rows.values >= 0).sum())
    if tokens < _MIN_HELD_OUT_TOKENS:
        return engine.model
    progress("counting words", 0, None)
    trial = _counted(engine, engine.model, passages.take(order[cut:]))
    entry, feature = _feature(engine, trial)
    sampler = QuerySampler(engine, held_out, entry.call(feature.other_forms, trial.tables), seed)
    intended = sampler.queries(min(_WRONG_QUERIES_PER_TOKEN * tokens, _MAX_WRONG_QUERIES))
    wrong = []
    for done, query in enumerate(intended, 1):
        if (typed := sampler.mistyped(query)) != query:
            wrong.append((typed, query))
        progress("planting typos", done, len(intended))
    if not wrong:
        return engine.model
    right = intended + sampler.queries((_RIGHT_QUERIES_PER_WRONG - 1) * len(intended))
    weights = fit_weights(Engine(trial, engine.registry), f"{_FEATURE}.", right, wrong, progress)
    rescorer_weights = {name: w for name, w in engine.model.weights.items() if name not in engine.layout.names}
    calibration = {"temperature": 1.0, "confidence_slope": 1.0, "confidence_shift": 0.0}
    return replace(engine.model, weights=weights | rescorer_weights, **calibration)
