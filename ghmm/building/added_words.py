"""Adds the user's words and phrases to a model, and bars unwanted ones. Ids, indexes and weights stay as they are."""

import math
import reprlib
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import regex

from ghmm.building.authority import base_lexicon, sources_of, with_claims, without_forms_of
from ghmm.building.commoner_neighbours import commoner_neighbours
from ghmm.building.ngram_merging import merge_ngrams
from ghmm.building.own_spellings import OwnSpellings
from ghmm.engine.pipeline import Engine
from ghmm.errors import GhmmError
from ghmm.io.word_lists.hunspell import DictionaryForm
from ghmm.limits import MAX_COUNT, MAX_TOKEN_LENGTH
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.dictionaries import AffixedStems
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.spellings import ACROSS_SPACES, Spellings, without_separators
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Model
from ghmm.model.sources import Claims, Entries, Source
from ghmm.support.checks import require
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.tokens import Tokenizer

Phrase = tuple[str, ...]

_BARRED_BY_USER = Status.BARRED | Status.UNWANTED
_LIST_SHARE = 0.01  # of running text, shared among the entries of a list
_TYPICAL_RANGE = (-15.0, -12.0)  # log probabilities of an entry with a typical count
_COUNT_RANGE = (-3.0, 4.0)  # how far its count may move an entry from there
_OUTSIDE_PHRASE = -2.0  # added to a phrase's log probability to give that of one of its words alone
_MIN_BIGRAM_GAIN = 0.1  # positive, so that even a phrase of common words is pinned
_TYPO_RATIO = 50  # an entry this many times rarer than a near one may be a typo of it
_MIN_TYPO_LENGTH = 4  # shorter words are nearly all one edit from another


def add_words(engine: Engine, entries: Iterable[str] | Mapping[str, float]) -> Model:
    """The engine's model with these words and phrases pinned and proposed, and written as they are given."""
    model, tables, rules = engine.model, engine.model.tables, engine.tokenizer.rules
    entry_counts = _entry_counts(entries)
    base = base_lexicon(tables.lexicon, sources_of(model))
    own = OwnSpellings(dict.fromkeys(entry_counts, 1), rules, base, engine.registry.plugins)
    for key, rivals in own.rivals.items():
        if len(rivals) == 1:
            own.add(key, *rivals, across_spaces=True)
    spellings = Spellings.of(own.forms)
    forms = {key: form for key, form in spellings.forms.items() if form}
    counts, codes = _as_phrases(entry_counts, Tokenizer(None, tables.lexicon.stem, rules), forms)
    if not counts:
        return with_claims(model, model, Source.LISTS, Claims(spellings=spellings))
    _warn_of_typos(counts, tables.lexicon)
    # An entry with spaces keeps them, though a lower source may write it as one word.
    spaced = [rules.fold(entry) for entry in entry_counts if " " in entry.strip()]
    spaced_keys = [ACROSS_SPACES + without_separators("".join(entry.split())) for entry in spaced]
    spellings = Spellings.of(dict.fromkeys(spaced_keys, "") | spellings.forms)
    phrases = dict(zip(counts, _log_probs(list(counts.values()), base), strict=True))
    lexicon, words = _with_words_of(phrases | _variants_of(phrases, own), codes, tables.lexicon)
    dictionaries = [AffixedStems.of(entry.dictionary) for entry in entry_counts if isinstance(entry, DictionaryForm)]
    lexicon = replace(lexicon, dictionaries=(*lexicon.dictionaries, *dictionaries))
    language_models = dict(tables.language_models)
    if any(len(phrase) > 1 for phrase in phrases):
        language_models[PHRASES] = merge_ngrams(language_models.get(PHRASES), _bigrams_of(phrases, lexicon), lexicon)
    extended = replace(model, tables=Tables(lexicon, language_models))
    return with_claims(model, extended, Source.LISTS, Claims(words, spellings=spellings))


