"""The word forms of a Hunspell dictionary: the stems of a .dic file under the affix rules of the .aff beside it.

A .dic line is `stem/FLAGS`. An .aff rule `SFX S y ies [^aeiou]y` says that a stem with the flag S, if it ends in a
consonant and "y", also has a form with "y" replaced by "ies". `PFX` rules work on the start. Compounds are not built.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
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
    rules, affix_path = _Rules(apostrophes), _affix_path(file)
    packed_size = file.content.packed_size
    if affix_path.is_file():
        affix_file = TextFile(affix_path, file.given_encoding)
        if declared := _DECLARED_ENCODING.search(affix_file.content.head):
            name = declared[1].decode().lower()
            affix_file.use_encoding(checked_encoding(_ENCODING_ALIASES.get(name, name)))
            file.use_encoding(affix_file.encoding)
        rules.read(affix_file)
        packed_size += affix_file.content.packed_size
    else:
        file.warn(1, f"found no {affix_path.name} beside it, so only the stems are read, without their other forms")

    entries = list(_entries(file, rules))
    forbidden = {stem for stem, flags in entries if rules.forbidden in flags}
    size = 0
    for stems_only in (True, False):
        for stem, flags in entries:
            forms = rules.forms(stem, flags)
            for form in islice(forms, 1) if stems_only else islice(forms, 1, None):
                size += len(form) + 1
                check_expansion(file.name, packed=packed_size, unpacked=size + rules.tries // 4)
                if form and form not in forbidden:
                    yield form
            check_expansion(file.name, packed=packed_size, unpacked=size + rules.tries // 4)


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
    """The affix rules of an .aff file, by flag. `tries` counts the rules tried so far, to bound the work."""

    def __init__(self, apostrophes: bool) -> None:
        self._apostrophes = apostrophes
        self._suffixes_by_ending: dict[tuple[str, str], list[_Affix]] = {}
        self._prefixes: dict[str, list[_Affix]] = defaultdict(list)
        self._suffixes: dict[str, list[_Affix]] = defaultdict(list)
        self._options: dict[str, str] = {}
        self._aliases: list[str] = []  # the first is their number
        self._parsed_flags: dict[str, _Flags] = {}
        self.tries = 0

    @property
    def forbidden(self) -> str | None:
        """The flag of a word that must not be accepted."""
        return self._options.get("FORBIDDENWORD")

    def read(self, file: TextFile) -> None:
        """Add the rules and options of an .aff file."""
        combines: dict[tuple[str, str], bool] = {}
        for number, line in enumerate(filter(None, file.lines(warn_of_stray_bytes=False)), 1):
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

    def forms(self, stem: str, flags: _Flags) -> Iterator[str]:
        """`stem` itself, then with up to two suffixes and a prefix. A form that is no word comes as ""."""
        options = self._options
        needs_affix, circumfix = options.get("NEEDAFFIX", options.get("PSEUDOROOT")), options.get("CIRCUMFIX")
        unusable = {self.forbidden, options.get("ONLYINCOMPOUND")}
        if not unusable.isdisjoint(flags):
            return
        for word, suffixes in self._suffixed(stem, flags, ()):
            inner_flags = [flags, *(suffix.flags for suffix in suffixes)]
            if not all(map(unusable.isdisjoint, inner_flags)):
                yield ""
                continue
            is_complete = needs_affix not in inner_flags[-1]
            in_circumfix = any(circumfix in suffix.flags for suffix in suffixes)
            yield word if is_complete and not in_circumfix else ""
            if all(suffix.combines for suffix in suffixes):
                for prefix in self._prefixes_for(flags.union(*inner_flags)):
                    if (
                        (prefix.combines or not suffixes)
                        and (circumfix in prefix.flags) == in_circumfix
                        and (needs_affix not in prefix.flags or (suffixes and is_complete))
                        and unusable.isdisjoint(prefix.flags)
                        and word.startswith(prefix.strip)
                        and prefix.condition.match(word)
                    ):
                        yield prefix.add + word[len(prefix.strip) :]

    def _suffixed(self, word: str, flags: _Flags, used: tuple[_Affix, ...]) -> Iterator[tuple[str, tuple[_Affix, ...]]]:
        yield word, used
        for suffix in self._suffixes_for(flags, word[-2:]) if flags and len(used) < 2 else ():
            if word.endswith(suffix.strip) and suffix.condition.match(
                word, max(0, len(word) - suffix.condition_length)
            ):
                kept = word[: len(word) - len(suffix.strip)]
                if kept or "FULLSTRIP" in self._options:
                    yield from self._suffixed(kept + suffix.add, suffix.flags, (*used, suffix))

    def _prefixes_for(self, flags: _Flags) -> list[_Affix]:
        found = [prefix for flag in sorted(self._prefixes.keys() & flags) for prefix in self._prefixes[flag]]
        self.tries += len(found)
        return found

    def _suffixes_for(self, flags: _Flags, ending: str) -> list[_Affix]:
        """The suffix rules of `flags` whose `strip` allows a word with these last two letters."""
        found = []
        for flag in sorted(self._suffixes.keys() & flags):
            if (flag, ending) not in self._suffixes_by_ending:
                self.tries += len(rules := self._suffixes[flag])
                self._suffixes_by_ending[flag, ending] = [rule for rule in rules if ending.endswith(rule.strip[-2:])]
            found += self._suffixes_by_ending[flag, ending]
        self.tries += len(found)
        return found
