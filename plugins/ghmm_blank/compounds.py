"""Reads an unlisted word as a compound of known words: "Kinderfahrrad", "Arbeit-s-zimmer"."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Lexicon, Status

COMPOUND_COLUMNS = ("found", "rarest_part", "shortest_part", "parts")

_MAX_LINKS = 8
_MAX_LETTERS = 48
_LONG_PART = 11  # letters; such a part need only be listed, since it is seldom there by chance
_FLOOR = -20.0  # a part's log probability is given as its excess over this
_PART_COST = 3.0  # in log probability; it favours the reading with the fewest parts


class Compounds:
    """Finds a word's best reading as two or more known words.

    Args:
        linking_letters: What may stand between two parts, "" included. With none, no word is a compound.
        function_words: Words that are never a part, so that "hinterdem" is a missing space.
        shortest_part: The fewest letters in a part.
    """

    def __init__(self, linking_letters: Sequence[str], function_words: Iterable[str], shortest_part: int) -> None:
        if len(linking_letters) > _MAX_LINKS or shortest_part < 1:
            raise ValueError(f"there may be {_MAX_LINKS} linking_letters, and shortest_part must be 1 or more")
        self._links, self._function_words, self._shortest = linking_letters, frozenset(function_words), shortest_part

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
            pieces = [word[start:end] for end in range(start + self._shortest, len(word) + (start > 0))]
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
