"""Teaches a model the searches of one catalogue: finds its typos, fits weights, counts it, and then reads the log."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ghmm.components.registry import Registry
from ghmm.engine.pipeline import Engine
from ghmm.extending.added_labels import with_label_claims
from ghmm.extending.authority import gained_entries, sources_of, with_claims
from ghmm.extending.catalogue_feature import FEATURE, CatalogueCounter, has_catalogue, usual_fixes_of
from ghmm.extending.catalogue_log import correct_log
from ghmm.extending.catalogue_passages import Passages, distinct_texts
from ghmm.extending.catalogue_queries import QuerySampler
from ghmm.extending.catalogue_searches import Search, count_searches, usual_fixes
from ghmm.extending.catalogue_typos import find_typos
from ghmm.extending.catalogue_weights import fit_weights
from ghmm.extending.forgetting import without_catalogue, without_label_claims
from ghmm.extending.own_spellings import count_written_forms, spellings_of
from ghmm.extending.weight_shifts import shift_between, shifted, summed
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.lexicon import Status
from ghmm.model import Model
from ghmm.model.sources import Claims
from ghmm.support.checks import CountedText, require
from ghmm.support.printable import printable
from ghmm.support.progress import Progress, quiet
from ghmm.text.marks import Mark

_HELD_OUT_SHARE, _MAX_HELD_OUT = 0.15, 5_000  # passages
_MIN_HELD_OUT_TOKENS = 150  # fewer teach nothing that the starting weights lack
_MAX_WRONG_QUERIES = 3_500
_REPORTED = 10  # items of each list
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
            shown = ", ".join(items[:_REPORTED]) + ", ..." * (len(items) > _REPORTED)
            return f"{len(items):,} ({shown})" if items else "none"

        new_words = [word for word, _ in self.new_words.most_common()]
        typos = [f"{typo} -> {meant}" for typo, meant in self.typos.items()]
        lines = [
            f"Distinct words in the catalogue: {self.words:,}",
            f"New words learned: {some(new_words)}",
            f"Set aside as typos: {some(typos)}",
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
    forget_earlier: bool = False,
    seed: int = 0,
    progress: Progress = quiet,
) -> Learned:
    """The engine's model with a catalogue added to any that it has.

    Args:
        texts: The titles or documents.
        queries: A raw search log.
        forget_earlier: First forget the catalogues and logs that the model has.
    """
    catalogue = distinct_texts(texts, "texts")
    log = {} if queries is None else distinct_texts(queries, "queries")
    known_before = engine.model.tables.lexicon
    engine = _without_labels(engine)
    if forget_earlier and has_catalogue(engine.model):
        engine = Engine(without_catalogue(engine.model), engine.registry)
    passages = Passages.read(engine, catalogue, progress)
    require(passages.words, "the catalogue has no words to learn from")
    progress("looking for typos", 0, None)
    typos = find_typos(engine, passages)
    written, passages = passages.uses(), passages.without(typos)
    uses = passages.uses()
    require(uses, "the catalogue has no words to learn from, only likely typos")

    fitted = _fitted(engine, passages, seed, progress)
    forms = {form: count for form, count in count_written_forms(catalogue).items() if form.lower() not in typos}
    counted = _with_codes_pinned(engine, CatalogueCounter(fitted, engine.registry).counted(passages), forms)
    lexicon = engine.model.tables.lexicon
    model = with_claims(fitted, counted, "catalogue", Claims(gained_entries(lexicon, counted.tables.lexicon)))
    all_uses, corrections = Counter(uses), Counter[tuple[str, str]]()
    if log:
        first_pass = Engine(model, engine.registry)
        corrected = correct_log(first_pass, log, uses, progress)
        model, log_uses = _with_log(first_pass, corrected.queries)
        all_uses.update(log_uses)
        corrections = corrected.corrections
    # The spellings come after the log, or it would count them as corrections.
    spellings = spellings_of(forms, engine.tokenizer.rules, base=lexicon)
    model = _with_labels(with_claims(model, model, "catalogue", Claims(spellings=spellings)), engine.registry)

    known = model.tables.lexicon
    new_words = Counter({word: count for word, count in all_uses.items() if word not in known_before and word in known})
    typos = dict(sorted(typos.items(), key=lambda item: -written[item[0]]))
    return Learned(model, len(uses), new_words, typos, corrections)


def _without_labels(engine: Engine) -> Engine:
    """Labels outrank a catalogue, so all that they taught is taken back while it is learned, and then put on top."""
    tunings = sources_of(engine.model).tunings
    if not tunings:
        return engine
    untuned = shifted(engine.model, (tuning.shift for tuning in tunings), times=-1)
    return Engine(without_label_claims(untuned), engine.registry)


def _with_labels(model: Model, registry: Registry) -> Model:
    tunings = sources_of(model).tunings
    if not tunings:
        return model
    labelled = Engine(with_label_claims(Engine(model, registry)), registry)
    return shifted(labelled.model, (tuning.shift for tuning in tunings))


def _with_log(engine: Engine, searches: Sequence[Search]) -> tuple[Model, dict[str, float]]:
    """The engine's model with the counts and the usual fixes of a corrected log, and the uses of its words."""
    model = engine.model
    counted, uses = count_searches(engine, searches, are_labelled=False)
    words = gained_entries(model.tables.lexicon, counted.tables.lexicon)
    fixes = usual_fixes(engine, searches, disputed=usual_fixes_of(model), min_times=2)
    return with_claims(model, counted, "log", Claims(words, fixes=fixes)), uses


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


def _fitted(engine: Engine, passages: Passages, seed: int, progress: Progress) -> Model:
    """The engine's model with weights fitted to searches for passages that were held out of the counts."""
    order = np.random.default_rng(seed).permutation(len(passages.counts)).astype(np.int32)
    cut = min(int(_HELD_OUT_SHARE * len(order)), _MAX_HELD_OUT)
    held_out = passages.take(order[:cut])
    tokens = int((held_out.rows.values >= 0).sum())
    if tokens < _MIN_HELD_OUT_TOKENS:
        return engine.model
    progress("counting words", 0, None)
    trial = CatalogueCounter(engine.model, engine.registry).counted(passages.take(order[cut:]))
    counter = CatalogueCounter(trial, engine.registry)
    sampler = QuerySampler(engine, held_out, counter.other_forms(), seed)
    pairs = sampler.pairs(min(tokens, _MAX_WRONG_QUERIES), progress)
    if all(typed == intended for typed, intended in pairs):
        return engine.model
    weights = fit_weights(Engine(trial, engine.registry), pairs, f"{FEATURE}.", counter.channel_weights, progress)
    rescorer_weights = {name: w for name, w in engine.model.weights.items() if name not in engine.layout.names}
    weights |= rescorer_weights
    fitted = replace(engine.model, weights=weights, temperature=1.0, confidence_slope=1.0, confidence_shift=0.0)
    sources = sources_of(engine.model)
    shift = sources.catalogue_shift and summed([sources.catalogue_shift, shift_between(engine.model, fitted)])
    return replace(fitted, sources=replace(sources, catalogue_shift=shift))
