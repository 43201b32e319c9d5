"""Accents that were left off, or typed as stand-ins: "cancion" for "canción", "muenchen" for "münchen"."""

import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import permutations
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.toolkit import (
    Batch,
    Candidates,
    EditRules,
    Fallbacks,
    Formula,
    Formulas,
    Lexicon,
    Mark,
    Measures,
    Rows,
    Rule,
    States,
    Status,
    Tables,
    WordsByKey,
    constant,
    measures,
)

# What is typed for a letter on a keyboard that lacks it, other than the letter without its accent.
STAND_INS = {"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "đ": "dj"}
# The plain form of the letters that Unicode does not decompose.
_PLAIN = {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ς": "σ"}
_MAX_LETTERS = 500

_LEFT_OFF, _WRONG_ACCENT = -2.5, -5.0  # log probabilities, for one letter
_OTHER_EDIT = -60.0
# Synthetic typos are single edits, so tuning leaves the weights of further edits about where they start.
_STARTING_WEIGHTS = {
    "accents.same_in_capitals": 15.0,
    "accents.restored@non-word": 4.0,
    "accents.further_edits": 2.0,
    "accents.further_edits@non-word": 10.0,
}

_RATE_SAMPLE = 300  # the commonest words with a letter show how often it is typed plain
_SHORT_RATE_SAMPLE = 30  # a user's list may be cut off above the misspellings of rarer words
_MAX_STAND_IN_RATIO = 0.05
_MAX_EXCESS = 4.0  # a plain form that is this many times commoner than expected is a word of its own
_MAX_RATIO = 0.35  # and so is one with this share of the accented word's uses


class PlainForms:
    """Spells the words of an alphabet without their accents.

    Attributes:
        letters: The plain form of each letter that has one.
        stand_ins: The other usual way to type some of those letters.
    """

    def __init__(self, alphabet: str, stand_ins: Mapping[str, str] | None = None) -> None:
        stand_ins = {**STAND_INS, **(stand_ins or {})}
        if not all(len(letter) == 1 and 0 < len(typed) <= 2 for letter, typed in stand_ins.items()):
            raise ValueError("stand_ins must map single letters to one or two letters")
        found = {letter: plain for letter in alphabet if (plain := _plain(letter) or stand_ins.get(letter))}
        self.letters = dict(list(found.items())[:_MAX_LETTERS])
        self.stand_ins = {letter: typed for letter, typed in stand_ins.items() if letter in self.letters}
        self._accented = frozenset(self.letters)
        self._to_plain = str.maketrans(self.letters)
        self._to_stand_ins = str.maketrans(self.letters | self.stand_ins)

    def plain(self, word: str) -> str:
        """Spells "grüße" as "grusse"."""
        return word if self._accented.isdisjoint(word) else word.translate(self._to_plain)

    def variants(self, word: str) -> list[str]:
        """Spells "grüße" as "grusse" and "gruesse". A word with no accent has no variants."""
        plain = self.plain(word)
        return [] if plain == word else list(dict.fromkeys((plain, word.translate(self._to_stand_ins))))


def _plain(letter: str) -> str | None:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    return base if marks and all(map(unicodedata.combining, marks)) else _PLAIN.get(letter)


def _checksums(keys: Iterable[str]) -> NDArray[np.int32]:
    return np.array([zlib.crc32(key.encode(errors="surrogatepass")) >> 1 for key in keys], np.int32)


class AccentedWords:
    """Generator: the known words that differ from a token only in accents or stand-ins, however many.

    Args:
        stand_ins: What is typed for a letter, beyond `STAND_INS`.
        keys, words: The index that `fit` builds. Words that were added later are indexed when a model is loaded.
    """

    def __init__(self, stand_ins: Mapping[str, str] | None = None, keys: ArrayLike = (), words: ArrayLike = ()) -> None:
        self._stand_ins = dict(stand_ins or {})
        self._fitted = WordsByKey(keys, words)

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]] = ()) -> dict[str, Any]:
        """The settings with an index of the lexicon."""
        return {"stand_ins": self._stand_ins, **self._index(tables.lexicon, Status.KNOWN)}

    def bind(self, tables: Tables) -> None:
        self._forms = PlainForms(tables.lexicon.alphabet, self._stand_ins)
        unindexed = WordsByKey(**self._index(tables.lexicon, Status.ADDED if len(self._fitted) else Status.KNOWN))
        self._indexes = [index for index in (self._fitted, unindexed) if len(index)]

    def _index(self, lexicon: Lexicon, status: int) -> dict[str, Any]:
        forms = PlainForms(lexicon.alphabet, self._stand_ins)
        usable = np.flatnonzero(lexicon.status & (status | Status.BARRED) == status) if forms.letters else np.arange(0)
        ids = lexicon.commonest(among=usable)
        variants = [forms.variants(word) for word in lexicon.words(ids)]
        keys = _checksums(variant for some in variants for variant in some)
        return WordsByKey.pack(keys, np.repeat(ids, np.array([len(some) for some in variants], np.int64)))

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        if self._indexes:
            plain = [self._forms.plain(key) for key in batch.tokens.keys]
            keys = _checksums(plain)
            for index in self._indexes:
                tokens, words = index.find(keys)
                yield Candidates(tokens, 1, words)
            lexicon = batch.tables.lexicon
            ids = lexicon.ids(plain)  # "daß" for "dass"
            (tokens,) = ((ids >= 0) & (ids != batch.words)).nonzero()
            if len(tokens):
                tokens = tokens[lexicon.status[ids[tokens]] & Status.KNOWN > 0]
                yield Candidates(tokens.astype(np.int32), 1, Rows.singles(ids[tokens]))


