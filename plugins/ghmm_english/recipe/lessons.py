"""The pairs that the weights are fitted on, and how much each source counts for each model."""

import random
import re
from collections.abc import Callable
from pathlib import Path

from ghmm import Corrector
from ghmm_english.recipe.misspellings import Misspellings, Pair, read_rows
from ghmm_english.recipe.planting import Planter
from ghmm_english.recipe.words import SURE_MISSPELLING

Rows = list[tuple[str, list[str]]]

_VERBS_OF_CODE = ("add", "as", "can", "for", "from", "get", "has", "is", "new", "on", "set", "to", "use", "with")
_ROWS_OF_RUN_ON = 15
_CASES = (str.lower, str.capitalize)
_BARE_CONTRACTIONS = ("dont", "cant", "wont", "isnt", "im", "ive", "aint", "arent", "wasnt", "didnt", "thats", "whats")
_RARELY_CONTRACTED = re.compile(r"\b(are|had|has|might|must|need|ought|should|were) not\b")
_SPACED_CONTRACTION = re.compile(r"(?<=n) (?=t\b)|(?<=\w) (?=(?:ll|ve|re)\b)|(?<=\bi) (?=m\b)")

IMPORTANCE = {
    "en": {
        "learners": 25.0,
        "ambiguous": 1.5,
        "children": 1.5,
        "wiki": 0.1,
        "learners, right": 1.0,
        "books": 1.0,
        "foreign": 1.0,
        "identifiers": 3.0,
        "wiki spaces": 8.0,
        "queries": 4.0,
        "silver": 1.0,
        "misspellings": 0.8,
        "informal misspellings": 8.0,
        "common misspellings": 2.0,
        "confusions": 2.0,
        "apostrophes": 2.0,
        "contractions": 2.0,
        "query apostrophes": 2.0,
        "slips": 0.4,
        "fast typing": 0.8,
        "oddities": 0.8,
        "spaces": 0.2,
        "slips at spaces": 0.8,
        "run together": 0.3,
        "words": 0.2,
        "query slips": 0.3,
        "run-ons": 3.0,
        "one query slip": 0.1,
    },
    "en-query": {
        "queries": 1.0,
        "silver": 0.2,
        "query slips": 0.02,
        "query oddities": 0.03,
        "common misspellings": 0.15,
        "query apostrophes": 0.05,
        "slips at spaces": 0.02,
        "learners": 0.05,
        "wiki spaces": 0.01,
        "identifiers": 0.04,
        "confusions": 0.01,
        "fast typing": 0.01,
        "one query slip": 0.02,
        "run-ons": 0.1,
    },
}
"""The model `en-query` starts from the weights of `en`, and a little prose keeps what queries cannot teach."""


