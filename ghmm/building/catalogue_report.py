"""What a catalogue and its log taught, for a person to check."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ghmm.building.catalogue_builders import Taught
from ghmm.lm.lexicon import Lexicon
from ghmm.support.printable import printable

_SHOWN = 10  # items of each list


@dataclass(frozen=True)
class Report:
    """What was found on the way.

    Attributes:
        words: How many distinct words the catalogue has.
        new_words: The uses of each word that the model did not know before.
        typos: The words that were not learned, each with what was probably meant.
        corrections: The count of each (typed, intended) phrase in the log.
    """

    words: int
    new_words: Counter[str]
    typos: dict[str, str]
    corrections: Counter[tuple[str, str]]

    @classmethod
    def of(cls, steps: Sequence[Taught], before: Lexicon, after: Lexicon) -> "Report":
        """`steps` are those of the catalogue and of any log, which led from one lexicon to the other."""
        new_words, corrections = Counter[str](), Counter[tuple[str, str]]()
        for step in steps:
            new_words.update({word: uses for word, uses in step.uses.items() if word not in before and word in after})
            corrections.update(step.corrections)
        return cls(len(steps[0].uses), new_words, dict(steps[0].typos), corrections)

    def summary(self) -> list[str]:
        """A few lines."""
        new_words = [word for word, _ in self.new_words.most_common()]
        typos = [f"{typo} -> {meant}" for typo, meant in self.typos.items()]
        lines = [
            f"Distinct words in the catalogue: {self.words:,}",
            f"New words learned: {_some(new_words)}",
            f"Set aside as typos: {_some(typos)}",
        ]
        if self.corrections:
            lines.append("The log's most frequent corrections:")
            commonest = self.corrections.most_common(_SHOWN)
            lines += [f"{count:10,.0f}  {typed} -> {intended}" for (typed, intended), count in commonest]
        return [printable(line) for line in lines]


def _some(items: Sequence[str]) -> str:
    if not items:
        return "none"
    more = ", ..." if len(items) > _SHOWN else ""
    return f"{len(items):,} ({', '.join(items[:_SHOWN])}{more})"
