"""Learns the terms of documents: the words that they repeat, or name in their code."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np
import regex
from numpy.typing import NDArray

from ghmm.documents.prose import Document
from ghmm.engine.batching import batches
from ghmm.engine.pipeline import Engine
from ghmm.kernels.rows import Strings
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.model import Model
from ghmm.support.arrays import Floats, Octets
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.marks import Mark

_LETTERS = regex.compile(r"\p{L}[\p{L}\p{M}]*+")
_CASED_PART = regex.compile(r"\p{Lu}?\p{Ll}++|\p{Lu}+(?!\p{Ll})")  # "HTTP", "Read" and "Timeout"
_ORDINARY_LOG_PROB = -13.0  # a commoner word is no term: it is often repeated, and can still be a typo of another
_REPEATS = 2  # different contexts; a sentence that is copied repeats its typos
_SHORTEST_ANSWER = 4  # letters; nearly every shorter string is near another
_SHORTEST_WITH_TWO_EDITS = 8  # letters
_LONGEST_ENDING = 2  # letters
_FEWEST_WORDS = 20_000  # that a term's count is taken to be out of, since a short page overstates its frequency


class Terms:
    """The words of some documents that are rare or unknown to an engine's model."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._lexicon = engine, engine.model.tables.lexicon
        self._word_count = 0
        self._in_code: Counter[str] = Counter()
        self._in_prose: Counter[str] = Counter()
        self._contexts: dict[str, set[tuple[str, str]]] = defaultdict(set)  # up to `_REPEATS` of each word

    def read(self, document: Document) -> None:
        """Counts a document's words. Code is all that is no editable word of its prose."""
        prose_spans = []
        views = iter(document.passages)
        for texts in batches(view.text for view in document.passages):
            batch = self._engine.tokenize(texts)
            tokens = batch.tokens
            is_editable = (batch.marks & Mark.EDITABLE) != 0
            self._word_count += int(is_editable.sum())
            for first, end in pairwise(tokens.text_offsets.tolist()):
                view = next(views)
                editable = compress(range(first, end), is_editable[first:end].tolist())
                prose_spans += [view.source_span(tokens.starts[token], tokens.ends[token]) for token in editable]
            for token in np.flatnonzero(is_editable & _is_rare(batch.log_probs, batch.status)).tolist():
                word = tokens.keys[token]
                self._in_prose[word] += 1
                if len(self._contexts[word]) < _REPEATS:
                    self._contexts[word].add((tokens.keys[token - 1], tokens.keys[token + 1]))
        counts = Counter(map(self._engine.tokenizer.rules.fold, _words_outside(document.text, sorted(prose_spans))))
        ids = self._lexicon.ids(counts)
        is_rare = (ids < 0) | _is_rare(self._lexicon.log_probs[ids], self._lexicon.status[ids])
        self._in_code.update({word: counts[word] for word in compress(counts, is_rare.tolist())})

    def counts(self) -> dict[str, int]:
        """The uses of each term, and of each word that is a term with another ending, or none.

        Repeating a listed misspelling does not make it a term.
        """
        repeated = [word for word, contexts in self._contexts.items() if len(contexts) >= _REPEATS]
        terms = [*self._in_code, *self._without_barred(repeated)]
        known = set(terms)
        stems = {stem for term in terms for stem in _stems(term)}
        terms += [word for word in self._in_prose if word in stems or not known.isdisjoint(_stems(word))]
        return {term: self._in_code[term] + self._in_prose[term] for term in terms}

    def extended_model(self, counts: dict[str, int]) -> Model:
        """The engine's model, which also proposes the terms in `counts` that are near a rare word of the prose."""
        model = self._engine.model
        terms = self._without_barred([term for term in counts if len(term) >= _SHORTEST_ANSWER and term.isalpha()])
        near = _near(terms, typed=[word for word in self._in_prose if word not in counts])
        if not near:
            return model
        total = max(self._word_count + self._in_code.total(), _FEWEST_WORDS)
        lexicon = self._lexicon.extended(near, [math.log(counts[term] / total) for term in near])
        return replace(model, tables=replace(model.tables, lexicon=lexicon))

    def _without_barred(self, words: list[str]) -> list[str]:
        """`words` without the listed misspellings, and those that the user wants never to be proposed."""
        ids = self._lexicon.ids(words)
        is_barred = (ids >= 0) & ((self._lexicon.status[ids] & Status.BARRED) != 0)
        return [word for word, barred in zip(words, is_barred.tolist(), strict=True) if not barred]


def _is_rare(log_probs: Floats, status: Octets) -> NDArray[np.bool_]:
    is_rare: NDArray[np.bool_] = ((status & Status.KNOWN) == 0) | (log_probs < _ORDINARY_LOG_PROB)
    return is_rare


def _stems(word: str) -> Iterator[str]:
    """`word` without each short ending. A doubled letter is a slip, and no ending."""
    for cut in range(max(len(word) - _LONGEST_ENDING, _SHORTEST_ANSWER), len(word)):
        if word[cut:] != word[cut - 1]:
            yield word[:cut]


def _words_outside(text: str, spans: list[tuple[int, int]]) -> Iterator[str]:
    """The runs of letters between `spans`, and the parts of those in camel case."""
    for (_, start), (end, _) in pairwise([(0, 0), *spans, (len(text), 0)]):
        if end - start < 2:
            continue
        for word in _LETTERS.findall(text, start, end):
            if len(word) <= MAX_TOKEN_LENGTH:
                yield word
                if not word[1:].islower() and not word.isupper():
                    yield from _CASED_PART.findall(word)


def _near(terms: list[str], *, typed: list[str]) -> list[str]:
    """Those of `terms` within two edits of a typed word. Adding only these keeps most documents from adding any."""
    if not terms or not typed:
        return []
    words = [BOUNDARY_WORD, *terms]
    equal_log_probs = [-1.0] * len(words)
    lexicon = Lexicon.build(words, equal_log_probs, [Status.KNOWN] * len(words), -1.0)
    distances = np.array([2 if len(word) >= _SHORTEST_WITH_TWO_EDITS else 1 for word in typed], np.int32)
    floors = np.full(len(typed), -np.inf, np.float32)
    _, found = lexicon.searcher.near(Strings.of(typed), distances, floors, edit_cost=1.0, margin=0.0, limit=4)
    return lexicon.words(np.unique(found.values))
