"""Teaches a model the searches of one catalogue. The counting is done by the feature registered as "catalogue"."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ghmm.components.registry import Entry
from ghmm.engine.pipeline import Engine
from ghmm.extending.catalogue_fixes import usual_fixes
from ghmm.extending.catalogue_log import correct_log
from ghmm.extending.catalogue_passages import Passages, distinct_texts
from ghmm.extending.catalogue_queries import QuerySampler
from ghmm.extending.catalogue_typos import find_typos
from ghmm.extending.catalogue_weights import fit_weights
from ghmm.extending.own_spellings import add_spellings, count_written_forms
from ghmm.learning.tuning import Pair, tune
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.lexicon import Status
from ghmm.model import Component, Model
from ghmm.support.arrays import Floats
from ghmm.support.checks import CountedText, require
from ghmm.support.printable import printable
from ghmm.support.progress import Progress, quiet
from ghmm.text.marks import Mark

_FEATURE, _FIXES = "catalogue", "remembered"  # registered names
_HELD_OUT_SHARE, _MAX_HELD_OUT = 0.15, 5_000  # passages
_MIN_HELD_OUT_TOKENS = 150  # fewer teach nothing that the starting weights lack
_MAX_WRONG_QUERIES = 3_500
_REPORTED = 10  # items of each list
_LOG_SHARE, _MAX_LOG_SCALE = 0.4, 5.0  # the size that a log is scaled to, beside the catalogue's, and by how much
_CODE = re.compile(rf"(?=.*\d)[^\W_]{{2,{MAX_TOKEN_LENGTH}}}")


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
    pairs: Sequence[Pair] = (),
    *,
    seed: int = 0,
    progress: Progress = quiet,
) -> Learned:
    """The engine's model with a catalogue added to any that it has.

    Args:
        texts: The titles or documents.
        queries: A raw search log.
        pairs: Labelled queries, as (typed, acceptable answers).
    """
    catalogue = distinct_texts(texts, "texts")
    log = {} if queries is None else distinct_texts(queries, "queries")
    passages = Passages.read(engine, catalogue, progress)
    require(passages.words, "the catalogue has no words to learn from")
    progress("looking for typos", 0, None)
    typos = find_typos(engine, passages)
    written, passages = passages.uses(), passages.without(typos)
    uses = passages.uses()
    require(uses, "the catalogue has no words to learn from, only likely typos")

    model = _counted(engine, _fitted(engine, passages, seed, progress), passages, passages.weights)
    forms = {form: count for form, count in count_written_forms(catalogue).items() if form.lower() not in typos}
    model = _with_codes_pinned(engine, model, forms)
    all_uses, corrections, tokens = Counter(uses), Counter[tuple[str, str]](), sum(uses.values())
    if log:
        first_pass = Engine(model, engine.registry)
        corrected = correct_log(first_pass, log, uses, progress)
        model, log_uses = _with_searches(first_pass, corrected.queries, tokens, are_labelled=False)
        all_uses.update(log_uses)
        corrections = corrected.corrections
    if pairs:
        # Tuning comes first: weights fitted on queries that were already counted would trust the counts too much.
        tuned = Engine(_tuned(Engine(model, engine.registry), pairs, seed, progress), engine.registry)
        labelled = [(typed, typed if typed in answers else answers[0], 1.0) for typed, answers in pairs]
        model, _ = _with_searches(tuned, labelled, tokens, are_labelled=True)

    before, after = engine.model.tables.lexicon, model.tables.lexicon
    new_words = Counter({word: count for word, count in all_uses.items() if word not in before and word in after})
    typos = dict(sorted(typos.items(), key=lambda item: -written[item[0]]))
    return Learned(add_spellings(model, forms, base=before), len(uses), new_words, typos, corrections)


def _feature(engine: Engine, model: Model) -> tuple[Entry, Any]:
    """The registry's entry for the feature, and an instance that holds the counts that `model` has so far."""
    earlier = next((feature for feature in model.features if feature.name == _FEATURE), None)
    entry = engine.registry.find("feature", _FEATURE, earlier.plugin if earlier else None)
    return entry, entry.create(earlier.settings if earlier else {})


