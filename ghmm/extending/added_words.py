"""Adds the user's words and phrases to a model. Ids, indexes and weights stay as they are."""

import math
import reprlib
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.extending.ngram_merging import merged
from ghmm.limits import MAX_COUNT, MAX_TOKEN_LENGTH
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Model
from ghmm.support.checks import require
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokenizer

Phrase = tuple[str, ...]

_LIST_SHARE = 0.01  # of running text, shared among the entries of a list
_TYPICAL_RANGE = (-15.0, -12.0)  # log probabilities of an entry with a typical count
_COUNT_RANGE = (-3.0, 4.0)  # how far its count may move an entry from there
_APART = -2.0  # a word is rarer outside its phrase
_LEAST_GAIN = 0.1  # positive, so that even a phrase of common words is pinned


def add_words(engine: Engine, entries: Iterable[str] | Mapping[str, float]) -> Model:
    """The engine's model with these words and phrases pinned and proposed."""
    tables = engine.model.tables
    counts, codes = _read_entries(entries, Tokenizer(None, tables.lexicon.stem, engine.tokenizer.rules))
    if not counts:
        return engine.model
    phrases = dict(zip(counts, _log_probs(list(counts.values()), tables.lexicon), strict=True))
    lexicon = _with_words_of(phrases, codes, tables.lexicon)
    language_models = dict(tables.language_models)
    if any(len(phrase) > 1 for phrase in phrases):
        language_models[PHRASES] = merged(language_models.get(PHRASES), _bigrams_of(phrases, lexicon), lexicon)
    return replace(engine.model, tables=Tables(lexicon, language_models))


def _read_entries(
    entries: Iterable[str] | Mapping[str, float], tokenizer: Tokenizer
) -> tuple[dict[Phrase, float], set[str]]:
    """The count of each entry, as the engine would tokenize it, and the tokens that are no words."""
    counts: dict[Phrase, float] = {}
    codes: set[str] = set()
    wordless = []
    for entry, count in entries.items() if isinstance(entries, Mapping) else ((entry, 1) for entry in entries):
        require(isinstance(entry, str), f"a word must be a str, not {reprlib.repr(entry)}")
        if not isinstance(count, int | float | np.integer | np.floating) or not 0 <= count <= MAX_COUNT:
            require(False, f"the count of {reprlib.repr(entry)} must be a number, 0 or more, not {reprlib.repr(count)}")
        tokens = [token for sentence in tokenizer.sentences(entry) for token in sentence]
        tokens = [(key, marks) for key, marks in tokens if len(key) <= MAX_TOKEN_LENGTH]
        codes.update(key for key, marks in tokens if not marks & Mark.WORD)
        if any(marks & Mark.WORD for _, marks in tokens):
            phrase = tuple(key for key, _ in tokens)
            counts[phrase] = counts.get(phrase, 0) + float(count)
        elif entry.strip():
            wordless.append(entry)
    if wordless:
        others = f" and {len(wordless) - 1:,} more" * (len(wordless) > 1)
        warnings.warn(
            f"{reprlib.repr(wordless[0])}{others}: codes, numbers and signs are always left alone, but never proposed",
            stacklevel=4,
        )
    return counts, codes


def _log_probs(counts: list[float], lexicon: Lexicon) -> list[float]:
    """Counts only rank the entries of one list, since nothing says how much text they were counted in."""
    typical = float(np.clip(math.log(_LIST_SHARE / len(counts)), *_TYPICAL_RANGE))
    typical = max(typical, float(lexicon.log_probs[lexicon.known_ids].min(initial=0)) + 1)  # for a tiny model
    logs = np.log(np.maximum(counts, min(filter(None, counts), default=1) / 2))
    log_probs: list[float] = np.minimum(typical + np.clip(logs - logs.mean(), *_COUNT_RANGE), -1).tolist()
    return log_probs


def _with_words_of(phrases: Mapping[Phrase, float], codes: set[str], lexicon: Lexicon) -> Lexicon:
    log_probs: dict[str, float] = {}
    for phrase, log_prob in phrases.items():
        for word in phrase:
            log_probs[word] = max(log_probs.get(word, -math.inf), log_prob + _APART * (len(phrase) > 1))
    words = list(log_probs)
    ids = lexicon.ids(words)
    alone = np.array([(word,) in phrases for word in words])
    # "teh tarik" must not make "teh" a word; it is only listed, so that the phrase can hold it.
    only_listed = ((ids >= 0) & (lexicon.status[ids] & Status.BARRED != 0)) | [word in codes for word in words]
    status = np.select([alone, only_listed], [Status.KNOWN | Status.PINNED, 0], Status.KNOWN)
    scores = np.where((status == 0) & (ids >= 0), -np.inf, list(log_probs.values()))
    return lexicon.extended(words, scores, status)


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
    conditionals = np.clip(np.array(list(joint.values()), np.float32) - first, second + _LEAST_GAIN, 0)
    orders = (
        Ngrams(np.arange(len(index), dtype=np.int32)[:, None], unigrams, np.zeros_like(unigrams)),
        Ngrams(pairs, conditionals, np.zeros_like(conditionals)),
    )
    return BackoffModel(list(index), orders, lexicon.unknown_log_prob)
