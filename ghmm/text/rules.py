"""How a model cuts text into tokens and restores case."""

import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self

from ghmm.errors import unknown_name
from ghmm.support.checks import require
from ghmm.text.case import LONGEST_NORMALISED, fold

GUARANTEES = ("separators", "numbers", "word-parts", "clipped-words")  # see `ghmm.text.guarantees`
SAFE_RULES: Mapping[str, Any] = {"guarantees": GUARANTEES, "escapes": True}  # what every new model should set
INNER_SIGNS = "·\u200c\u200d"  # those that `inner_signs` may hold

_MAX_ENTRIES = 200  # in any one rule
_MAX_WORD_LENGTH = 20
_MAX_READINGS = 4  # of one look-alike
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(ord("ﬀ"), ord("ﬆ") + 1)}


@dataclass(frozen=True)
class TextRules:
    """The settings in `Model.text_rules`. Each is off by default; docs/tokens.md has examples.

    Attributes:
        clitics: Elided words, such as "l'". Each is a token of its own that is never edited, and no space follows it.
        apostrophe_endings: What follows an apostrophe is an ending, which is left as typed (Turkish "Ankara'da").
        case_pairs: The capital of each small letter for which the language departs from Unicode, as {"i": "İ"}.
        optional_accents: Combining marks that capitals may be written without.
        lookalikes: For a character, the letters that it may stand for, in the case that it resembles: {"0": "O"}.
            Its own case is not copied to a correction that replaces it.
        capital_words: Words that get a capital where a correction gives them, such as "i".
        ligatures: The characters ﬀ to ﬆ are read as their letters.
        digits_in_words: A word with a stray digit ("hosp1tal") may be edited.
        glued_numbers: An unknown word with a number at one end ("iphoen15") may be edited; the number stays.
        stray_marks: Signs that a word may hold and still be edited ("st~ated").
        leading_marks, trailing_marks: Signs that are part of the token when one alone stands before, or after, a word
            ("'the", "had~"). A correction may then drop them.
        separators: Signs that part two words as a comma does ("mouse/keyboard"). A word before ":" is a field name,
            which is never edited.
        wildcards: Signs that make a word a search pattern, which is never edited ("wom?n").
        layout_signs: Signs whose keys give letters in the language's own keyboard layout. They are part of a token
            in another script.
        line_end_hyphens: A word that a hyphen breaks over two lines is one token.
        spaced_hyphens: Two tokens with a hyphen and a space between them ("sub- sequently") may be merged.
        misread_hyphens: Signs that count as such a hyphen before a small letter, as "." does in "fol. lowed".
        guarantees: Those of `GUARANTEES` that hold.
        escapes: Placeholders, backslash escapes, entities and soft hyphens are read as what they stand for.
        optional_endings: Endings such as "(s)". The unknown word before one may be edited; the ending stays.
        inner_signs: Signs that are part of a word where they stand between two of its letters, as an apostrophe is:
            the middle dot of Catalan "col·legi", or the zero-width non-joiner of Persian.
    """

    clitics: tuple[str, ...] = ()
    apostrophe_endings: bool = False
    case_pairs: Mapping[str, str] = field(default_factory=dict)
    optional_accents: str = ""
    lookalikes: Mapping[str, str] = field(default_factory=dict)
    capital_words: tuple[str, ...] = ()
    ligatures: bool = False
    digits_in_words: bool = False
    glued_numbers: bool = False
    stray_marks: str = ""
    leading_marks: str = ""
    trailing_marks: str = ""
    separators: str = ""
    wildcards: str = ""
    layout_signs: str = ""
    line_end_hyphens: bool = False
    spaced_hyphens: bool = False
    misread_hyphens: str = ""
    guarantees: tuple[str, ...] = ()
    escapes: bool = False
    optional_endings: tuple[str, ...] = ()
    inner_signs: str = ""

    def __post_init__(self) -> None:
        for rule in fields(self):
            value = getattr(self, rule.name)
            if rule.type is bool:
                require(isinstance(value, bool), f"the text rule {rule.name} must be true or false")
                continue
            kind, is_entry, description = _FORMS[rule.name]
            entries = value.items() if isinstance(value, Mapping) else value
            require(
                isinstance(value, kind) and len(value) <= _MAX_ENTRIES and all(map(is_entry, entries)),
                f"the text rule {rule.name} must be {description}, with {_MAX_ENTRIES} entries at most",
            )
            if not isinstance(value, str):  # a copy, which the caller cannot change
                object.__setattr__(self, rule.name, dict(value) if isinstance(value, Mapping) else tuple(value))

    def __hash__(self) -> int:
        return hash((self.clitics, self.stray_marks, self.separators))  # mappings have no hash

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        """The rules that these JSON values describe, or a GhmmError."""
        known = [rule.name for rule in fields(cls)]
        for name in settings:
            if name not in known:
                raise unknown_name("text rule", name, known)
        return cls(**settings)

    def fold(self, word: str) -> str:
        """A word as the lexicon spells it: lower case, composed accents, straight apostrophes."""
        if self.case_pairs and len(word) <= LONGEST_NORMALISED:
            word = unicodedata.normalize("NFC", word).translate(self._to_small)
        return fold(word.translate(_LIGATURES) if self.ligatures and not word.isascii() else word)

    def lower(self, text: str) -> str:
        """`text` in small letters."""
        return text.translate(self._to_small).lower()

    def upper(self, text: str) -> str:
        """`text` in capitals."""
        return text.translate(self._to_capital).upper()

    def title(self, letter: str) -> str:
        """`letter` as the capital that begins a word."""
        return letter.translate(self._to_capital).title()

    @cached_property
    def _to_capital(self) -> dict[int, str]:
        return {ord(small): capital for small, capital in self.case_pairs.items()}

    @cached_property
    def _to_small(self) -> dict[int, str]:
        return {ord(capital): small for small, capital in self.case_pairs.items()}


