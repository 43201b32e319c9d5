"""Lists of misspelled words, divided by intended word so that no two parts share a word."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ghmm_english.recipe import sources
from ghmm_english.recipe.labelled_files import QUERY_FILES, read_rows

Pair = tuple[str, str]

_MIN_WEB_PROBABILITY = 4e-8
_POOR_SPELLERS = ("birkbeck", "wikipedia", "queries")


@dataclass
class Misspellings:
    """(typed, intended) words. No word of words/aspell.tsv is among them: that list is for measuring.

    Attributes:
        for_edits: What each error model is fitted on: "learned" on all typos, "spelling" on those of poor spellers and
            of real queries.
        for_weights: By list: misspellings of other words, to be planted in the text that the weights are fitted on.
        common: codespell's misspellings that have one fix and that the web counts. The tables mark them all.
        run_ons: Those that the web counts and that only lack a space, such as "alot".
    """

    for_edits: dict[str, list[Pair]]
    for_weights: dict[str, list[Pair]]
    common: list[Pair]
    run_ons: list[Pair]

    @classmethod
    def read(cls, data: Path) -> "Misspellings":
        def listed(name: str) -> list[Pair]:
            return [(typed.lower(), answers[0].lower()) for typed, answers in read_rows(data / "words" / f"{name}.tsv")]

        measured = {answer.lower() for _, answers in read_rows(data / "words" / "aspell.tsv") for answer in answers}
        lists = {name: listed(name) for name in ("birkbeck", "wikipedia", "typos")}
        lists["codespell"] = sources.codespell_pairs("dictionary")
        lists["queries"] = [pair for file in QUERY_FILES.values() for pair in _replaced_words(data / file)]
        usable = {
            name: sorted({pair for pair in pairs if _is_misspelled_word(*pair) and pair[1] not in measured})
            for name, pairs in lists.items()
        }

        def not_held_out(names: Iterable[str]) -> list[Pair]:
            return sorted({pair for name in names for pair in usable[name] if not _is_held_out(pair[1])})

        on_web = {word for word, share in sources.web_probabilities("unigrams").items() if share > _MIN_WEB_PROBABILITY}
        fix_counts = Counter(typed for typed, _ in lists["codespell"])
        return cls(
            for_edits={"learned": not_held_out(usable), "spelling": not_held_out(_POOR_SPELLERS)},
            for_weights={name: [pair for pair in pairs if _is_held_out(pair[1])] for name, pairs in usable.items()},
            common=[(typed, fix) for typed, fix in usable["codespell"] if fix_counts[typed] == 1 and typed in on_web],
            run_ons=[
                (typed, fix) for typed, fix in lists["codespell"] if fix.replace(" ", "") == typed and typed in on_web
            ],
        )


def _is_misspelled_word(typed: str, intended: str) -> bool:
    return typed != intended and sources.is_word(typed) and sources.is_word(intended)


def _replaced_words(path: Path) -> Iterator[Pair]:
    """From the wrong rows whose answer has as many words. An engine's mere change of an ending is no typo."""
    for typed, answers in read_rows(path):
        old, new = typed.split(), answers[0].split()
        if typed not in answers and len(old) == len(new):
            yield from (pair for pair in zip(old, new, strict=True) if pair[0].rstrip("s") != pair[1].rstrip("s"))


def _is_held_out(word: str) -> bool:
    return zlib.crc32(word.encode()) % 4 == 0