def read_lessons(data: Path, corrector: Corrector, misspellings: Misspellings) -> dict[str, Rows]:
    """The sources by name. No dev or test file is read."""
    chance = random.Random(0)
    planter = Planter(corrector, misspellings, 0)
    lessons = {
        "learners": read_rows(data / "sentences/learners-train.tsv"),
        "ambiguous": read_rows(data / "sentences/ambiguous-train.tsv"),
        "children": read_rows(data / "sentences/children.tsv"),
        "wiki": read_rows(data / "sentences/clean-train.txt"),
        "wiki spaces": read_rows(data / "spaces/wiki-train.tsv"),
        "queries": read_rows(data / "queries/train.tsv"),
        "silver": read_rows(data / "queries/silver.tsv"),
    }
    lessons = {name: _relabelled(rows, corrector) for name, rows in lessons.items()}

    def answers(*names: str) -> list[str]:
        return sorted({answers[0] for name in names for _, answers in lessons[name]})

    def planted(plant: Callable[[str], str], texts: list[str], count: int) -> Rows:
        rows = ((plant(text), [text]) for text in chance.sample(texts, len(texts)))
        return [row for row, _ in zip(filter(lambda row: row[0] not in row[1], rows), range(count), strict=False)]

    books, informal, queries = (
        _sentences(data / "books/en"),
        answers("learners", "ambiguous", "children"),
        answers("queries", "silver"),
    )
    prose = [*answers("wiki"), *informal, *chance.sample(books, 3000)]
    lone_words = [
        pair for pairs in misspellings.for_weights.values() for pair in chance.sample(pairs, min(len(pairs), 1200))
    ]
    return lessons | {
        "learners, right": _as_right(answers("learners", "ambiguous")),
        "books": _as_right(chance.sample(books, 2500)),
        "foreign": _as_right(chance.sample(_sentences(data / "books/de"), 300)),
        "identifiers": _as_right(
            [_with_identifier(text, chance.choice(queries), chance) for text in chance.sample(prose, 900)]
        ),
        "misspellings": planted(planter.misspellings, prose, 2500),
        "informal misspellings": planted(planter.misspellings, informal, 1200),
        "common misspellings": [
            *planted(planter.common_misspellings, prose, 500),
            *planted(planter.common_misspellings, queries, 500),
            *((case(typed), [case(fix)]) for typed, fix in chance.sample(misspellings.common, 400) for case in _CASES),
        ],
        "slips at spaces": [*planted(planter.slip_at_space, prose, 600), *planted(planter.slip_at_space, queries, 400)],
        "run-ons": [
            *_evenly(planted(planter.run_ons, [*informal, *books, *queries], 20_000), misspellings.run_ons),
            *((typed, [fix]) for typed, fix in misspellings.run_ons),
        ],
        "confusions": planted(planter.confusions, prose, 1200),
        "apostrophes": planted(planter.apostrophes, [*informal, *books], 600),
        "contractions": planted(planter.apostrophes, _contracted([*informal, *books]), 400),
        "query apostrophes": planted(planter.apostrophes, _openings([*informal, *books]), 300),
        "slips": planted(planter.slips, prose, 2000),
        "fast typing": planted(planter.fast_typing, prose, 1200),
        "oddities": planted(planter.oddities, prose, 800),
        "spaces": planted(planter.spaces, prose, 600),
        "run together": planted(planter.run_together, prose, 500),
        "words": [(typed, [intended]) for typed, intended in lone_words],
        "query slips": planted(lambda text: planter.slips(planter.misspellings(text)), queries, 4000),
        "one query slip": planted(planter.one_slip, queries, 4000),
        "query oddities": planted(planter.oddities, queries, 1000),
    }


def _relabelled(rows: Rows, corrector: Corrector) -> Rows:
    """Without the answers that keep a sure misspelling or a bare contraction, and with "don't" beside "don t"."""
    lexicon = corrector.model.tables.lexicon
    sure = lexicon.attributes[:-1, lexicon.attribute_names.index("misspelling")] == SURE_MISSPELLING
    wrong = {*lexicon.words(sure.nonzero()[0]), *_BARE_CONTRACTIONS}
    cleaned = []
    for typed, answers in rows:
        right = [answer for answer in answers if wrong.isdisjoint(re.findall(r"[\w'’]+", answer.lower()))]
        right += [_SPACED_CONTRACTION.sub("'", answer) for answer in right if answer != typed]
        cleaned += [(typed, list(dict.fromkeys(right)))] * bool(right)
    return cleaned


def _as_right(texts: list[str]) -> Rows:
    return [(text, [text]) for text in texts]


def _evenly(rows: Rows, run_ons: list[Pair]) -> Rows:
    """As many rows of each run-on, or "ofthe" would be nearly all."""
    return [row for typed, _ in run_ons for row in [row for row in rows if typed in row[0]][:_ROWS_OF_RUN_ON]]


def _contracted(texts: list[str]) -> list[str]:
    """Those with a "must not" or its like, shortened to the rarer contractions that the sources hardly hold."""
    return sorted({_RARELY_CONTRACTED.sub(r"\1n't", text) for text in texts} - set(texts))


def _openings(texts: list[str]) -> list[str]:
    """The first few words of each text, written as queries are."""
    return sorted({" ".join(re.findall(r"[a-z]+(?:'[a-z]+)?", text.lower().replace("’", "'"))[:4]) for text in texts})


def _sentences(folder: Path) -> list[str]:
    text = " ".join(" ".join(path.read_text(encoding="utf-8").split()) for path in sorted(folder.glob("*.txt")))
    return [sentence for sentence in re.split(r"(?<=\w{4}[.!?]) ", text) if 20 < len(sentence) < 160]


def _with_identifier(text: str, phrase: str, chance: random.Random) -> str:
    """Some word gives way to two of `phrase`, joined as programs and brands join them: `userName`, `PowerPoint`."""
    words, source = text.split(" "), re.findall("[a-z]{2,}", phrase.lower())
    if len(source) > 1:
        place = chance.randrange(len(source) - 1)
        first = chance.choice([source[place], source[place].title(), chance.choice(_VERBS_OF_CODE)])
        words[chance.randrange(len(words))] = first + source[place + 1].title()
    return " ".join(words)
