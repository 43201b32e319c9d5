"""Learns from a word list which endings alternate, and so which unlisted words are likely inflections."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ghmm.lm.lexicon import Lexicon, Status

_MIN_STEM, _MAX_AFFIX = 3, 6  # letters
_MAX_AFFIXES = 1500
_MAX_ALTERNATIVES = 8  # for one affix; each costs a look-up
_MIN_STEMS = 6  # that take both affixes
_MIN_RATE = 0.03
_SMOOTHING = 10.0  # stems added to the denominator of a rate
_FLOOR = -24.0  # the log frequency of no relative at all


class Affixes:
    """Finds the known relatives of a word: the same stem with another affix.

    Args:
        alternations: What `fit` gives: a line `affix,other,rate,other,rate...` for each affix, where rate is
            P(stem + affix is a word | stem + other is a word). One text is far quicker to load than nested lists.
        prefixes: The affixes begin the word. They are then spelled backwards in `alternations`.
    """

    SUPPORT_COLUMNS = ("best", "total", "frequency")

    def __init__(self, alternations: str, *, prefixes: bool = False) -> None:
        rows = [line.split(",") for line in alternations.splitlines()]
        self._alternations = {row[0]: (row[1::2], [float(rate) for rate in row[2::2]]) for row in rows}
        for others, rates in self._alternations.values():
            if not (0 < len(others) == len(rates) <= _MAX_ALTERNATIVES and 0 <= min(rates) <= max(rates) <= 1):
                raise ValueError(f"an affix must have 1 to {_MAX_ALTERNATIVES} alternatives, with rates from 0 to 1")
        self._prefixes = prefixes

    @staticmethod
    def fit(words: Sequence[str], *, prefixes: bool = False, in_context: bool = False) -> str:
        """For each common affix of `words`, the others that best predict it.

        With `in_context`, the other affix is empty or begins with the same letter, as "x" does for "xes". Without, it
        begins with another: two that begin alike mostly repeat what shorter ones say of a longer stem.
        """
        from scipy.sparse import csr_array

        spellings = [word[::-1] for word in words] if prefixes else words
        stems = [word[:cut] for word in spellings for cut in _cuts(word)]
        endings = [word[cut:] for word in spellings for cut in _cuts(word)]
        if not endings:
            return ""
        affixes = [affix for affix, _ in Counter(endings).most_common(_MAX_AFFIXES)]
        column_of = {affix: column for column, affix in enumerate(affixes)}
        columns = np.array([column_of.get(ending, -1) for ending in endings])
        is_common = columns >= 0
        row_of: dict[str, int] = {}
        rows = np.array([row_of.setdefault(stem, len(row_of)) for stem in compress(stems, is_common.tolist())])
        takes = csr_array((np.ones(len(rows), np.int32), (rows, columns[is_common])))  # (stems, affixes)
        both = (takes.T @ takes).toarray()
        rates = both / (both.diagonal() + _SMOOTHING)
        first_letters = np.array([affix[:1] for affix in affixes])
        is_alternative = first_letters[:, None] != first_letters
        if in_context:
            is_alternative = (~is_alternative | (first_letters == "")) & ~np.eye(len(affixes), dtype=np.bool_)
        usable = is_alternative & (both >= _MIN_STEMS) & (rates >= _MIN_RATE)
        merit = usable * rates * both  # both reliable and often applicable
        lines = []
        for row in np.flatnonzero(usable.any(axis=1)):
            best = np.argsort(-merit[row], kind="stable")[: min(_MAX_ALTERNATIVES, usable[row].sum())]
            lines.append(",".join([affixes[row], *(f"{affixes[other]},{rates[row, other]:.3f}" for other in best)]))
        return "\n".join(lines)

    def alternations(self) -> Iterator[tuple[str, str, float]]:
        """Each (affix, other, rate)."""
        for affix, (others, rates) in self._alternations.items():
            yield from ((affix, other, rate) for other, rate in zip(others, rates, strict=True))

    def support(self, words: Sequence[str], lexicon: Lexicon) -> NDArray[np.float32]:
        """Shape (words, SUPPORT_COLUMNS). Over the known relatives r: max rate(r); Σ rate(r); and
        log Σ rate(r) P(r), shifted so that it is 0 where there is none.
        """
        relatives: list[str] = []
        rates: list[float] = []
        ends = []
        for word in words:
            spelling = word[::-1] if self._prefixes else word
            for cut in _cuts(spelling):
                if alternation := self._alternations.get(spelling[cut:]):
                    stem, (others, their_rates) = spelling[:cut], alternation
                    for other in others:
                        relatives.append(stem + other)
                    rates += their_rates
            ends.append(len(rates))
        ids = lexicon.ids([relative[::-1] for relative in relatives] if self._prefixes else relatives)
        (found,) = ((ids >= 0) & (lexicon.status[ids] & Status.KNOWN > 0)).nonzero()
        owners, found_rates = np.searchsorted(ends, found, "right"), np.array(rates, np.float32)[found]
        support = np.zeros((len(words), len(self.SUPPORT_COLUMNS)), np.float32)
        np.maximum.at(support[:, 0], owners, found_rates)
        support[:, 1] = np.bincount(owners, found_rates, len(words))
        frequencies = np.bincount(owners, found_rates * np.exp(lexicon.log_probs[ids[found]]), len(words))
        support[:, 2] = np.log(frequencies + np.exp(_FLOOR)) - _FLOOR
        return support


def _cuts(word: str) -> range:
    """Each place where a stem may end. The ending may be empty."""
    return range(max(len(word) - _MAX_AFFIX, _MIN_STEM), len(word) + 1)