def remove_words(engine: Engine, entries: Iterable[str] | Mapping[str, float]) -> Model:
    """The engine's model with these words barred. Where they are typed, they count as they did."""
    model = engine.model
    words = list(dict.fromkeys(engine.tokenizer.rules.fold(entry.strip()) for entry in _entry_counts(entries)))
    for word in words:
        require(len(word.split()) <= 1, f"only single words can be left out, not {reprlib.repr(word)}")
    words = [word for word in words if 0 < len(word) <= MAX_TOKEN_LENGTH and word != BOUNDARY_WORD]
    lexicon = model.tables.lexicon
    # A word that is not listed can still be proposed, by a merge for instance, so it is listed to be barred.
    log_probs = np.where(lexicon.ids(words) < 0, lexicon.unknown_log_prob + lexicon.spelling.log_probs(words), -np.inf)
    lexicon = lexicon.extended(words, log_probs, _BARRED_BY_USER)
    sources = sources_of(model)
    forms = without_forms_of(set(words), sources.claims[Source.LISTS].spellings.forms)
    before = replace(model, sources=sources.with_claims(Source.LISTS, spellings=Spellings.of(forms)))
    extended = replace(model, tables=replace(model.tables, lexicon=lexicon))
    barred = Entries.of(lexicon.ids(words), log_probs, _BARRED_BY_USER)
    return with_claims(before, extended, Source.LISTS, Claims(barred))


def _entry_counts(entries: Iterable[str] | Mapping[str, float]) -> dict[str, float]:
    counts: dict[str, float] = {}
    counted = entries.items() if isinstance(entries, Mapping) else ((entry, 1) for entry in entries)
    for entry, count in counted:
        require(isinstance(entry, str), f"a word must be a str, not {reprlib.repr(entry)}")
        if not isinstance(count, int | float | np.integer | np.floating) or not 0 <= count <= MAX_COUNT:
            raise GhmmError(
                f"the count of {reprlib.repr(entry)} must be a number, 0 or more, not {reprlib.repr(count)}"
            )
        counts[entry] = counts.get(entry, 0) + float(count)
    return counts


def _as_phrases(
    entry_counts: Mapping[str, float], tokenizer: Tokenizer, forms: Mapping[str, str]
) -> tuple[dict[Phrase, float], set[str]]:
    """The count of each entry, as the engine would tokenize it, and the tokens that are no words."""
    counts: dict[Phrase, float] = {}
    codes: set[str] = set()
    unused = []
    word = regex.compile(rf"[\p{{L}}\p{{M}}'{tokenizer.rules.inner_signs}]+")
    for entry, count in entry_counts.items():
        tokens = [token for sentence in tokenizer.sentences(entry) for token in sentence]
        tokens = [(key, marks) for key, marks in tokens if len(key) <= MAX_TOKEN_LENGTH]
        codes.update(key for key, _ in tokens if not word.fullmatch(key))
        if any(key not in codes for key, _ in tokens):
            phrase = tuple(key for key, _ in tokens)
            counts[phrase] = counts.get(phrase, 0) + count
        elif entry.strip() and not any(without_separators(key) in forms for key, _ in tokens):
            unused.append(entry)
    if unused:
        others = f" and {len(unused) - 1:,} more" if len(unused) > 1 else ""
        warnings.warn(
            f"{reprlib.repr(unused[0])}{others}: codes, numbers and signs are always left alone, but never proposed",
            stacklevel=4,
        )
    return counts, codes


def _variants_of(phrases: Mapping[Phrase, float], own: OwnSpellings) -> dict[Phrase, float]:
    """`tshirt` for `t-shirt`. As a word of its own it is left alone and its typos are fixed; `own` respells it."""
    variants: dict[Phrase, float] = {}
    for phrase, log_prob in phrases.items():
        for key in own.keys_of("".join(phrase)):
            if own.forms.get(key) and key.isalpha() and len(key) <= MAX_TOKEN_LENGTH:
                variants[(key,)] = log_prob
    return variants


