"""Reads a Hunspell dictionary: the stems of a .dic file, a line `stem/FLAGS` each, and the .aff file beside it."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from ghmm.errors import GhmmError
from ghmm.io.streams.encodings import checked_encoding
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables.cells import excerpt
from ghmm.io.word_lists.hunspell_affixes import AffixRules, Flags
from ghmm.io.word_lists.hunspell_dictionary import HunspellDictionary

_ENTRY = re.compile(r"((?:[^/\t\\]++|\\/?)++)(?:/(\S*))?")
_MORPHOLOGY = re.compile(r" [a-z]{2}:.*")
_DECLARED_ENCODING = re.compile(rb"(?:^|[\r\n]|\xef\xbb\xbf)SET[ \t]+(?:microsoft-)?([!-~]+)")
_ENCODING_ALIASES = {"tis620-2533": "tis-620"}
_MAX_HOMONYMS = 1_000  # Debian's Arabic dictionary has over 64
_SMALLEST_LANGUAGE = 2**16  # bytes; smaller files hold no whole language, so their forms must all be listed
_MAX_LISTED_FORMS = 1_000_000  # `with_words` takes about a kilobyte for each


class DictionaryForm(str):
    """The first form of a dictionary that has too many to list. It brings the whole `dictionary` to `with_words`."""

    dictionary: HunspellDictionary


def is_hunspell(file: TextFile) -> bool:
    """Whether `file` is a Hunspell dictionary, as opposed to the plain word list that other programs call .dic."""
    if file.suffix == ".dic" and _affix_path(file).is_file():
        return True
    has_size = re.match(rb"(?:\xef\xbb\xbf)?\d+[ \t]*[\r\n]", file.content.head)
    flagged = len(re.findall(rb"(?m)^[^\s/]+/[^\s/]+\r?$", file.content.head))
    if file.suffix == ".dic":
        return bool(has_size) or 4 * flagged > file.content.head.count(b"\n")
    return bool(has_size) and 4 * flagged > file.content.head.count(b"\n")


def read_hunspell(path: PathLike, *, encoding: str | None = None, apostrophes: bool = True) -> HunspellDictionary:
    """The dictionary of a .dic file.

    The encoding is the one that the .aff declares, or else `encoding`, or else detected. Without `apostrophes`,
    affixes that hold one, such as the French "l'", are left out where its forms are listed.
    """
    return _read(TextFile(path, encoding), apostrophes=apostrophes)


def hunspell_forms(file: TextFile) -> list[str]:
    """The distinct forms of a .dic file whose lines have not been read yet. Too many cause a warning or an error."""
    dictionary = _read(file, apostrophes=True)
    forms, are_all = dictionary.listed_forms(_MAX_LISTED_FORMS)
    if are_all or not forms:
        return forms
    if dictionary.size < _SMALLEST_LANGUAGE:
        raise GhmmError(
            f"the affix rules of {file.name} make too many forms for a dictionary of {dictionary.size:,} bytes"
        )
    file.warn(
        1,
        f"its rules make too many forms to list, so {len(forms):,} of the plainest are listed; "
        "only the model of a language other than English looks up the rest",
    )
    first = DictionaryForm(forms[0])
    first.dictionary = dictionary
    return [first, *forms[1:]]


def _read(file: TextFile, *, apostrophes: bool) -> HunspellDictionary:
    affix_path, size = _affix_path(file), file.content.packed_size
    if affix_path.is_file():
        affix_file = TextFile(affix_path, file.given_encoding, is_quiet=True)
        if declared := _DECLARED_ENCODING.search(affix_file.content.head):
            name = declared[1].decode().lower()
            affix_file.use_encoding(checked_encoding(_ENCODING_ALIASES.get(name, name)))
            file.use_encoding(affix_file.encoding)
        rules = AffixRules(filter(None, affix_file.lines()), affix_file.error)
        stems = _stems(file, rules)
        size += affix_path.stat().st_size
        if fault := _fault_of(rules, stems):
            file.warn(1, f"forms of its words are missing, because {affix_path.name} {fault}")
    else:
        file.warn(1, f"found no {affix_path.name} beside it, so only the stems are read, without their other forms")
        rules = AffixRules([])
        stems = _stems(file, rules)
    return HunspellDictionary(rules, stems, name=file.name, size=size, apostrophes=apostrophes)


def _fault_of(rules: AffixRules, stems: Mapping[str, tuple[Flags, ...]]) -> str:
    """Why the rules cannot be all that these stems need, or "". Sound dictionaries leave a few flags undefined."""
    if incomplete := rules.incomplete():
        return f"is cut short or damaged: {excerpt(incomplete[0])} has fewer rules than its heading says"
    defined = rules.defined_flags()
    flag_sets = Counter(flags for homonyms in stems.values() for flags in homonyms if flags)
    undefined = sum(count for flags, count in flag_sets.items() if defined.isdisjoint(flags))
    if 2 * undefined <= flag_sets.total():
        return ""
    if rules.prefixes or rules.suffixes:
        return "does not define the flags of most stems: it is cut short, or belongs to another dictionary"
    return "holds no affix rules, though the stems have flags"


def _affix_path(file: TextFile) -> Path:
    path = Path(file.name)
    lower, upper = (
        path.with_name(re.sub(r"(?i)(\.dic(\.\w+)?)?$", end, path.name, count=1)) for end in (".aff", ".AFF")
    )
    return upper if upper.is_file() else lower


def _stems(file: TextFile, rules: AffixRules) -> dict[str, tuple[Flags, ...]]:
    stems: dict[str, tuple[Flags, ...]] = {}
    for number, line in enumerate(filter(None, file.lines()), 1):
        is_size = number == 1 and re.match(r"\d+(\s|$)", line)
        entry = _ENTRY.match(line.rstrip())
        if is_size or not entry or line.startswith(("#", " ")):
            continue
        stem, flag_text = entry.groups("")
        if ":" in stem:
            stem = _MORPHOLOGY.sub("", stem)
        stem = rules.without_ignored(stem.replace("\\/", "/").strip())
        flags, homonyms = rules.parse_flags(flag_text), stems.get(stem, ())
        if len(homonyms) < _MAX_HOMONYMS:
            stems[stem] = (*homonyms, flags)
        elif flags not in homonyms:
            raise file.error(number, f"a stem may have {_MAX_HOMONYMS:,} sets of flags at most")
    return stems
