"""What a catalogue and its log taught, for a person to check."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ghmm.building.catalogue_builders import Taught
from ghmm.io import read_pairs
from ghmm.io.streams.lines import PathLike
from ghmm.io.tables.cells import TypedCell
from ghmm.io.writing.table_output import write_table
from ghmm.lm.lexicon import Lexicon
from ghmm.support.printable import printable

_SHOWN = 10  # items of each list
_TYPED, _INTENDED = "typed", "intended"


@dataclass(frozen=True)
class Report:
    """What was found on the way.

    Attributes:
        words: How many distinct words the catalogue has.
        uses: Those of each word in the catalogue and the log.
        learned: The words that the model did not know before and knows now, the commonest first.
        typos: The words that were set aside and that it still does not know, each with what was probably meant.
        corrections: The count of each (typed, intended) phrase in the log, but for the learned words.
    """

    words: int
    uses: Counter[str]
    learned: list[str]
    typos: dict[str, str]
    corrections: Counter[tuple[str, str]]

    @classmethod
    def of(cls, steps: Sequence[Taught], before: Lexicon, after: Lexicon) -> "Report":
        """`steps` are those of the catalogue and of any log, which led from one lexicon to the other."""
        uses, corrections = Counter[str](), Counter[tuple[str, str]]()
        meanings: dict[str, str] = {}
        for step in steps:
            uses.update(step.uses)
            meanings |= step.typos
            corrections.update(step.corrections)
        words = [word for word, _ in uses.most_common()]
        new_words = [word for word in words if word not in before]
        typos = {word: meanings[word] for word in words if word in meanings}
        return cls(len(steps[0].uses), uses, new_words, typos, corrections).under(after)

    def under(self, lexicon: Lexicon) -> "Report":
        """This report, less what a model with this lexicon contradicts."""
        learned = {word: None for word in (*self.learned, *self.typos) if word in lexicon}
        typos = {word: meant for word, meant in self.typos.items() if word not in learned}
        corrections = Counter({pair: count for pair, count in self.corrections.items() if pair[0] not in learned})
        return replace(self, learned=list(learned), typos=typos, corrections=corrections)

    def write(self, path: PathLike) -> None:
        """Writes a table with a row for each typo and then each learned word, which `read_reviewed` reads back."""
        rows = [(typo, meant, "set aside") for typo, meant in self.typos.items()]
        rows += [(word, word, "learned") for word in self.learned]
        cells = ([word, meant, TypedCell.of(round(self.uses[word])), verdict] for word, meant, verdict in rows)
        write_table(path, [_TYPED, _INTENDED, "count", "verdict"], cells)

    def summary(self) -> list[str]:
        """A few lines for a terminal."""
        typos = [f"{typo} -> {meant}" for typo, meant in self.typos.items()]
        lines = [
            f"Distinct words in the catalogue: {self.words:,}",
            f"New words learned: {_some(self.learned)}",
            f"Set aside as typos: {_some(typos)}",
        ]
        if self.corrections:
            lines.append("The log's most frequent corrections:")
            commonest = self.corrections.most_common(_SHOWN)
            lines += [f"{count:10,.0f}  {typed} -> {intended}" for (typed, intended), count in commonest]
        return [printable(line) for line in lines]


def read_reviewed(path: PathLike, encoding: str | None = None) -> dict[str, str]:
    """From each word of a report that a person has edited to what it means."""
    pairs = read_pairs(path, encoding=encoding, typed_column=_TYPED, intended_columns=[_INTENDED])
    return {typed: answers[0] for typed, answers in pairs}


def _some(items: Sequence[str]) -> str:
    if not items:
        return "none"
    more = ", ..." if len(items) > _SHOWN else ""
    return f"{len(items):,} ({', '.join(items[:_SHOWN])}{more})"
