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
from ghmm_catalogue.searches import passages_of, with_searches
from ghmm_catalogue.spellings import agreed_forms
from ghmm_catalogue.typos import find_typos
from ghmm_catalogue.weights import shipped, with_catalogue_weights

_CODE = re.compile(rf"(?=.*\d)[^\W_]{{2,{MAX_TOKEN_LENGTH}}}")


class CatalogueBuilder:
    """Counts a catalogue's words and pairs of words, and those of real searches.

    Args:
        reviewed: From words of the catalogue or the log to what they mean, as a person has checked. Where that is not
            what the catalogue's typo score finds, it is a rule: the word is never changed, or always.
    """

    def __init__(self, reviewed: Mapping[str, str] | None = None) -> None:
        self._reviewed = dict(reviewed or {})
        for word, meant in self._reviewed.items():
            if not (_is_short_text(word) and _is_short_text(meant)) or len(word.split()) > 1:
                raise GhmmError(f"reviewed must map single words to what they mean, not {word!r:.40} to {meant!r:.40}")
        self._uses: Mapping[str, float] = {}
        self._own_words: set[str] = set()

    def add_catalogue(self, teaching: Teaching, texts: Mapping[str, float]) -> Taught:
        base = Corrector(teaching.model, teaching.plugins)
        lexicon, text_rules = base.model.tables.lexicon, tokenizer_of(base.model).rules
        self._reviewed = {
            text_rules.fold(word.strip()): text_rules.fold(" ".join(meant.split()))
            for word, meant in self._reviewed.items()
        }
        passages = Passages.read(base.model, texts, teaching.progress)
        if not passages.words:
            raise GhmmError("the catalogue has no words to learn from")
        teaching.progress("looking for typos", 0, None)
        self._uses = passages.uses()
        scored = {word: word for word in self._uses} | find_typos(base, passages)
        rules = {word: meant for word, meant in self._reviewed.items() if scored.get(word) != meant}
        typos = _typos(scored | rules)
        if self._uses.keys() <= typos.keys():
            raise GhmmError("the catalogue has no words to learn from, only likely typos")
        teaching.progress("counting words", 0, None)
        self._own_words = {word for word in self._uses if word not in lexicon and word not in typos}
        spellings = OwnSpellings(texts, text_rules, lexicon, teaching.plugins)
        model = components.counted(base.model, passages.without(typos))
        if not len(components.counts_of(base.model).words):
            model = with_catalogue_weights(Corrector(model, teaching.plugins), shipped())
        codes = [code for code in _codes_at_risk(base.model, spellings.written) if code not in model.tables.lexicon]
        model = _with_pinned(model, codes, Status.PINNED)
        model = _with_pinned(model, [word for word in rules if word not in typos], Status.PINNED | Status.KNOWN)
        # A spelling is one word. A fix of several is proposed, as one that a log has taught.
        folded = {text_rules.fold(text): count for text, count in texts.items()}
        forms = agreed_forms(spellings, folded, lexicon, typos)
        forms |= {word: meant for word, meant in _typos(rules).items() if " " not in meant}
        model = components.with_fixes(model, logged=components.fixes_of(model).get("logged", {}) | _typos(rules))
        return Taught(model, spellings=forms, uses=self._uses, typos=typos)

    def add_log(self, teaching: Teaching, queries: Mapping[str, float]) -> Taught:
        corrector = Corrector(teaching.model, teaching.plugins)
        verdicts = {word: word for word in self._own_words} | self._reviewed
        log = correct_log(corrector, queries, self._uses, verdicts, teaching.progress)
        passages = passages_of(corrector.model, log.queries)
        typos = _typos(find_typos(corrector, passages) | log.typos | self._reviewed)
        model = with_searches(corrector.model, passages.without(typos), are_labelled=False)
        earlier = components.fixes_of(model).get("logged", {})
        disputed = sorted(earlier.keys() - self._reviewed.keys())
        fixes = earlier | usual_fixes(tokenizer_of(model), log.queries, disputed=disputed, min_times=2)
        model = components.with_fixes(model, logged=fixes)
        return Taught(model, uses=log.uses, typos=typos, corrections=log.corrections)

    def add_labels(self, teaching: Teaching, labels: Sequence[Correction], typos: Collection[str]) -> Model:
        model = with_searches(teaching.model, passages_of(teaching.model, labels), are_labelled=True, without=typos)
        earlier = [typed for fixes in components.fixes_of(model).values() for typed in fixes]
        fixes = usual_fixes(tokenizer_of(model), labels, disputed=earlier)
        return components.with_fixes(components.with_unlabelled_counts(model, teaching.model), labelled=fixes)

    def without_labels(self, model: Model) -> Model:
        return components.with_fixes(components.unlabelled(model), labelled={})

    def without_catalogue(self, model: Model) -> Model:
        return components.with_fixes(components.uncounted(model), logged={})


def _is_short_text(text: object) -> bool:
    return isinstance(text, str) and 0 < len(text.strip()) <= MAX_TOKEN_LENGTH


def _typos(meanings: Mapping[str, str]) -> dict[str, str]:
    return {word: meant for word, meant in meanings.items() if meant != word}


def _codes_at_risk(base: Model, forms: Iterable[str]) -> list[str]:
    """The tokens that `base` might change, of the `forms` that hold a digit, such as "t5" and "20amp"."""
    lexicon = base.tables.lexicon
    tokenizer = Tokenizer(lexicon.alphabet, lexicon.stem, tokenizer_of(base).rules, lexicon.__contains__)
    tokens = tokenizer([form for form in forms if not form.isalpha() and _CODE.fullmatch(form)])
    at_risk = np.flatnonzero(tokens.marks & (Mark.EDITABLE | Mark.WORD_LIKE | Mark.NUMBERED)).tolist()
    return list(dict.fromkeys(tokens.keys[token] for token in at_risk))


def _with_pinned(model: Model, words: Sequence[str], status: int) -> Model:
    """`model`, which then never changes these words."""
    if not words:
        return model
    lexicon = model.tables.lexicon
    log_probs = lexicon.unknown_log_prob + lexicon.spelling.log_probs(words)
    return replace(model, tables=replace(model.tables, lexicon=lexicon.extended(words, log_probs, status)))
