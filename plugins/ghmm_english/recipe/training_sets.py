"""The (typed, answers) rows that the weights are fitted on, by the name of their set. No dev or test file is read."""

import random
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import numpy as np

from ghmm import Corrector
from ghmm.toolkit import Lexicon, Status
from ghmm_english.recipe.damage import Damage
from ghmm_english.recipe.labelled_files import Rows, read_labelled_sets
from ghmm_english.recipe.misspellings import Misspellings, Pair
from ghmm_english.recipe.planting import Planter

_VERBS_OF_CODE = ("add", "as", "can", "for", "from", "get", "has", "is", "new", "on", "set", "to", "use", "with")
_ROWS_PER_RUN_ON = 15
_CASES = (str.lower, str.capitalize)
_PRONOUN_AND_VERB = re.compile(r"\b(?:(you|they|we) a(re)|(who) i(s))(?= \w)", re.IGNORECASE)
_POSSESSIVE = re.compile(r"\b(?:its|your|their|whose)\b", re.IGNORECASE)
_LOOKS_DAMAGED = re.compile(r"[a-z]\d|\d[a-z]|\bl[tns]?\b")
_RARELY_CONTRACTED = re.compile(r"\b(are|had|has|might|must|need|ought|should|were) not\b")


def read_training_sets(data: Path, corrector: Corrector, misspellings: Misspellings) -> dict[str, Rows]:
    """The labelled sets of the folder `data`, sets of right text, and right text with planted errors."""
    rng = random.Random(0)
    planter, lexicon = Planter(corrector, misspellings, seed=0), corrector.model.tables.lexicon
    labelled = read_labelled_sets(data, lexicon)

    def answers(*names: str) -> list[str]:
        return sorted({answers[0] for name in names for _, answers in labelled[name]})

    def planted(plant: Callable[[str], str], texts: list[str], count: int) -> Rows:
        rows = ((plant(text), [text]) for text in rng.sample(texts, len(texts)))
        return list(islice((row for row in rows if row[0] not in row[1]), count))

    books, queries = _sentences(data / "books/en"), answers("queries", "silver", "webis")
    informal = answers("learners", "ambiguous", "children")
    prose = [*answers("wiki"), *informal, *rng.sample(books, 3000)]
    lone_words = [
        pair for pairs in misspellings.for_weights.values() for pair in rng.sample(pairs, min(len(pairs), 1200))
    ]
    right = {
        "learners, right": answers("learners", "ambiguous"),
        "possessives": _with_possessives([*prose, *books], rng),
        "books": rng.sample(books, 2500),
        "foreign": rng.sample(_sentences(data / "books/de"), 300),
        "identifiers": [_with_identifier(text, rng.choice(queries), rng) for text in rng.sample(prose, 900)],
    }
    in_prose = {
        "misspellings": planted(planter.misspellings, prose, 2500),
        "informal misspellings": planted(planter.misspellings, informal, 1200),
        "confusions": planted(planter.confusions, prose, 1200),
        "short confusions": planted(planter.confusions, _shortest([*informal, *books], 9000), 1200),
        "apostrophes": planted(planter.apostrophes, [*informal, *books], 600),
        "contractions": planted(planter.apostrophes, _contracted([*informal, *books]), 400),
        "confused contractions": planted(planter.confused_contractions, _with_youre([*informal, *books]), 700),
        "slips": planted(planter.slips, prose, 1500),
        "one slip": planted(planter.one_slip, prose, 1200),
        "opening slip": planted(planter.opening_slip, prose, 800),
        "dense slips": planted(planter.dense_slips, prose, 1000),
        "fast typing": planted(planter.fast_typing, prose, 1500),
        "oddities": planted(planter.oddities, prose, 800),
        "spaces": planted(planter.spaces, prose, 600),
        "run together": planted(planter.run_together, prose, 500),
    }
    in_queries = {
        "words": [(typed, [intended]) for typed, intended in lone_words],
        "lone slips": [
            row
            for count in (2500, 6000)
            for row in planted(planter.non_word_slip, _commonest_words(lexicon, count), count)
        ],
        "query apostrophes": planted(planter.apostrophes, _openings([*informal, *books]), 300),
        "query slips": planted(lambda text: planter.slips(planter.misspellings(text)), queries, 4000),
        "one query slip": planted(planter.one_slip, queries, 8000),
        "short query slip": planted(planter.short_slip, queries, 3000),
        "phrase slips": planted(planter.phrase_slip, queries, 2000),
        "name slips": planted(planter.non_word_slip, _long_names(lexicon), 1500),
        "query oddities": planted(planter.oddities, queries, 1000),
    }
    in_both = {
        "common misspellings": [
            *planted(planter.common_misspellings, prose, 500),
            *planted(planter.common_misspellings, queries, 1000),
            *((case(typed), [case(fix)]) for typed, fix in rng.sample(misspellings.common, 400) for case in _CASES),
        ],
        "slips at spaces": [*planted(planter.slip_at_space, prose, 600), *planted(planter.slip_at_space, queries, 400)],
        "run-ons": [
            *_evenly(planted(planter.run_ons, [*informal, *books, *queries], 20_000), misspellings.run_ons),
            *((typed, [fix]) for typed, fix in misspellings.run_ons),
        ],
    }
    damage = Damage(corrector, seed=0)
    damaged = {
        "damage": [
            row
            for plant in (
                damage.lookalike_digit,
                damage.digit_key,
                damage.lookalike_letter,
                damage.stray_mark,
                damage.lost_ligature,
                damage.spaced_hyphen,
            )
            for row in planted(plant, prose, 300)
        ],
        "query damage": [
            row
            for plant in (damage.lookalike_digit, damage.digit_key, damage.lookalike_letter)
            for row in planted(plant, queries, 300)
        ],
    }
    right["codes"] = [
        *(damage.with_code(text) for texts in (prose, queries) for text in rng.sample(texts, 500)),
        *filter(_LOOKS_DAMAGED.search, queries),
    ]
    unchanged = {name: [(text, [text]) for text in texts] for name, texts in right.items()}
    return labelled | unchanged | in_prose | in_queries | in_both | damaged


