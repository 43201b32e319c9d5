"""A missing space between a word and a number."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ghmm.toolkit import Batch, Candidates, Mark, Rows

_YEAR = re.compile(r"(?:1[5-9]|20)\d\d")
_PARTS = re.compile(r"(\D*)(\d(?:.*\d)?)(\D*)")


class Numbers:
    """Splits "from2001" into "from 2001". Codes and units look the same ("win10", "250ml"), so it needs lists of words.

    Args:
        before: The words that may be split from the front of a number. They may also be split from the end of a year,
            where no unit is expected.
        after: The words that may be split from the end of a number.
    """

    def __init__(self, before: Sequence[str] = (), after: Sequence[str] = ()) -> None:
        self._before, self._after = frozenset(before), frozenset(after)

    def _split(self, typed: str) -> list[str]:
        parts = _PARTS.fullmatch(typed)
        if parts is None or (parts[1] and parts[1] not in self._before):
            return []
        before, number, after = parts.groups()
        is_word = after in self._after or (after in self._before and _YEAR.fullmatch(number))
        pieces = (before, number, after) if is_word else (before, number + after)
        return [piece for piece in pieces if piece]

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        if not batch.any_marks & Mark.NUMBERED:
            return
        for token in (batch.marks & Mark.NUMBERED).nonzero()[0].tolist():
            if len(words := self._split(batch.tokens.keys[token])) > 1:
                yield Candidates(np.array([token], np.int32), 1, Rows.of([batch.vocabulary.ids(words)]))