def _counted(engine: Engine, model: Model, passages: Passages, weights: Floats, discount: float = 0.0) -> Model:
    entry, feature = _feature(engine, model)
    counted: Model = entry.call(feature.extended, model, passages.words, passages.rows, weights, discount)
    return counted


def _with_codes_pinned(engine: Engine, model: Model, forms: Iterable[str]) -> Model:
    """`model`, which then never changes those of `forms` that hold a digit, such as "t5" and "20amp"."""
    tokens = engine.tokenizer([form for form in forms if not form.isalpha() and _CODE.fullmatch(form)])
    at_risk = np.flatnonzero(tokens.marks & (Mark.EDITABLE | Mark.WORD_LIKE | Mark.NUMBERED)).tolist()
    lexicon = model.tables.lexicon
    codes = [key for key in dict.fromkeys(tokens.keys[token] for token in at_risk) if key not in lexicon]
    if not codes:
        return model
    log_probs = lexicon.unknown_log_prob + lexicon.spelling.log_probs(codes)
    return replace(model, tables=replace(model.tables, lexicon=lexicon.extended(codes, log_probs, Status.PINNED)))


def _with_searches(
    engine: Engine, searches: Sequence[tuple[str, str, float]], catalogue_tokens: float, *, are_labelled: bool
) -> tuple[Model, dict[str, float]]:
    """The model with the counts and usual fixes of (typed, intended, count) `searches`, and the uses of their words."""
    counts: dict[str, float] = Counter()
    for _, intended, count in searches:
        counts[intended] += count
    passages = Passages.read(engine, counts)
    passages = passages.without(find_typos(engine, passages))
    # A log is the better guide to how people search, so a small one is scaled up.
    tokens = max(float(passages.weights @ passages.rows.lengths), 1)
    scale = float(np.clip(_LOG_SHARE * catalogue_tokens / tokens, 1, _MAX_LOG_SCALE))
    # One use is taken off: what the log holds once may be a typo that was missed.
    model = _counted(engine, engine.model, passages, passages.weights * np.float32(scale), discount=scale)

    generators = {generator.name: generator for generator in model.generators}
    fixes = dict(generators[_FIXES].settings["fixes"]) if _FIXES in generators else {}
    fixes |= usual_fixes(engine, searches, min_count=1 if are_labelled else 2)
    generators[_FIXES] = Component(_FIXES, {"fixes": fixes})
    return replace(model, generators=tuple(generators.values())), passages.uses()


def _tuned(engine: Engine, pairs: Sequence[Pair], seed: int, progress: Progress) -> Model:
    return tune(engine, pairs, "crf", {}, seed=seed, progress=progress).model


def _fitted(engine: Engine, passages: Passages, seed: int, progress: Progress) -> Model:
    """The engine's model with weights fitted to searches for passages that were held out of the counts."""
    order = np.random.default_rng(seed).permutation(len(passages.counts)).astype(np.int32)
    cut = min(int(_HELD_OUT_SHARE * len(order)), _MAX_HELD_OUT)
    held_out = passages.take(order[:cut])
    tokens = int((held_out.rows.values >= 0).sum())
    if tokens < _MIN_HELD_OUT_TOKENS:
        return engine.model
    progress("counting words", 0, None)
    rest = passages.take(order[cut:])
    trial = _counted(engine, engine.model, rest, rest.weights)
    entry, feature = _feature(engine, trial)
    sampler = QuerySampler(engine, held_out, entry.call(feature.other_forms, trial.tables), seed)
    pairs = sampler.pairs(min(tokens, _MAX_WRONG_QUERIES), progress)
    if all(typed == intended for typed, intended in pairs):
        return engine.model
    weights = fit_weights(Engine(trial, engine.registry), pairs, f"{_FEATURE}.", feature.channel_weights, progress)
    rescorer_weights = {name: w for name, w in engine.model.weights.items() if name not in engine.layout.names}
    calibration = {"temperature": 1.0, "confidence_slope": 1.0, "confidence_shift": 0.0}
    return replace(engine.model, weights=weights | rescorer_weights, **calibration)