class AccentErrors(EditRules):
    """Error model: accents left off, mistaken or typed as stand-ins. It explains no other edit.

    Args:
        alphabet: The language's letters.
        stand_ins: What is typed for a letter, beyond `STAND_INS`.
    """

    def __init__(self, alphabet: str = "äöüßàáâçèéêíîñóôú", stand_ins: Mapping[str, str] | None = None) -> None:
        forms = PlainForms(alphabet, stand_ins)
        rules = {
            Rule(letter, other): _WRONG_ACCENT
            for (letter, plain), (other, other_plain) in permutations(forms.letters.items(), 2)
            if plain == other_plain
        }
        rules |= {Rule(plain, letter): _WRONG_ACCENT for letter, plain in forms.letters.items() if len(plain) > 1}
        rules |= {Rule(*pair): _LEFT_OFF for pair in (*forms.letters.items(), *forms.stand_ins.items())}
        super().__init__(**self.pack(rules, Fallbacks(*[_OTHER_EDIT] * len(Fallbacks._fields))))


class AccentFeatures:
    """Feature: the change only restores accents, which edit distance alone would count as several slips.

    Args:
        stand_ins: What is typed for a letter, beyond `STAND_INS`.
    """

    changes_only = True

    def __init__(self, stand_ins: Mapping[str, str] | None = None) -> None:
        self._stand_ins = stand_ins

    def bind(self, tables: Tables) -> None:
        errors = AccentErrors(tables.lexicon.alphabet, self._stand_ins)

        def only_accents(states: States) -> NDArray[np.float32]:
            log_probs = errors.log_probs(states.typed_letters, states.letters)
            return ((log_probs > _OTHER_EDIT) & (log_probs < 0)).astype(np.float32)

        def same_in_capitals(states: States) -> NDArray[np.float32]:
            column = np.zeros(len(states), np.float32)
            for state in (states.batch.marks[states.starts] & Mark.UPPER).nonzero()[0].tolist():
                column[state] = states.typed[state].upper() == states.texts[state].upper()
            return column

        restored = Measures(["restored"], only_accents).restored
        gain = measures.proposed.total - measures.typed.total
        formulas = [
            Formula("restored", restored, "only accents or stand-ins change"),
            Formula("further_edits", restored * (measures.difference.distance - 1), "such edits after the first"),
            Formula("gain", restored * gain, "how much commoner the accented word is", knots=(-3, 0, 1.5, 3, 6)),
        ]
        # "GROSSE" is "große", and must not lose to "größe".
        same = Measures(["same"], same_in_capitals).same if "ß" in tables.lexicon.alphabet else constant(0)
        formulas.append(Formula("same_in_capitals", same, "the proposed word is the typed one in capitals"))
        self.emissions = Formulas(formulas if errors.rules else [], prefix="accents.", group="the slip")
        self.weights = _STARTING_WEIGHTS if errors.rules else {}


def accentless_ratios(
    frequencies: Mapping[str, float], forms: PlainForms, sample_size: int = _RATE_SAMPLE
) -> dict[str, tuple[float, float]]:
    """For each word that is the plain form of another: (its ratio to that word's frequency, the ratio expected).

    A list from the web holds "cancion" beside "canción" in about the same ratio as for other words with "ó". The
    expected ratio is the median over the `sample_size` commonest words with the letter, so it is 0 in a list of
    right text.
    """
    accented = sorted((word for word in frequencies if forms.plain(word) != word), key=lambda word: -frequencies[word])
    samples: dict[str, list[float]] = defaultdict(list)
    for word in accented:
        for letter in forms.letters.keys() & word:
            if len(samples[letter]) < sample_size:
                samples[letter].append(frequencies.get(forms.plain(word), 0) / frequencies[word])
    rates = {letter: median(ratios) for letter, ratios in samples.items()}
    found: dict[str, tuple[float, float]] = {}
    for word in accented:
        for variant in forms.variants(word):
            if variant in frequencies and variant not in found:
                expected = min(rates[letter] for letter in forms.letters.keys() & word)
                found[variant] = frequencies[variant] / frequencies[word], expected
    return found


def accentless_forms(frequencies: Mapping[str, float], forms: PlainForms) -> set[str]:
    """The words that are listed only because writers left accents off. "esta" beside "está" is too common for that."""
    ratios = accentless_ratios(frequencies, forms, _SHORT_RATE_SAMPLE)
    found = {word for word, (ratio, expected) in ratios.items() if is_usual_ratio(ratio, expected)}
    # A stand-in of two letters seldom spells another word by chance.
    for word, frequency in frequencies.items():
        for variant in forms.variants(word)[1:]:
            if 0 < frequencies.get(variant, 0) < _MAX_STAND_IN_RATIO * frequency:
                found.add(variant)
    return found


def is_usual_ratio(ratio: float, expected: float) -> bool:
    """Whether left-off accents alone explain a plain form's frequency."""
    return ratio < min(_MAX_EXCESS * expected, _MAX_RATIO)
