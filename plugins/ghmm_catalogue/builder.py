"""Teaches a model the searches of one catalogue: finds its typos, counts it, and then reads the log."""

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
from ghmm_catalogue.searches import count_searches
from ghmm_catalogue.spellings import agreed_forms
from ghmm_catalogue.typos import find_typos
from ghmm_catalogue.weights import shipped, with_catalogue_weights

_CODE = re.compile(rf"(?=.*\d)[^\W_]{{2,{MAX_TOKEN_LENGTH}}}")


class CatalogueBuilder:
    """Counts a catalogue's words and pairs of words, and those of real searches.

    Args:
        reviewed: From words of the catalogue or the log to what they mean, as a person has checked. A word that means
            itself is learned, and any other is set aside as a typo, whatever the typo score says.
    """

    def __init__(self, reviewed: Mapping[str, str] | None = None) -> None:
        self._reviewed = dict(reviewed or {})
        if not all(isinstance(text, str) for pair in self._reviewed.items() for text in pair):
            raise GhmmError("reviewed must map each word to what it means, as text")
        self._uses: Mapping[str, float] = {}
        self._own_words: set[str] = set()

    def add_catalogue(self, teaching: Teaching, texts: Mapping[str, float]) -> Taught:
        base = Corrector(teaching.model, teaching.plugins)
        lexicon, rules = base.model.tables.lexicon, tokenizer_of(base.model).rules
        self._reviewed = {rules.fold(word): rules.fold(meant) for word, meant in self._reviewed.items()}
        passages = Passages.read(base.model, texts, teaching.progress)
        if not passages.words:
            raise GhmmError("the catalogue has no words to learn from")
        teaching.progress("looking for typos", 0, None)
        typos = find_typos(base, passages, self._reviewed)
        self._uses = passages.uses()
        if self._uses.keys() <= typos.keys():
            raise GhmmError("the catalogue has no words to learn from, only likely typos")
        teaching.progress("counting words", 0, None)
        self._own_words = {word for word in self._uses if word not in lexicon and word not in typos}
        spellings = OwnSpellings(texts, rules, lexicon, teaching.plugins)
        model = components.counted(base.model, passages.without(typos))
        model = _with_codes_pinned(model, base.model, spellings.written)
        if not len(components.counts_of(base.model).words):
            model = with_catalogue_weights(Corrector(model, teaching.plugins), shipped())
        mended = {word: meant for word, meant in self._reviewed.items() if meant != word}
        model = components.with_fixes(model, logged=components.fixes_of(model).get("logged", {}) | mended)
        return Taught(model, spellings=agreed_forms(spellings, lexicon, typos), uses=self._uses, typos=typos)

    def add_log(self, teaching: Teaching, queries: Mapping[str, float]) -> Taught:
        corrector = Corrector(teaching.model, teaching.plugins)
        verdicts = {word: word for word in self._own_words} | self._reviewed
        log = correct_log(corrector, queries, self._uses, verdicts, teaching.progress)
        taught = count_searches(corrector, log.queries, are_labelled=False, verdicts=log.typos | self._reviewed)
        earlier = components.fixes_of(taught.model).get("logged", {})
        disputed = earlier.keys() - self._reviewed.keys()
        fixes = earlier | usual_fixes(tokenizer_of(taught.model), log.queries, disputed=disputed, min_times=2)
        model = components.with_fixes(taught.model, logged=fixes)
        return Taught(model, uses=log.uses, typos=log.typos | dict(taught.typos), corrections=log.corrections)

    def add_labels(self, teaching: Teaching, labels: Sequence[Correction], typos: Collection[str]) -> Model:
        corrector = Corrector(teaching.model, teaching.plugins)
        model = count_searches(corrector, labels, are_labelled=True, verdicts={}, without=typos).model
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
