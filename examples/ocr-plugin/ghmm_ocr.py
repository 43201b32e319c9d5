"""An error model for scanned text, written from a table of misreadings. It needs no labelled pairs."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

import ghmm

# What was printed, and what OCR makes of it in old newspapers.
_READ_AS = {
    "b": "h",
    "c": "e o",
    "d": "cl dl",
    "e": "o c",
    "f": "l",
    "h": "b li ih lh",
    "i": "l 1",
    "l": "i 1",
    "m": "rn mn nm ni mi",
    "n": "u ri ni",
    "o": "0",
    "s": "e 5",
    "t": "b",
    "u": "a n ii",
    "w": "vv wv vw",
    "y": "v",
    "": "~ ^ |",  # specks that are read as signs
}
CONFUSIONS = tuple((printed, read) for printed, readings in _READ_AS.items() for read in readings.split())

_MAX_SPELLINGS = 5_000  # a budget: a long word of confusable letters has millions


class Ocr:
    """Each misreading has the probability `rate`, and a word has `most` of them at most."""

    def __init__(self, confusions: Sequence[Sequence[str]] = CONFUSIONS, rate: float = 0.05, most: int = 2) -> None:
        # Settings may come from a model file, so they are checked.
        if not 0 < rate <= 1 or not 1 <= most <= 10:
            raise ValueError("rate must be above 0 and at most 1, and most from 1 to 10")
        self._confusions = [(printed, read) for printed, read in confusions]
        is_short = all(isinstance(side, str) and len(side) < 10 for pair in self._confusions for side in pair)
        if not is_short or not all(read for _, read in self._confusions):
            raise ValueError("confusions must be pairs of short strings: what was printed and what was read")
        self._log_rate, self._most = math.log(rate), most
        self._readings = lru_cache(1024)(self._search)  # `log_prob` is asked about one word many times running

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
                if len(found) >= _MAX_SPELLINGS:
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
