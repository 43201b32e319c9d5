"""Reads the labelled training files, and mends the answers that would teach the wrong thing."""

import re
from pathlib import Path

from ghmm.toolkit import Lexicon
from ghmm_english.recipe.lexicon import SURE_MISSPELLING

Rows = list[tuple[str, list[str]]]

PROSE_FILES = {
    "learners": "sentences/learners-train.tsv",
    "ambiguous": "sentences/ambiguous-train.tsv",
    "children": "sentences/children.tsv",
    "wiki": "sentences/clean-train.txt",
    "wiki spaces": "spaces/wiki-train.tsv",
}
QUERY_FILES = {"queries": "queries/train.tsv", "silver": "queries/silver.tsv", "webis": "queries/webis-train.tsv"}

_BARE_CONTRACTIONS = ("dont", "cant", "wont", "isnt", "im", "ive", "aint", "arent", "wasnt", "didnt", "thats", "whats")
_SPACED_CONTRACTION = re.compile(r"(?<=n) (?=t\b)|(?<=\w) (?=(?:ll|ve|re)\b)|(?<=\bi) (?=m\b)")
_SPACED_POSSESSIVE = re.compile(r"\b([a-z]{2,}) s\b")


def read_rows(path: Path) -> Rows:
    """The (typed, answers) of one of the data folder's files. A row with no answer is right as typed."""
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").rstrip("\n").split("\n"))
    return [(typed, answers or [typed]) for typed, *answers in rows]


def read_labelled_sets(data: Path, lexicon: Lexicon) -> dict[str, Rows]:
    """The rows of each file, without the answers that keep a sure misspelling or a bare contraction.

    "webis, unfiltered" keeps those answers. Calibrating on rows chosen for agreeing with the lexicon would be biased.
    """
    sure = lexicon.attributes[:-1, lexicon.attribute_names.index("misspelling")] == SURE_MISSPELLING
    wrong_words = {*lexicon.words(sure.nonzero()[0]), *_BARE_CONTRACTIONS}
    sets: dict[str, Rows] = {}
    for name, file in (PROSE_FILES | QUERY_FILES).items():
        sets[name] = []
        for typed, answers in read_rows(data / file):
            right = [answer for answer in answers if wrong_words.isdisjoint(re.findall(r"[\w'’]+", answer.lower()))]
            if name in QUERY_FILES:
                right = [as_users_write(typed, answer) for answer in right]
            if right:
                sets[name].append((typed, list(dict.fromkeys(right))))
    rows = read_rows(data / QUERY_FILES["webis"])
    sets["webis, unfiltered"] = [(typed, [as_users_write(typed, answers[0])]) for typed, answers in rows]
    return sets


def as_users_write(typed: str, answer: str) -> str:
    """The query files write an apostrophe as a space. Unless typed so, "don t" is "don't", and "macy s" "macys"."""
    typed_words = f" {typed} "

    def joined(match: re.Match[str]) -> str:
        return match[0] if " s " in typed_words else f"{match[1]}s"

    answer = _SPACED_POSSESSIVE.sub(joined, answer)
    return answer if _SPACED_CONTRACTION.search(typed) else _SPACED_CONTRACTION.sub("'", answer)
