"""A whole Hunspell dictionary, held as its stems and affix rules. Its forms may number billions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from itertools import chain
from typing import Self

from ghmm.errors import GhmmError
from ghmm.io.streams.compression import check_expansion
from ghmm.io.word_lists.hunspell_affixes import AffixRules, Flags
from ghmm.io.word_lists.hunspell_compounds import Compounding
from ghmm.io.word_lists.hunspell_forms import Expansion
from ghmm.io.word_lists.hunspell_readings import AffixStripper, Budget, OutOfSteps
from ghmm.support.lazy import lazy

_MAX_STEPS = 20_000  # for one word
_MAX_MEAN_STEPS = 1_000  # for a word of the language
_MIN_EXPANSION_STEPS, _MAX_EXPANSION_STEPS, _EXPANSION_STEPS_PER_BYTE = 500_000, 4_000_000, 5
_FORMS_OF_ANY_FILE = 100_000  # that may be listed, with one more for each byte


class Formation(IntEnum):
    """How a dictionary forms a word, if it does."""

    NONE = 0
    COMPOUND = 1
    SIMPLE = 2


class HunspellDictionary:
    """Accepts the words that Hunspell does, in the case that they are given. Iterating gives its forms.

    Args:
        rules: Those of the .aff file.
        stems: For each stem, the flags of each of its homonyms.
        name, size: The file's name, and the bytes that it and its .aff file take.
        apostrophes: Whether forms such as the French "l'école" are listed.
    """

    def __init__(
        self,
        rules: AffixRules,
        stems: Mapping[str, Sequence[Flags]],
        *,
        name: str = "a dictionary",
        size: int = 0,
        apostrophes: bool = True,
    ) -> None:
        self.rules, self.stems = rules, stems
        self._name, self.size, self._apostrophes = name, size, apostrophes
        self._forbidden, self._only_in_compound = rules.option("FORBIDDENWORD"), rules.option("ONLYINCOMPOUND")

    @classmethod
    def of_words(cls, words: Iterable[str]) -> Self:
        """A dictionary of just these words."""
        return cls(AffixRules([]), dict.fromkeys(words, (frozenset(),)))

    @lazy
    def stripper(self) -> AffixStripper:
        """Reads a word as a stem with affixes."""
        return AffixStripper(self.rules, self.stems)

    @lazy
    def compounding(self) -> Compounding:
        """Reads a word as a compound."""
        return Compounding(self.rules, self.stems, self.stripper)

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and self.formation(word) != Formation.NONE

    def formation(self, word: str, *, to_suggest: bool = False) -> Formation:
        """How `word` is formed. With `to_suggest`, a word that is marked NOSUGGEST counts as none."""
        return self._formation(word, Budget(_MAX_STEPS), self.rules.option("NOSUGGEST") if to_suggest else "")

    def check_work(self, words: Sequence[str]) -> None:
        """Raises a GhmmError if looking up `words`, which are typical of the language, takes far too many steps."""
        steps_left = _MAX_MEAN_STEPS * len(words) + _MAX_STEPS
        for word in words:
            budget = Budget(_MAX_STEPS)
            self._formation(word, budget, "")
            steps_left -= _MAX_STEPS - budget.steps
            if steps_left < 0:
                raise GhmmError(f"the rules of {self._name} allow too many readings of a word to be searched")

    def _formation(self, word: str, budget: Budget, barring_flag: str) -> Formation:
        stored = self.rules.without_ignored(self.rules.to_stored(word))
        if not 0 < len(stored) <= AffixStripper.MAX_LETTERS:
            return Formation.NONE
        try:
            for reading in self.stripper.readings(stored, budget):
                if self._forbidden in reading.stem_flags:
                    return Formation.NONE
                if not reading.has(self._only_in_compound):
                    return Formation.NONE if barring_flag in reading.stem_flags else Formation.SIMPLE
            return Formation.COMPOUND if self.compounding.accepts(stored, budget, barring_flag) else Formation.NONE
        except OutOfSteps:
            return Formation.NONE

    def __iter__(self) -> Iterator[str]:
        """Streams the stems and then their affixed forms, in their own case. A form may come twice."""
        return chain.from_iterable(self._tiers(None))

    def listed_forms(self, limit: int) -> tuple[list[str], bool]:
        """The distinct forms, and whether those are all.

        If there are more than `limit`, or far more than the files have bytes, or they take too long to make, only the
        stems and the forms with one suffix are given; and if those too are too many, only the stems.
        """
        limit = min(limit, _FORMS_OF_ANY_FILE + self.size)
        steps = min(_MIN_EXPANSION_STEPS + _EXPANSION_STEPS_PER_BYTE * self.size, _MAX_EXPANSION_STEPS)
        stems, *affixed = self._tiers(Budget(steps))
        forms = dict.fromkeys(stems)
        for tier in affixed:
            count = len(forms)
            try:
                for form in tier:
                    forms[form] = None
                    if len(forms) > max(limit, count):
                        raise OutOfSteps
            except OutOfSteps:
                return list(forms)[:count], False
        return list(forms), True

    def _tiers(self, budget: Budget | None) -> list[Iterator[str]]:
        work = 0

        def spend(steps: int, characters: int) -> None:
            nonlocal work
            work += characters or steps
            check_expansion(self._name, packed=self.size, unpacked=work)
            if budget:
                budget.spend(steps)

        return Expansion(self.rules, self.stems, apostrophes=self._apostrophes, spend=spend).tiers()
