"""The rules and options of a Hunspell .aff file.

A rule `SFX S y ies [^aeiou]y` says that a stem with the flag S, if it ends in a consonant and "y", also has a form with
"y" replaced by "ies". `PFX` rules work on the start.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ghmm.errors import GhmmError
from ghmm.io.tables.cells import excerpt

Flags = frozenset[str]

_FIELD = re.compile(r"[^ \t\r\n]+")
_CONDITION_PART = re.compile(r"\[(\^?)([^\]]+)\]|(.)")
_HEADING = re.compile(r"[YN] [1-9][0-9]*($| #)")
_TABLES = ("AF", "ICONV", "OCONV", "REP", "MAP", "COMPOUNDRULE", "CHECKCOMPOUNDPATTERN")
_OLD_NAMES = {"PSEUDOROOT": "NEEDAFFIX", "COMPOUNDFIRST": "COMPOUNDBEGIN", "COMPOUNDLAST": "COMPOUNDEND"}


class Condition(NamedTuple):
    """For each letter at one end of a word, from left to right: some letters, and whether it must be one of them."""

    places: tuple[tuple[str, bool], ...]

    def matches(self, letters: str) -> bool:
        """Whether `letters` are as many as the places, and each suits its place."""
        if len(letters) != len(self.places):
            return False
        for letter, (listed, is_wanted) in zip(letters, self.places, strict=True):
            if (letter in listed) != is_wanted:
                return False
        return True


class Affix(NamedTuple):
    """One rule.

    Attributes:
        flag: The flag that a stem needs to take it.
        strip, add: What it takes off the stem, and what it puts there.
        condition: What the stem must begin or end with.
        combines: Whether a prefix and a suffix may join one stem.
        flags: Those of the resulting form.
    """

    flag: str
    strip: str
    add: str
    condition: Condition
    combines: bool
    flags: Flags

    def fits_start(self, stem: str) -> bool:
        """Whether `stem` meets the condition of this prefix."""
        return self.condition.matches(stem[: len(self.condition.places)])

    def fits_end(self, stem: str) -> bool:
        """Whether `stem` meets the condition of this suffix."""
        length = len(self.condition.places)
        return length == 0 or self.condition.matches(stem[-length:])


class Conversion:
    """An ICONV or OCONV table. At each place in a word, the longest listed string is replaced."""

    def __init__(self, rows: Iterable[list[str]]) -> None:
        self._table = {row[0]: row[1] for row in rows if len(row) > 1}
        self._longest = max(map(len, self._table), default=0)
        self._first_letters = frozenset(old[0] for old in self._table)

    def __call__(self, word: str) -> str:
        if self._first_letters.isdisjoint(word):
            return word
        pieces, start = [], 0
        while start < len(word):
            end = min(start + self._longest, len(word))
            while end > start + 1 and word[start:end] not in self._table:
                end -= 1
            pieces.append(self._table.get(word[start:end], word[start:end]))
            start = end
        return "".join(pieces)


def _number(text: str, *, default: int) -> int:
    return int(text) if text.isdecimal() and len(text) < 9 else default


def _numbered_error(number: int, problem: str) -> Exception:
    return GhmmError(f"line {number} of a dictionary's affix rules: {problem}")


class AffixRules:
    """What the `lines` of an .aff file say. `error` makes the exception for a line's number and its problem.

    Attributes:
        prefixes, suffixes: The rules, by flag.
        options: The fields after each other keyword, such as COMPOUNDMIN.
        tables: The rows of REP, MAP and their like, without the heading that gives their number.
        text: The lines again, less comments and morphology.
        to_stored, to_written: Respell a word as the dictionary stores it (ICONV), and back (OCONV).
    """

    def __init__(self, lines: Iterable[str], error: Callable[[int, str], Exception] = _numbered_error) -> None:
        self.prefixes: dict[str, list[Affix]] = {}
        self.suffixes: dict[str, list[Affix]] = {}
        self.options: dict[str, list[str]] = {}
        self.tables: dict[str, list[list[str]]] = defaultdict(list)
        self._flag_sets: dict[str, Flags] = {}
        self._conditions: dict[str, Condition] = {}
        self._combines: dict[tuple[str, str], bool] = {}
        self._announced: Counter[tuple[str, str]] = Counter()  # the number of rules in the headings of each flag
        self._ignored: frozenset[str] = frozenset()
        kept_lines = []
        for number, line in enumerate(lines, 1):
            keyword, *fields = _FIELD.findall(line) or ["#"]
            if keyword.startswith("#") or keyword == "AM":
                continue
            if keyword not in ("PFX", "SFX"):
                self._add_option(_OLD_NAMES.get(keyword, keyword), fields)
            elif len(fields) < 3:
                raise error(number, f"expected {keyword} FLAG STRIP ADD CONDITION, found {excerpt(line.strip())}")
            else:
                self._add_affix(keyword, fields)
            kept_lines.append(" ".join([keyword, *fields[:4]]))
        self.text = "\n".join(kept_lines)
        self.to_stored, self.to_written = Conversion(self.tables["ICONV"]), Conversion(self.tables["OCONV"])

    def _add_option(self, keyword: str, fields: list[str]) -> None:
        if keyword in _TABLES and keyword in self.options and fields:
            self.tables[keyword].append(fields)
        self.options.setdefault(keyword, fields)
        if keyword == "IGNORE":
            self._ignored = frozenset(self.option("IGNORE"))

    def _add_affix(self, keyword: str, fields: list[str]) -> None:
        flag = fields[0]
        if (keyword, flag) not in self._combines or _HEADING.match(" ".join(fields[1:])):
            self._combines[keyword, flag] = fields[1] == "Y"  # the heading of a flag's rules
            self._announced[keyword, flag] += _number(fields[2], default=0)
            return
        add, _, flags = fields[2].partition("/")
        affix = Affix(
            flag,
            strip="" if fields[1] == "0" else fields[1],
            add="" if add == "0" else self.without_ignored(add),
            condition=self._condition(fields[3] if len(fields) > 3 else "."),
            combines=self._combines[keyword, flag],
            flags=self.parse_flags(flags),
        )
        rules = self.prefixes if keyword == "PFX" else self.suffixes
        rules.setdefault(flag, []).append(affix)

    def _condition(self, text: str) -> Condition:
        if text not in self._conditions:
            places = []
            for negation, letters, letter in _CONDITION_PART.findall(text if text != "." else ""):
                if letter == ".":
                    places.append(("", False))  # any letter is outside the empty set
                else:
                    places.append((letters or letter, not negation))
            self._conditions[text] = Condition(tuple(places))
        return self._conditions[text]

    def option(self, keyword: str) -> str:
        """The first field after `keyword`, which is mostly a flag, or "" if the file has none."""
        fields = self.options.get(keyword)
        return fields[0] if fields else ""

    def number(self, keyword: str, default: int) -> int:
        """The same, as a number."""
        return _number(self.option(keyword), default=default)

    def defined_flags(self) -> Flags:
        """Those that have rules, or that an option or a COMPOUNDRULE names."""
        in_patterns = (part for row in self.tables["COMPOUNDRULE"] for part in (*row[0], *re.split("[()]", row[0])))
        return frozenset((*self.prefixes, *self.suffixes, *map(self.option, self.options), *in_patterns))

    def incomplete(self) -> list[str]:
        """Each heading, such as "SFX S", that has fewer rules than it announces."""
        affixes = {"PFX": self.prefixes, "SFX": self.suffixes}
        return [
            f"{keyword} {flag}"
            for (keyword, flag), count in self._announced.items()
            if len(affixes[keyword].get(flag, ())) < count
        ]

    def without_ignored(self, word: str) -> str:
        """`word` less the characters that IGNORE names, such as Arabic vowel signs."""
        if not self._ignored or self._ignored.isdisjoint(word):
            return word
        return "".join([character for character in word if character not in self._ignored])

    def parse_flags(self, text: str) -> Flags:
        """The flags in `text`: a character each, or as the options FLAG and AF say."""
        if text not in self._flag_sets:
            aliases = self.tables["AF"]
            is_alias = 0 < _number(text, default=0) <= len(aliases)
            pattern = {"long": "..", "num": "[^,]+"}.get(self.option("FLAG"), ".")
            self._flag_sets[text] = frozenset(re.findall(pattern, aliases[int(text) - 1][0] if is_alias else text))
        return self._flag_sets[text]
