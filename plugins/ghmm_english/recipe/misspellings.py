"""Lists of misspelled words, divided by intended word so that no part flatters another."""

import zlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from ghmm_english.recipe import sources

Pair = tuple[str, str]

_COMMON = 4e-8


def read_rows(path: Path) -> list[tuple[str, list[str]]]:
    """The (typed, answers) of one of the data folder's files."""
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").rstrip("\n").split("\n"))
    return [(typed, answers or [typed]) for typed, *answers in rows]


@dataclass
class Misspellings:
    """No word that words/aspell.tsv holds is in either part: that list is for measuring."""

    for_edits: dict[str, list[Pair]]
    """What each error model is fitted on: "learned" on all typos, "spelling" on those of poor spellers."""
    for_weights: dict[str, list[Pair]]
    """By list: misspellings of other words, to be planted in the text that the weights are fitted on."""
    common: list[Pair]
    """codespell's misspellings that have one fix and that the web counts. The tables mark them all."""
    run_ons: list[Pair]
    """Those that the web counts and that only lack a space, such as "alot"."""

    @classmethod
    def read(cls, data: Path) -> "Misspellings":
        def listed(name: str) -> list[Pair]:
            return [(typed.lower(), answers[0].lower()) for typed, answers in read_rows(data / "words" / f"{name}.tsv")]

        measured = {answer.lower() for _, answers in read_rows(data / "words" / "aspell.tsv") for answer in answers}
        lists = {name: listed(name) for name in ("birkbeck", "wikipedia", "typos")}
        lists["codespell"] = sources.codespell_pairs("dictionary")
        usable = {
            name: sorted(
                {
                    pair
                    for pair in pairs
                    if all(map(sources.is_word, pair)) and pair[0] != pair[1] and pair[1] not in measured
                }
            )
            for name, pairs in lists.items()
        }
        web, fixes = sources.web_probabilities("unigrams"), Counter(typed for typed, _ in lists["codespell"])
        return cls(
            {
                model: sorted({pair for name in names for pair in usable[name] if not _is_held_out(pair[1])})
                for model, names in {"learned": tuple(usable), "spelling": ("birkbeck", "wikipedia")}.items()
            },
            {name: [pair for pair in pairs if _is_held_out(pair[1])] for name, pairs in usable.items()},
            [pair for pair in usable["codespell"] if fixes[pair[0]] == 1 and web.get(pair[0], 0) > _COMMON],
            [
                (typed, fix)
                for typed, fix in lists["codespell"]
                if fix.replace(" ", "") == typed and web.get(typed, 0) > _COMMON
            ],
        )


def _is_held_out(word: str) -> bool:
    return zlib.crc32(word.encode()) % 4 == 0
