"""A catalogue or a search log as rows of word numbers."""

import re
import textwrap
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.toolkit import Mark, Model, Progress, Rows, TextRules, Tokenizer

GAP = -1  # a token that is not learned: a number, a code or a typo

_PASSAGE_CHARACTERS = 2_000  # a longer text is cut, so that a part of one long document can be held out
_PASSAGES_AT_ONCE = 1_000
_UNIT_HYPHEN = re.compile(r"-(?<=\d-)(?=[^\W\d_]{3,}\b)")  # "18-volt" is a use of "volt"


def tokenizer_of(model: Model) -> Tokenizer:
    """Cuts texts by the model's rules, and takes words in any alphabet."""
    return Tokenizer(None, model.tables.lexicon.stem, TextRules.from_settings(model.text_rules))


@dataclass(frozen=True)
class Passages:
    """Titles, paragraphs or queries.

    Attributes:
        words: The distinct words, as the lexicon spells them.
        rows: For each passage, the index in `words` of each token, or `GAP`.
        counts: (passages,) how often each occurred.
    """

    words: list[str]
    rows: Rows
    counts: NDArray[np.float64]

    @classmethod
    def read(cls, model: Model, texts: Mapping[str, float], progress: Progress | None = None) -> "Passages":
        """`texts`, which are mapped to their counts, cut into tokens by the model's rules."""
        tokenizer = tokenizer_of(model)
        pieces = [(piece, count) for text, count in texts.items() for piece in _pieces(text)]
        index: dict[str, int] = {}
        values, lengths = [np.zeros(0, np.int32)], [np.zeros(1, np.int32)]
        for start in range(0, len(pieces), _PASSAGES_AT_ONCE):
            tokens = tokenizer([_UNIT_HYPHEN.sub(" ", text) for text, _ in pieces[start : start + _PASSAGES_AT_ONCE]])
            ids = np.full(len(tokens.keys), GAP, np.int32)
            places = np.flatnonzero(tokens.marks & Mark.WORD)
            ids[places] = [
                index.setdefault(key, len(index)) if len(key) <= MAX_TOKEN_LENGTH else GAP
                for key in map(tokens.keys.__getitem__, places.tolist())
            ]
            # Sentence ends are dropped: in titles, most full stops end abbreviations.
            is_token = tokens.marks & Mark.BOUNDARY == 0
            values.append(ids[is_token])
            lengths.append(np.add.reduceat(is_token, tokens.text_offsets[:-1], dtype=np.int32))
            if progress:
                progress("reading the catalogue", start + len(tokens.texts), len(pieces))
        rows = Rows(np.concatenate(lengths).cumsum(), np.concatenate(values))
        return cls(list(index), rows, np.array([count for _, count in pieces], np.float64))

    @property
    def weights(self) -> NDArray[np.float32]:
        """What each passage counts for: the square root of its count, so that no one text drowns the rest."""
        return np.sqrt(self.counts).astype(np.float32)

    def uses(self) -> dict[str, float]:
        """How often each word occurred."""
        totals = np.bincount(self.rows.values + 1, np.repeat(self.counts, self.rows.lengths), len(self.words) + 1)
        return {word: total for word, total in zip(self.words, totals[1:].tolist(), strict=True) if total}

    def openings(self) -> "Passages":
        """The first token of each passage."""
        has_tokens = self.rows.lengths > 0
        firsts = self.rows.values[self.rows.offsets[:-1][has_tokens]]
        return replace(self, rows=Rows.singles(firsts), counts=self.counts[has_tokens])

    def without(self, unwanted: Collection[str]) -> "Passages":
        """These passages with gaps for the `unwanted` words."""
        new_ids = np.array([*(GAP if word in unwanted else i for i, word in enumerate(self.words)), GAP], np.int32)
        return replace(self, rows=Rows(self.rows.offsets, new_ids[self.rows.values]))


def _pieces(text: str) -> Iterable[str]:
    return [text] if len(text) <= _PASSAGE_CHARACTERS else textwrap.wrap(text, _PASSAGE_CHARACTERS)
