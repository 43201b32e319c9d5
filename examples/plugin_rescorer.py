"""A rescorer: a word trigram model of your own texts, which judges each of ghmm's best readings as a whole."""

import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

import ghmm

LOGBOOK = (
    "We raised the sail at dawn.",
    "The crew raised the sail and left the bay.",
    "We lowered the sail in the storm.",
    "The mate tied the line to the mast.",
    "Climb the mast and look for land.",
)
_VOCABULARY_SIZE = 100_000  # a word that the corpus lacks is taken to be one of so many


def _trigrams(text: str) -> Iterator[tuple[str, str, str]]:
    words = ["<s>", "<s>", *re.findall(r"[\w']+", text.lower()), "</s>"]
    return zip(words, words[1:], words[2:], strict=False)


class Trigrams:
    """How likely the whole reading is under the trigrams of your corpus.

    Witten-Bell smoothing: P(w | h) = (count(h, w) + T(h) * P(w | shorter h)) / (count(h) + T(h)), where T(h) is the
    number of distinct words seen after the history h.
    """

    def __init__(self, corpus: Sequence[str] = LOGBOOK) -> None:
        self._following: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        for text in corpus:
            for first, second, word in _trigrams(text):
                for history in ((), (second,), (first, second)):
                    self._following[history][word] += 1
        self._totals = {history: counts.total() for history, counts in self._following.items()}

    def log_probs(self, texts: Sequence[str]) -> list[float]:
        """The natural log of each text's probability."""
        return [sum(math.log(self._probability(*trigram)) for trigram in _trigrams(text)) for text in texts]

    def _probability(self, first: str, second: str, word: str) -> float:
        probability = 1 / _VOCABULARY_SIZE
        for history in ((), (second,), (first, second)):
            if counts := self._following.get(history):
                probability = (counts[word] + len(counts) * probability) / (self._totals[history] + len(counts))
        return probability


@ghmm.hookimpl
def ghmm_rescorers() -> dict[str, Callable[..., object]]:
    """Registers the rescorer "trigrams"."""
    return {"trigrams": Trigrams}


if __name__ == "__main__":
    corrector = ghmm.load(plugins=[sys.modules[__name__]])
    text = "Look at the masr"
    print("before:", corrector.correct(text))
    print("after: ", corrector.with_rescorer("trigrams").correct(text))
