"""A candidate generator: proposes words whose letters were typed in any order."""

import sys
from collections import defaultdict
from collections.abc import Callable

import ghmm
from ghmm.toolkit import Tables


class Anagrams:
    """Proposes the known words that have the letters of an unknown token."""

    def __init__(self) -> None:
        # Error models find a shuffle most unlikely, so being proposed here has to count for something.
        self.weights = {"from:anagrams": 12.0}

    def bind(self, tables: Tables) -> None:
        """Indexes the lexicon."""
        self._lexicon = tables.lexicon
        self._by_letters: dict[str, list[str]] = defaultdict(list)
        for word in tables.lexicon.words():
            self._by_letters["".join(sorted(word))].append(word)

    def candidates(self, typed: str) -> list[str]:
        """The words with the letters of `typed`."""
        return [] if typed in self._lexicon else self._by_letters.get("".join(sorted(typed)), [])


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, Callable[..., object]]:
    """Registers the generator "anagrams"."""
    return {"anagrams": Anagrams}


if __name__ == "__main__":
    corrector = ghmm.load(plugins=[sys.modules[__name__]])
    text = "a very ipotnarmt question"
    print("before:", corrector.correct(text))
    print("after: ", corrector.with_generator("anagrams").correct(text))
