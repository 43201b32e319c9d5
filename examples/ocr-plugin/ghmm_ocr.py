"""An error model for scanned text: letters that OCR mistakes for others."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

import ghmm

# (printed, read)
CONFUSIONS = (
    ("m", "rn"),
    ("m", "nn"),
    ("rn", "m"),
    ("d", "cl"),
    ("cl", "d"),
    ("w", "vv"),
    ("h", "li"),
    ("h", "b"),
    ("u", "ii"),
    ("n", "ri"),
    ("e", "c"),
    ("i", "l"),
    ("l", "i"),
)
_MOST_READINGS = 5_000  # a budget: a long word of confusable letters has millions


class Ocr:
    """Each misreading has the probability `rate`, and a word has `most` of them at most."""

    def __init__(self, confusions: Sequence[Sequence[str]] = CONFUSIONS, rate: float = 0.1, most: int = 3) -> None:
        # Settings may come from a model file, so they are checked.
        if not 0 < rate <= 1 or not 1 <= most <= 10:
            raise ValueError("rate must be above 0 and at most 1, and most from 1 to 10")
        self._confusions = [(printed, read) for printed, read in confusions]
        if not all(isinstance(side, str) and 0 < len(side) < 10 for pair in self._confusions for side in pair):
            raise ValueError("confusions must be pairs of short strings: what was printed and what was read")
        self._log_rate, self._most = math.log(rate), most
        self._readings = lru_cache(256)(self._search)  # `log_prob` is asked about one word many times running

    def candidates(self, typed: str) -> Iterable[str]:
        """What may have been printed. ghmm drops what is not a word."""
        return self._readings(typed).keys()

    def log_prob(self, typed: str, intended: str) -> float:
        """The log probability that `intended` is read as `typed`."""
        misreadings = self._readings(typed).get(intended)
        return -math.inf if misreadings is None else misreadings * self._log_rate

    def _search(self, typed: str) -> dict[str, int]:
        """The fewest misreadings from each spelling to `typed`."""
        found, newest = {typed: 0}, [typed]
        for misreadings in range(1, self._most + 1):
            for spelling in (undone for word in newest for undone in self._undo_one(word)):
                found.setdefault(spelling, misreadings)
                if len(found) >= _MOST_READINGS:
                    return found
            newest = [spelling for spelling, count in found.items() if count == misreadings]
        return found

    def _undo_one(self, word: str) -> Iterator[str]:
        for printed, read in self._confusions:
            place = word.find(read)
            while place >= 0:
                yield word[:place] + printed + word[place + len(read) :]
                place = word.find(read, place + 1)


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, Callable[..., object]]:
    """Registers the error model "ocr"."""
    return {"ocr": Ocr}
