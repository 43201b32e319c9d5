"""Learns from a word list which endings alternate, and so which unlisted words are likely inflections."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Lexicon, Status

# alternations[affix][other] = P(stem + affix is a word | stem + other is a word)
Alternations = Mapping[str, Mapping[str, float]]

SUPPORT_COLUMNS = ("best", "total", "frequency")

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
        alternations: What `fit` gives.
        prefixes: The affixes begin the word. They are then spelled backwards in `alternations`.
    """

    def __init__(self, alternations: Alternations, *, prefixes: bool = False) -> None:
        if any(len(others) > _MAX_ALTERNATIVES for others in alternations.values()):
            raise ValueError(f"an affix may have {_MAX_ALTERNATIVES} alternatives at most")
        self._alternations = {affix: (list(rates), list(rates.values())) for affix, rates in alternations.items()}
        self._prefixes = prefixes

    @staticmethod
    def fit(words: Sequence[str], *, prefixes: bool = False) -> dict[str, dict[str, float]]:
        """For each common affix of `words`, the others that best predict it."""
        from scipy.sparse import csr_array

        cuts = [cut for word in words for cut in _cuts(word[::-1] if prefixes else word)]
        affixes = [affix for affix, _ in Counter(affix for _, affix in cuts).most_common(_MAX_AFFIXES)]
        columns = {affix: column for column, affix in enumerate(affixes)}
        stems: dict[str, int] = {}
        cells = [(stems.setdefault(stem, len(stems)), columns[affix]) for stem, affix in cuts if affix in columns]
        if not cells:
            return {}
        takes = csr_array((np.ones(len(cells), np.int32), np.array(cells).T))  # (stems, affixes)
        both = (takes.T @ takes).toarray()
        rates = both / (both.diagonal() + _SMOOTHING)
        # Two affixes that begin alike only repeat what shorter ones say of a longer stem.
        first_letters = np.array([affix[:1] for affix in affixes])
        usable = (first_letters[:, None] != first_letters) & (both >= _MIN_STEMS) & (rates >= _MIN_RATE)
        merit = usable * rates * both  # both reliable and often applicable
        alternations = {}
        for row, affix in enumerate(affixes):
            best = np.argsort(-merit[row], kind="stable")[: min(_MAX_ALTERNATIVES, usable[row].sum())]
            if len(best):
                alternations[affix] = {affixes[other]: round(float(rates[row, other]), 3) for other in best}
        return alternations

    def support(self, words: Sequence[str], lexicon: Lexicon) -> NDArray[np.float32]:
        """Shape (words, SUPPORT_COLUMNS). Over the known relatives r: max rate(r); Σ rate(r); and
        log Σ rate(r) P(r), shifted so that it is 0 where there is none.
        """
        relatives: list[str] = []
        rates: list[float] = []
        ends = []
        for word in words:
            for stem, affix in _cuts(word[::-1] if self._prefixes else word):
                if affix in self._alternations:
                    others, their_rates = self._alternations[affix]
                    relatives += [stem + other for other in others]
                    rates += their_rates
            ends.append(len(rates))
        ids = lexicon.ids([relative[::-1] for relative in relatives] if self._prefixes else relatives)
        (found,) = ((ids >= 0) & (lexicon.status[ids] & Status.KNOWN > 0)).nonzero()
        owners, found_rates = np.searchsorted(ends, found, "right"), np.array(rates, np.float32)[found]
        support = np.zeros((len(words), len(SUPPORT_COLUMNS)), np.float32)
        np.maximum.at(support[:, 0], owners, found_rates)
        support[:, 1] = np.bincount(owners, found_rates, len(words))
        frequencies = np.bincount(owners, found_rates * np.exp(lexicon.log_probs[ids[found]]), len(words))
        support[:, 2] = np.log(frequencies + np.exp(_FLOOR)) - _FLOOR
        return support


def _cuts(word: str) -> list[tuple[str, str]]:
    """Each (stem, ending), the empty ending included."""
    return [(word[:cut], word[cut:]) for cut in range(max(len(word) - _MAX_AFFIX, _MIN_STEM), len(word) + 1)]
