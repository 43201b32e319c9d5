"""Reads an unlisted word as a compound of known words: "Kinderfahrrad", "Arbeit-s-zimmer"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Batch, Candidates, Lexicon, Status, Tables, installed

COMPOUND_COLUMNS = ("found", "rarest_part", "shortest_part", "parts")

_FUNCTION_WORDS = 60  # so many of the commonest words, or a hundredth of a small lexicon
_CACHED_TOKENS = 50_000
_MAX_LINKS = 8
_MAX_LETTERS = 48
_LONG_PART = 11  # letters; such a part need only be listed, since it is seldom there by chance
_FLOOR = -20.0  # a part's log probability is given as its excess over this
_MIN_SURE_LOG_PROB, _MIN_SURE_LETTERS = -14.0, 5  # parts that are both rare and short may be there by chance
_PART_COST = 3.0  # in log probability; it favours the reading with the fewest parts


class Compounds:
    """Finds a word's best reading as two or more known words.

    Args:
        linking_letters: What may stand between two parts, "" included. With none, no word is a compound.
        function_words: Words that are never a part, so that "hinterdem" is a missing space.
        shortest_part: The fewest letters in a part.
    """

    def __init__(
        self, linking_letters: Sequence[str] = (), function_words: Sequence[str] = (), shortest_part: int = 3
    ) -> None:
        if len(linking_letters) > _MAX_LINKS or shortest_part < 1:
            raise ValueError(f"there may be {_MAX_LINKS} linking_letters, and shortest_part must be 1 or more")
        self._links, self._function_words, self._shortest = linking_letters, frozenset(function_words), shortest_part

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]] = ()) -> dict[str, Any]:
        """The settings, with the lexicon's commonest words among the function words."""
        lexicon, known = tables.lexicon, tables.lexicon.known_ids
        # Where single syllables are parts, the commonest entries are the very endings that make up words.
        count = min(_FUNCTION_WORDS, len(known) // 100) if self._shortest > 1 else 0
        commonest = lexicon.words(lexicon.commonest(count))
        return {
            "linking_letters": list(self._links),
            "function_words": sorted(self._function_words.union(commonest)),
            "shortest_part": self._shortest,
        }

    def readings(self, words: Sequence[str], lexicon: Lexicon) -> NDArray[np.float32]:
        """Shape (words, COMPOUND_COLUMNS); zeros for a word that is no compound."""
        table = np.zeros((len(words), len(COMPOUND_COLUMNS)), np.float32)
        for row, word in enumerate(words if self._links else ()):
            if 2 * self._shortest <= len(word) <= _MAX_LETTERS and (reading := self._best_reading(word, lexicon)):
                table[row] = 1, *reading
        return table

    def _best_reading(self, word: str, lexicon: Lexicon) -> tuple[float, int, int] | None:
        """(rarest part, shortest part, parts) of the reading whose rarest part is commonest."""
        readings = {0: (np.inf, len(word), 0)}  # of word[:start], by start
        for start in range(len(word) - self._shortest + 1):
            if start not in readings:
                continue
            rarest, shortest, parts = readings[start]
            last_end = len(word) if start else len(word) - 1  # the whole word is no part
            pieces = [word[start:end] for end in range(start + self._shortest, last_end + 1)]
            for piece, word_id in zip(pieces, lexicon.ids(pieces).tolist(), strict=True):
                if word_id < 0 or piece in self._function_words:
                    continue
                if len(piece) < _LONG_PART and not lexicon.status[word_id] & Status.KNOWN:
                    continue
                reading = min(rarest, lexicon.log_probs.item(word_id) - _FLOOR), min(shortest, len(piece)), parts + 1
                end = start + len(piece)
                for link in self._links:
                    if word.startswith(link, end) and not (link and end + len(link) == len(word)):
                        readings[end + len(link)] = max(readings.get(end + len(link), reading), reading, key=_merit)
        return readings.get(len(word))


def _merit(reading: tuple[float, int, int]) -> float:
    rarest, _, parts = reading
    return rarest - _PART_COST * parts


class SplitsSparingCompounds(Compounds):
    """Generator: what "split" proposes, but for a compound of known words. It takes the settings of `Compounds`.

    This is a rule and no weight, because tuning would unlearn the weight: two words run together look the same.
    """

    def bind(self, tables: Tables) -> None:
        @lru_cache(_CACHED_TOKENS)
        def is_compound(word: str) -> bool:
            found, rarest, shortest, _ = self.readings([word], tables.lexicon)[0].tolist()
            return bool(found and (rarest + _FLOOR > _MIN_SURE_LOG_PROB or shortest >= _MIN_SURE_LETTERS))

        self._split, self._is_compound = installed("generator", "split"), is_compound

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        keys = batch.tokens.keys
        for splits in self._split.propose(batch):
            if self._links and len(splits.starts):
                kept = np.flatnonzero([not self._is_compound(keys[token]) for token in splits.starts.tolist()])
                splits = replace(splits, starts=splits.starts[kept], spans=1, phrases=splits.phrases.take(kept))
            yield splits
