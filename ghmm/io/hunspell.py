"""The word forms of a Hunspell dictionary: the stems of a .dic file under the affix rules of the .aff beside it.

A .dic line is `stem/FLAGS`. An .aff rule `SFX S y ies [^aeiou]y` says that a stem with the flag S, if it ends in a
consonant and "y", also has a form with "y" replaced by "ies". `PFX` rules work on the start. Compounds are not built.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, starmap
from pathlib import Path

from ghmm.io.cells import excerpt
from ghmm.io.compression import check_expansion
from ghmm.io.encodings import checked_encoding
from ghmm.io.lines import PathLike, TextFile

_ENTRY = re.compile(r"((?:\\/|[^/\t])++)(?:/(\S*))?")
_MORPHOLOGY = re.compile(r" [a-z]{2}:.*")
_CONDITION_PART = re.compile(r"\[(\^?)([^\]]+)\]|(.)")
_HEADING = re.compile(r"[YN] [1-9][0-9]*($| #)")
_DECLARED_ENCODING = re.compile(rb"(?:^|[\r\n]|\xef\xbb\xbf)SET[ \t]+(?:microsoft-)?([!-~]+)")
_ENCODING_ALIASES = {"tis620-2533": "tis-620"}
_TRIES_PER_CHARACTER = 4  # trying this many rules counts toward the limit on expansion as one character does
_Flags = frozenset[str]


@dataclass(frozen=True)
class _Affix:
    """One rule. `condition` matches the `condition_length` letters at that end of a word to which the rule applies.

    `combines` says whether a prefix and a suffix may join one stem. `flags` are those of the resulting form.
    """

    strip: str
    add: str
    condition: re.Pattern[str]
    condition_length: int
    combines: bool
    flags: _Flags


def is_hunspell(file: TextFile) -> bool:
    """Whether `file` is a Hunspell dictionary, as opposed to the plain word list that other programs call .dic."""
    if file.suffix == ".dic" and _affix_path(file).is_file():
        return True
    has_size = re.match(rb"(?:\xef\xbb\xbf)?\d+[ \t]*[\r\n]", file.content.head)
    flagged = len(re.findall(rb"(?m)^[^\s/]+/[^\s/]+\r?$", file.content.head))
    if file.suffix == ".dic":
        return bool(has_size) or 4 * flagged > file.content.head.count(b"\n")
    return bool(has_size) and 4 * flagged > file.content.head.count(b"\n")


def read_hunspell(path: PathLike, *, encoding: str | None = None, apostrophes: bool = True) -> Iterator[str]:
    """Stream all the stems of a .dic file and then their affixed forms, in their own case. A form may come twice.

    The encoding is the one that the .aff declares, or else `encoding`, or else detected. Without `apostrophes`,
    affixes that hold one, such as the French "l'", are left out.
    """
    return hunspell_forms(TextFile(path, encoding), apostrophes=apostrophes)


def hunspell_forms(file: TextFile, *, apostrophes: bool = True) -> Iterator[str]:
    """`read_hunspell` for a file whose lines have not been read yet."""
    affix_path = _affix_path(file)
    packed_size = file.content.packed_size + (affix_path.stat().st_size if affix_path.is_file() else 0)
    rules = _Rules(apostrophes, check_size=lambda size: check_expansion(file.name, packed=packed_size, unpacked=size))
    if affix_path.is_file():
        affix_file = TextFile(affix_path, file.given_encoding, is_quiet=True)
        if declared := _DECLARED_ENCODING.search(affix_file.content.head):
            name = declared[1].decode().lower()
            affix_file.use_encoding(checked_encoding(_ENCODING_ALIASES.get(name, name)))
            file.use_encoding(affix_file.encoding)
        rules.read(affix_file)
    else:
        file.warn(1, f"found no {affix_path.name} beside it, so only the stems are read, without their other forms")

    entries = list(_entries(file, rules))
    forbidden = {stem for stem, flags in entries if rules.is_forbidden(flags)}
    stems = (stem for stem, flags in entries if rules.is_word(flags))
    for form in chain(stems, chain.from_iterable(starmap(rules.affixed, entries))):
        if form and form not in forbidden and "-" not in (form[0], form[-1]):  # "-haus" is a part of a compound
            yield form


def _affix_path(file: TextFile) -> Path:
    path = Path(file.name)
    lower, upper = (
        path.with_name(re.sub(r"(?i)(\.dic(\.\w+)?)?$", end, path.name, count=1)) for end in (".aff", ".AFF")
    )
    return upper if upper.is_file() else lower


def _entries(file: TextFile, rules: "_Rules") -> Iterator[tuple[str, _Flags]]:
    for number, line in enumerate(filter(None, file.lines()), 1):
        is_size = number == 1 and re.match(r"\d+(\s|$)", line)
        if not is_size and not line.startswith(("#", " ")) and (entry := _ENTRY.match(line.rstrip())):
            stem = _MORPHOLOGY.sub("", entry[1]).replace("\\/", "/").strip()
            yield stem, rules.parse_flags(entry[2] or "")


class _Rules:
    """The affix rules of an .aff file, by flag. `check_size` is told how many characters have been produced so far."""

    def __init__(self, apostrophes: bool, check_size: Callable[[int], None]) -> None:
        self._apostrophes, self._check_size = apostrophes, check_size
        self._prefixes: dict[str, list[_Affix]] = defaultdict(list)
        self._suffixes: dict[str, list[_Affix]] = defaultdict(list)
        self._options: dict[str, str] = {}
        self._aliases: list[str] = []  # the first is their number
        self._parsed_flags: dict[str, _Flags] = {}
        self._fitting_suffixes: dict[tuple[str, str], list[_Affix]] = {}  # by flag and a word's ending
        self._ending_lengths: dict[str, int] = {}  # by flag: how many last letters its suffix rules look at
        self._size = 0

    def read(self, file: TextFile) -> None:
        """Add the rules and options of an .aff file."""
        combines: dict[tuple[str, str], bool] = {}
        for number, line in enumerate(filter(None, file.lines()), 1):
            keyword, *fields = re.findall(r"[^ \t\r\n]+", line) or [""]
            if keyword == "AF" and fields:
                self._aliases.append(fields[0])
            elif keyword not in ("PFX", "SFX"):
                self._options.setdefault(keyword, fields[0] if fields else "")
            elif len(fields) < 3:
                raise file.error(number, f"expected {keyword} FLAG STRIP ADD CONDITION, found {excerpt(line.strip())}")
            elif (keyword, fields[0]) not in combines or _HEADING.match(" ".join(fields[1:])):
                combines[keyword, fields[0]] = fields[1] == "Y"  # the heading of a flag's rules
            elif self._apostrophes or not re.match("[^/]*['’]", fields[2]):
                rules = self._prefixes if keyword == "PFX" else self._suffixes
                rules[fields[0]].append(self._affix(fields[1:], combines[keyword, fields[0]]))
        for flag, suffixes in self._suffixes.items():
            self._ending_lengths[flag] = max(max(rule.condition_length, len(rule.strip) + 1) for rule in suffixes)

    def _affix(self, fields: list[str], combines: bool) -> _Affix:
        strip, (add, _, flags) = fields[0], fields[1].partition("/")
        parts = _CONDITION_PART.findall(fields[2]) if len(fields) > 2 and fields[2] != "." else []
        pattern = "".join(
            f"[{negation}{re.escape(letters)}]" if letters else "." if letter == "." else re.escape(letter)
            for negation, letters, letter in parts
        )
        strip, add = ("" if text == "0" else text for text in (strip, add))
        return _Affix(strip, add, re.compile(pattern), len(parts), combines, self.parse_flags(flags))

    def parse_flags(self, text: str) -> _Flags:
        """The flags in `text`: a character each, or as the options FLAG and AF say."""
        if text not in self._parsed_flags:
            is_alias = text.isdecimal() and len(text) < 9 and 0 < int(text) < len(self._aliases)
            flags, style = self._aliases[int(text)] if is_alias else text, self._options.get("FLAG")
            pattern = {"long": "..", "num": "[^,]+"}.get(style or "", ".")
            self._parsed_flags[text] = frozenset(re.findall(pattern, flags))
        return self._parsed_flags[text]

    def is_forbidden(self, flags: _Flags) -> bool:
        """Whether `flags` mark a word that must not be accepted."""
        return self._options.get("FORBIDDENWORD") in flags

    def is_word(self, flags: _Flags) -> bool:
        """Whether a form with `flags` can stand alone."""
        return self._is_usable(flags) and self._options.get("NEEDAFFIX", self._options.get("PSEUDOROOT")) not in flags

    def _is_usable(self, flags: _Flags) -> bool:
        return not self.is_forbidden(flags) and self._options.get("ONLYINCOMPOUND") not in flags

    def affixed(self, stem: str, flags: _Flags) -> list[str]:
        """The forms of `stem` with up to two suffixes and a prefix."""
        if not flags or not self._is_usable(flags):
            return []
        forms = self._prefixed(stem, flags, ())
        takes_prefixes = not self._prefixes.keys().isdisjoint(flags)
        for word, suffix in self._suffixed(stem, flags):
            if not suffix.flags and not takes_prefixes:  # the commonest case by far
                forms.append(word)
            elif self._is_usable(suffix.flags):
                forms += self._completed(word, flags, (suffix,))
                for longer, second in self._suffixed(word, suffix.flags):
                    forms += self._completed(longer, flags, (suffix, second)) if self._is_usable(second.flags) else []
        return forms

    def _completed(self, word: str, flags: _Flags, suffixes: tuple[_Affix, ...]) -> list[str]:
        """`word`, which has `suffixes`, if it can stand alone, and its forms with a prefix."""
        stands_alone = self.is_word(suffixes[-1].flags) and not self._needs_circumfix(suffixes)
        return [word] * stands_alone + self._prefixed(word, flags, suffixes)

    def _needs_circumfix(self, affixes: tuple[_Affix, ...]) -> bool:
        """A prefix and a suffix with the CIRCUMFIX flag come together or not at all."""
        return "CIRCUMFIX" in self._options and any(self._options["CIRCUMFIX"] in affix.flags for affix in affixes)

    def _prefixed(self, word: str, flags: _Flags, suffixes: tuple[_Affix, ...]) -> list[str]:
        prefix_flags = self._prefixes.keys() & flags.union(*(suffix.flags for suffix in suffixes))
        if not prefix_flags or not all(suffix.combines for suffix in suffixes):
            return []
        prefixes = [prefix for flag in sorted(prefix_flags) for prefix in self._prefixes[flag]]
        self._produce(sum(len(word) + len(prefix.add) for prefix in prefixes))
        ends_word = bool(suffixes) and self.is_word(suffixes[-1].flags)
        return [
            prefix.add + word[len(prefix.strip) :]
            for prefix in prefixes
            if word.startswith(prefix.strip) and prefix.condition.match(word) and (prefix.combines or not suffixes)
            if self._is_usable(prefix.flags) and (ends_word or self.is_word(prefix.flags))
            if self._needs_circumfix((prefix,)) == self._needs_circumfix(suffixes)
        ]

    def _suffixed(self, word: str, flags: _Flags) -> list[tuple[str, _Affix]]:
        suffixes = []
        for flag in sorted(self._suffixes.keys() & flags):
            ending = word[-self._ending_lengths[flag] :]
            if (flag, ending) not in self._fitting_suffixes:
                self._produce(len(self._suffixes[flag]) // _TRIES_PER_CHARACTER)
                self._fitting_suffixes[flag, ending] = [
                    suffix
                    for suffix in self._suffixes[flag]
                    if ending.endswith(suffix.strip) and (ending != suffix.strip or "FULLSTRIP" in self._options)
                    if suffix.condition.match(ending, max(0, len(ending) - suffix.condition_length))
                ]
            suffixes += self._fitting_suffixes[flag, ending]
        self._produce(sum(len(word) + len(suffix.add) for suffix in suffixes))
        return [(word.removesuffix(suffix.strip) + suffix.add, suffix) for suffix in suffixes]

    def _produce(self, characters: int) -> None:
        self._size += characters
        self._check_size(self._size)
