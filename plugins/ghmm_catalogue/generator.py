"""Proposes the words of a catalogue, ranked by how often it has them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.toolkit import EDIT_COST, Batch, Candidates, Lexicon, Rows, Status, Tables

_DISTANCE_BY_LENGTH = np.array([0, 0, 1, 1, 2, 2, 2, 3], np.int32)
_LIMIT, _MARGIN = 8, 8.0  # words for one token, and how far one may trail the token's best
_REACH = 6.0  # the most that context is expected to add to a word
_GENERAL_LOG_SHARE = -3.0  # of the words of a search, those that come from general text
_RARE = -11.0  # the log probability in the catalogue below which a token may be more than one edit off
_UNLISTED = -30.0
_CUTS = 2  # of one token, without a slip and with one
_MERGE_GAIN = 2.0


class CatalogueWords:
    """Proposes a catalogue's words for a token near one, for two tokens that nearly make one, and for run-on words.

    The other generators rank by general frequency, under which a shop's commonest brand may be too rare to be found.

    Args:
        lexicon: The catalogue's words and their log probabilities there, as `Lexicon.to_tree` gives them.
        words: The id in the model's lexicon of each of those words.
    """

    def __init__(self, lexicon: Mapping[str, Any] | None = None, words: ArrayLike = (0,)) -> None:
        self._own = Lexicon.from_tree(dict(lexicon)) if lexicon else Lexicon.build(["</s>"], [0], [0], 0)
        self._own.check()
        self._words = np.asarray(words, np.int32)
        if self._words.shape != (len(self._own),):
            raise ValueError("there must be an id for each word")

    @staticmethod
    def pack(lexicon: Lexicon, words: NDArray[np.int32], log_probs: NDArray[np.float64]) -> dict[str, Any]:
        """The settings for these ids of `lexicon`."""
        ids = np.append(np.int32(0), words)
        own = Lexicon.build(lexicon.words(ids), np.append(0, log_probs), np.full(len(ids), Status.KNOWN), _UNLISTED)
        return {"lexicon": own.to_tree(), "words": ids}

    def bind(self, tables: Tables) -> None:
        # By lexicon id, with a last item for every word that is not listed.
        in_catalogue = np.full(len(tables.lexicon) + 1, _UNLISTED, np.float32)
        in_catalogue[self._words] = self._own.log_probs
        general = np.append(tables.lexicon.log_probs + np.float32(_GENERAL_LOG_SHARE), np.float32(_UNLISTED))
        self._log_probs = np.maximum(in_catalogue, general)
        self._max_distances = np.where(in_catalogue < _RARE, 3, 1).astype(np.int32)
        self._own_tables = Tables(self._own, {})

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        near = self._own.searcher.near
        log_probs = self._log_probs.take(batch.words, mode="clip")
        tokens = batch.select()
        distances = _DISTANCE_BY_LENGTH.take(tokens.letters.lengths, mode="clip")
        distances = np.minimum(distances, self._max_distances.take(batch.words.take(tokens.starts), mode="clip"))
        floors = log_probs.take(tokens.starts) - _REACH
        yield self._found(tokens.starts, 1, *near(tokens.letters, distances, floors, EDIT_COST, _MARGIN, _LIMIT))
        pairs = batch.select(2, 2)
        if len(pairs.starts):
            floors = log_probs.take(pairs.starts) + log_probs.take(pairs.starts + 1) + _MERGE_GAIN
            yield self._found(pairs.starts, 2, *near(pairs.letters, 1, floors, EDIT_COST, _MARGIN, _CUTS))
        unknown = batch.select(1, 1, True)
        if len(unknown.starts):
            own = Batch(batch.tokens, self._own_tables)
            floors = log_probs.take(unknown.starts)
            rows, cuts = own.segment(unknown.letters, floors - _REACH, _CUTS)
            yield self._found(unknown.starts, 1, rows, cuts)
            floors[rows] = 0  # a token that cuts cleanly is not searched for a slip as well
            with_slip = own.segment_with_slip(unknown.letters, floors, _CUTS, EDIT_COST, two_words=True)
            yield self._found(unknown.starts, 1, *with_slip)

    def _found(self, starts: NDArray[np.int32], span: int, rows: NDArray[np.int32], phrases: Rows) -> Candidates:
        return Candidates(starts.take(rows), span, Rows(phrases.offsets, self._words.take(phrases.values)))