def _warn_of_typos(counts: Mapping[Phrase, float], lexicon: Lexicon) -> None:
    """A list drawn from a log holds its typos, and they would be pinned like the rest."""
    totals: dict[str, float] = defaultdict(float)
    for phrase, count in counts.items():
        for word in phrase:
            totals[word] += count
    highest = max(totals.values()) / _TYPO_RATIO  # that a typo's count can be
    new = [word for word, count in totals.items() if 0 < count <= highest and word.isalpha() and word not in lexicon]
    least_uses = {word: _TYPO_RATIO * totals[word] for word in new if len(word) >= _MIN_TYPO_LENGTH}
    found = commoner_neighbours(least_uses, totals)
    if found:
        typo, commoner = found[0]
        others = f" (so do {len(found) - 1:,} more)" if len(found) > 1 else ""
        warnings.warn(
            f"{typo!r} looks like a typo of the far commoner {commoner!r}{others}, but a "
            "listed word is never corrected; give a raw log to `with_corpus` or as a catalogue's `queries` instead",
            stacklevel=4,
        )


def _log_probs(counts: list[float], lexicon: Lexicon) -> list[float]:
    """Counts only rank the entries of one list, since nothing says how much text they were counted in."""
    typical = float(np.clip(math.log(_LIST_SHARE / len(counts)), *_TYPICAL_RANGE))
    typical = max(typical, float(lexicon.log_probs[lexicon.known_ids].min(initial=0)) + 1)  # for a tiny model
    least_positive = min((count for count in counts if count > 0), default=1)
    logs = np.log(np.maximum(counts, least_positive / 2))
    log_probs: list[float] = np.minimum(typical + np.clip(logs - logs.mean(), *_COUNT_RANGE), -1).tolist()
    return log_probs


def _with_words_of(phrases: Mapping[Phrase, float], codes: set[str], lexicon: Lexicon) -> tuple[Lexicon, Entries]:
    """`lexicon` with the words of `phrases`, and their entries."""
    log_probs: dict[str, float] = {}
    for phrase, log_prob in phrases.items():
        word_log_prob = log_prob + _OUTSIDE_PHRASE if len(phrase) > 1 else log_prob
        for word in phrase:
            log_probs[word] = max(log_probs.get(word, -math.inf), word_log_prob)
    words = list(log_probs)
    ids = lexicon.ids(words)
    is_whole_entry = np.array([(word,) in phrases for word in words])
    # "teh tarik" must not make "teh" a word; it is only listed, so that the phrase can hold it.
    is_barred = (ids >= 0) & (lexicon.status[ids] & Status.BARRED != 0)
    is_code = np.array([word in codes for word in words])
    status = np.full(len(words), Status.KNOWN)
    status[is_barred | is_code] = 0
    status[is_whole_entry] = Status.KNOWN | Status.PINNED
    scores = np.where((status == 0) & (ids >= 0), -np.inf, list(log_probs.values()))
    lexicon = lexicon.extended(words, scores, status)
    return lexicon, Entries.of(lexicon.ids(words), scores, status)


def _bigrams_of(phrases: Mapping[Phrase, float], lexicon: Lexicon) -> BackoffModel:
    """Each two neighbours are as likely together as their likeliest phrase. Other pairs gain and lose nothing."""
    index = {BOUNDARY_WORD: 0}
    joint: dict[tuple[int, int], float] = {}
    for phrase, log_prob in phrases.items():
        for pair in pairwise(index.setdefault(word, len(index)) for word in phrase):
            joint[pair] = max(joint.get(pair, -math.inf), log_prob)
    unigrams = lexicon.log_probs[lexicon.ids(index)]
    pairs = np.array(list(joint), np.int32)
    first, second = unigrams[pairs.T]
    conditionals = np.clip(np.array(list(joint.values()), np.float32) - first, second + _MIN_BIGRAM_GAIN, 0)
    orders = (
        Ngrams(np.arange(len(index), dtype=np.int32)[:, None], unigrams, np.zeros_like(unigrams)),
        Ngrams(pairs, conditionals, np.zeros_like(conditionals)),
    )
    return BackoffModel(list(index), orders, lexicon.unknown_log_prob)