def _is_letters(text: object, most: int) -> bool:
    return isinstance(text, str) and len(text) <= most and text.isalpha()


def _is_word(word: object) -> bool:
    return isinstance(word, str) and word == fold(word) and _is_letters(word.replace("'", "", 1), _MAX_WORD_LENGTH)


def _is_bracketed(ending: object) -> bool:
    return isinstance(ending, str) and ending[:1] + ending[-1:] == "()" and _is_word(ending[1:-1])


def _is_lookalike(entry: tuple[object, object]) -> bool:
    typed, letters = entry
    return isinstance(typed, str) and len(typed) == 1 and not typed.isspace() and _is_letters(letters, _MAX_READINGS)


_SIGNS = (str, lambda sign: unicodedata.category(sign)[0] in "PS", "a string of punctuation marks and symbols")
# For each rule that is no switch: its type, a test of one entry, and the same in words.
_FORMS: dict[str, tuple[Any, Callable[[Any], bool], str]] = {
    "clitics": (
        list | tuple,
        lambda word: _is_word(word) and word.endswith("'"),
        "a list of words in lower case that end in an apostrophe",
    ),
    "case_pairs": (Mapping, lambda pair: all(_is_letters(one, 1) for one in pair), "a mapping of letters to capitals"),
    "optional_accents": (str, lambda mark: unicodedata.combining(mark) > 0, "a string of combining marks"),
    "lookalikes": (Mapping, _is_lookalike, f"a mapping of characters to 1 to {_MAX_READINGS} letters"),
    "capital_words": (list | tuple, _is_word, "a list of words in lower case"),
    "stray_marks": _SIGNS,
    "leading_marks": _SIGNS,
    "trailing_marks": _SIGNS,
    "separators": _SIGNS,
    "wildcards": _SIGNS,
    "layout_signs": _SIGNS,
    "misread_hyphens": _SIGNS,
    "guarantees": (list | tuple, lambda name: name in GUARANTEES, f"a list of some of {', '.join(GUARANTEES)}"),
    "optional_endings": (list | tuple, _is_bracketed, "a list of endings in brackets"),
    "inner_signs": (
        str,
        lambda sign: sign in INNER_SIGNS,
        "a string of middle dots and zero-width joiners or non-joiners",
    ),
}

NO_RULES = TextRules()
