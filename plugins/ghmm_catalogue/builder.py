"""Teaches a model the searches of one catalogue: finds its typos, fits weights, counts it, and then reads the log."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ghmm import Corrector, GhmmError
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.toolkit import Correction, Mark, Model, OwnSpellings, Status, Taught, Teaching, Tokenizer, usual_fixes
from ghmm_catalogue import components
from ghmm_catalogue.log import correct_log
from ghmm_catalogue.passages import Passages, tokenizer_of
from ghmm_catalogue.queries import QuerySampler
from ghmm_catalogue.searches import count_searches
from ghmm_catalogue.spellings import agreed_forms
from ghmm_catalogue.typos import find_typos
from ghmm_catalogue.weights import fit_weights

_HELD_OUT_SHARE, _MAX_HELD_OUT = 0.15, 5_000  # passages
_MIN_HELD_OUT_TOKENS = 150  # fewer teach nothing that the starting weights lack
_MAX_WRONG_QUERIES = 3_500
_CODE = re.compile(rf"(?=.*\d)[^\W_]{{2,{MAX_TOKEN_LENGTH}}}")


class CatalogueBuilder:
    """Counts a catalogue's words and pairs of words, and those of real searches."""

    def add_catalogue(self, teaching: Teaching, texts: Mapping[str, float]) -> Taught:
        base = Corrector(teaching.model, teaching.plugins)
        passages = Passages.read(base.model, texts, teaching.progress)
        if not passages.words:
            raise GhmmError("the catalogue has no words to learn from")
        teaching.progress("looking for typos", 0, None)
        typos = find_typos(base, passages)
        written, passages = passages.uses(), passages.without(typos)
        self._uses = passages.uses()
        if not self._uses:
            raise GhmmError("the catalogue has no words to learn from, only likely typos")
        lexicon = base.model.tables.lexicon
        spellings = OwnSpellings(texts, tokenizer_of(base.model).rules, lexicon, teaching.plugins)
        counted = components.counted(_fitted(base, passages, teaching), passages)
        return Taught(
            _with_codes_pinned(counted, base.model, spellings.written),
            spellings=agreed_forms(spellings, lexicon, typos),
            uses=self._uses,
            typos=dict(sorted(typos.items(), key=lambda item: -written[item[0]])),
        )

    def add_log(self, teaching: Teaching, queries: Mapping[str, float]) -> Taught:
        corrector = Corrector(teaching.model, teaching.plugins)
        log = correct_log(corrector, queries, self._uses, teaching.progress)
        model, uses = count_searches(corrector, log.queries, are_labelled=False)
        earlier = components.fixes_of(model).get("logged", {})
        fixes = earlier | usual_fixes(tokenizer_of(model), log.queries, disputed=earlier, min_times=2)
        return Taught(components.with_fixes(model, logged=fixes), uses=uses, corrections=log.corrections)

    def add_labels(self, teaching: Teaching, labels: Sequence[Correction], typos: Collection[str]) -> Model:
        corrector = Corrector(teaching.model, teaching.plugins)
        model, _ = count_searches(corrector, labels, are_labelled=True, without=typos)
        earlier = [typed for fixes in components.fixes_of(model).values() for typed in fixes]
        fixes = usual_fixes(tokenizer_of(model), labels, disputed=earlier)
        return components.with_fixes(components.with_unlabelled_counts(model, teaching.model), labelled=fixes)

    def without_labels(self, model: Model) -> Model:
        return components.with_fixes(components.unlabelled(model), labelled={})

    def without_catalogue(self, model: Model) -> Model:
        return components.with_fixes(components.uncounted(model), logged={})


def _with_codes_pinned(model: Model, base: Model, forms: Iterable[str]) -> Model:
    """`model`, which then never changes those of `forms` that hold a digit, such as "t5" and "20amp"."""
    known = base.tables.lexicon
    tokenizer = Tokenizer(known.alphabet, known.stem, tokenizer_of(base).rules, known.__contains__)
    tokens = tokenizer([form for form in forms if not form.isalpha() and _CODE.fullmatch(form)])
    at_risk = np.flatnonzero(tokens.marks & (Mark.EDITABLE | Mark.WORD_LIKE | Mark.NUMBERED)).tolist()
    lexicon = model.tables.lexicon
    codes = [key for key in dict.fromkeys(tokens.keys[token] for token in at_risk) if key not in lexicon]
    if not codes:
        return model
    log_probs = lexicon.unknown_log_prob + lexicon.spelling.log_probs(codes)
    return replace(model, tables=replace(model.tables, lexicon=lexicon.extended(codes, log_probs, Status.PINNED)))


def _fitted(base: Corrector, passages: Passages, teaching: Teaching) -> Model:
    """The base's model with weights fitted to searches for passages that were held out of the counts."""
    order = np.random.default_rng(teaching.seed).permutation(len(passages.counts)).astype(np.int32)
    cut = min(int(_HELD_OUT_SHARE * len(order)), _MAX_HELD_OUT)
    held_out = passages.take(order[:cut])
    tokens = int((held_out.rows.values >= 0).sum())
    if tokens < _MIN_HELD_OUT_TOKENS:
        return base.model
    teaching.progress("counting words", 0, None)
    trial = components.counted(base.model, passages.take(order[cut:]))
    sampler = QuerySampler(base, held_out, components.other_forms(trial), teaching.seed)
    pairs = sampler.pairs(min(tokens, _MAX_WRONG_QUERIES), teaching.progress)
    if all(typed == intended for typed, intended in pairs):
        return base.model
    weights = {**base.weights, **fit_weights(Corrector(trial, teaching.plugins), pairs)}
    return replace(base.model, weights=weights, temperature=1.0, confidence_slope=1.0, confidence_shift=0.0)