def _commonest_words(lexicon: Lexicon, count: int) -> list[str]:
    ids = np.flatnonzero(lexicon.status & (Status.KNOWN | Status.BARRED) == Status.KNOWN)
    words = lexicon.words(lexicon.commonest(2 * count, among=ids))
    return [word for word in words if len(word) > 4 and word.isalpha()][:count]


def _long_names(lexicon: Lexicon) -> list[str]:
    """Of places, medicines and products."""
    names = np.flatnonzero(lexicon.attributes[:-1, lexicon.attribute_names.index("gazetteer")])
    return [word for word in lexicon.words(names[lexicon.status[names] & Status.KNOWN > 0]) if len(word) > 6]


def _with_youre(texts: list[str]) -> list[str]:
    """Those with a "you are" or its like, shortened to "you're". "It is" opens so many that "Its" would never stay."""
    return sorted({_PRONOUN_AND_VERB.sub(r"\1\3'\2\4", text) for text in texts} - set(texts))


def _with_possessives(texts: list[str], rng: random.Random) -> list[str]:
    """Texts with an "its" or its like: all that open with one, where context says least, and some others."""
    found = sorted(set(filter(_POSSESSIVE.search, texts)))
    return sorted({*filter(_POSSESSIVE.match, found), *rng.sample(found, min(len(found), 1200))})


def _shortest(texts: list[str], count: int) -> list[str]:
    return sorted(texts, key=len)[:count]


def _evenly(rows: Rows, run_ons: list[Pair]) -> Rows:
    """As many rows of each run-on, or "ofthe" would be nearly all."""
    chosen: Rows = []
    for run_on, _ in run_ons:
        with_it = [(typed, answers) for typed, answers in rows if run_on in typed]
        chosen += with_it[:_ROWS_PER_RUN_ON]
    return chosen


def _contracted(texts: list[str]) -> list[str]:
    """Those with a "must not" or its like, shortened to the rarer contractions that the sources hardly hold."""
    return sorted({_RARELY_CONTRACTED.sub(r"\1n't", text) for text in texts} - set(texts))


def _openings(texts: list[str]) -> list[str]:
    """The first few words of each text, written as queries are."""
    return sorted({" ".join(re.findall(r"[a-z]+(?:'[a-z]+)?", text.lower().replace("’", "'"))[:4]) for text in texts})


def _sentences(folder: Path) -> list[str]:
    text = " ".join(" ".join(path.read_text(encoding="utf-8").split()) for path in sorted(folder.glob("*.txt")))
    return [sentence for sentence in re.split(r"(?<=\w{4}[.!?]) ", text) if 20 < len(sentence) < 160]


def _with_identifier(text: str, phrase: str, rng: random.Random) -> str:
    """Some word gives way to two of `phrase`, joined as programs and brands join them: `userName`, `PowerPoint`."""
    words, source = text.split(" "), re.findall("[a-z]{2,}", phrase.lower())
    if len(source) > 1:
        place = rng.randrange(len(source) - 1)
        first = rng.choice([source[place], source[place].title(), rng.choice(_VERBS_OF_CODE)])
        words[rng.randrange(len(words))] = first + source[place + 1].title()
    return " ".join(words)
