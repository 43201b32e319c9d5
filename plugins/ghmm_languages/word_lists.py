"""Reads wordfreq's lists, and undoes what its tokenizer did to the words."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib.metadata import version
from importlib.util import find_spec
from itertools import chain, islice, repeat

import regex

from ghmm import GhmmError
from ghmm_languages.orthography.conventions import LANGUAGES, Conventions

_NOT_INSTALLED = "languages other than English need wordfreq: pip install 'ghmm[languages]'"
# Inside a word there may stand an apostrophe, the middle dot of Catalan "l·l", or Persian's zero-width non-joiner.
WORD = regex.compile(r"(?=.{1,40}$)\p{L}[\p{L}\p{M}]*(?:['·\u200c]\p{L}[\p{L}\p{M}]*)*")
_MAX_ENTRIES = 500_000  # a few lists are longer; their tails cost more time than they are worth
_MAX_LETTERS = 40
_BARE_CLITIC_SHARE = 0.01  # of the entry "l" that is the letter itself, and not "l'"
_WORDS_FOR_ALPHABET = 50_000
_MIN_LETTER_SHARE = 1e-5  # rarer letters belong to foreign names

# Case folding wrote ss for ß, which follows a long vowel or a diphthong. Spelling does not show a vowel's length, so
# these are the stems that have it. Each pattern ends in the ss to replace.
_SHARP_S = re.compile(
    r"""(?: heiss | beiss | fleiss | schmeiss | schleiss | meiss | neiss | geiss | steiss | gleiss(?=en)
      | kreiss(?=saal|säl) | (?<!be)(?<!aus)(?<!hin)(?<!nach)(?<!ver)weiss(?!ag) | (?<![kpg])reiss(?!ch)
      | (?:l|g|n|h|sp|spr|st|dr|gr)iess | äuss | preuss | scheuss | strauss
      | (?<![hbmlr])auss(?=er|en(?!d[eu])) | ^auss(?=endurch) | drauss
      | gross(?!ist|o$) | gröss | strass(?=e|b) | sträss | fuss(?!el) | füss | gruss | grüss | süss | späss
      | spass(?!ag) | mäss | bloss(?!om) | blöss | stoss | stöss | soss(?=e)
      | büss | buss(?=geld|tag) | (?:ein|geld)buss | kloss | klöss
      | gefäss | (?:^|be|ge)säss | flöss | fräss | müss(?=ig) | litfass | schoss(?=hu|hü)
      | (?:^|be|da|ge)sass(?=$|en$|t$) | vergass | frass
      | (?<!tho)mass(?![aeiouy]) | (?:[gdhtn]er|gewisser|glied)mass(?=en$) | (?:aus|^an|amtsan|mut)mass
      | mass(?=es$|einh|anz|arb) )""",
    re.VERBOSE,
)
# After a diphthong, ss is ß unless two parts of a compound meet there. Names are written either way.
_AFTER_DIPHTHONG = re.compile(r"(?<=ei|ai|eu|äu|ie)ss(?=$|e[lnrs]?$)")
_BOTH_SPELLINGS = frozenset(("masse", "massen", "busse", "ass", "assen", "floss", "schoss", "russ", "musse"))


def _with_sharp_s(entry: str) -> list[str]:
    if "ss" not in entry:
        return [entry]
    if entry in _BOTH_SPELLINGS:
        return [entry, entry.replace("ss", "ß")]
    word = _SHARP_S.sub(lambda stem: stem[0].removesuffix("ss") + "ß", entry)
    return list(dict.fromkeys((word, _AFTER_DIPHTHONG.sub("ß", word))))


def _with_final_sigma(entry: str) -> list[str]:
    entry = unicodedata.normalize("NFC", entry)
    return [entry[:-1] + "ς" if len(entry) > 1 and entry.endswith("σ") else entry]


_UNFOLD: dict[str, Callable[[str], list[str]]] = {"de": _with_sharp_s, "el": _with_final_sigma}


def wordfreq_version() -> str:
    """The installed version, found without the cost of importing it."""
    try:
        if find_spec("wordfreq"):
            return version("wordfreq")
    except ImportError:
        pass
    raise GhmmError(_NOT_INSTALLED)


def listed_entries(code: str, size: str = "best") -> Iterator[tuple[str, float]]:
    """wordfreq's (entry, frequency), commonest first. `size` is "small" for the lists that end at one in a million."""
    try:
        import wordfreq
    except ImportError as error:
        raise GhmmError(_NOT_INSTALLED) from error
    bands = wordfreq.read_cBpack(wordfreq.available_languages(size)[code])  # each is a centibel rarer than the last
    frequencies = (10 ** (-centibels / 100) for centibels in range(len(bands)))
    return islice(chain.from_iterable(map(zip, bands, map(repeat, frequencies))), _MAX_ENTRIES)


def word_frequencies(code: str, entries: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The frequency of each word as ghmm's tokenizer spells it, commonest first. Numbers and signs are left out."""
    conventions = LANGUAGES[code]
    unfold, clitics = _UNFOLD.get(code), frozenset(conventions.clitics)
    frequencies: dict[str, float] = {}
    for entry, frequency in entries:
        if not entry.isalpha():
            entry = entry.replace("’", "'")
            if not WORD.fullmatch(entry):
                continue
            head, apostrophe, rest = entry.partition("'")
            if head + apostrophe in clitics:  # wordfreq keeps "dell'anno" whole
                frequencies[head + apostrophe] = frequencies.get(head + apostrophe, 0) + frequency
                entry = rest
            if conventions.text_rules.get("apostrophe_endings"):
                entry = entry.partition("'")[0]
        if len(entry) <= _MAX_LETTERS:
            for word in unfold(entry) if unfold else (entry,):
                frequencies[word] = frequencies.get(word, 0) + frequency
    _add_short_clitics(frequencies, conventions)
    _add_optional_spellings(frequencies, conventions)
    return dict(sorted(frequencies.items(), key=lambda item: -item[1]))


def _add_short_clitics(frequencies: dict[str, float], conventions: Conventions) -> None:
    """wordfreq lists an elided word of one or two letters without its apostrophe."""
    for word in conventions.elisions.split():
        if len(word) <= 2 and word in frequencies:
            is_also_a_word = word in conventions.function_words.split()
            share = 0.9 if is_also_a_word else _BARE_CLITIC_SHARE
            frequencies[f"{word}'"] = frequencies[word] * (1 - share)
            frequencies[word] *= share


def _add_optional_spellings(frequencies: dict[str, float], conventions: Conventions) -> None:
    """Russian "еще" is as right as "ещё", and most writers use it, so "ещё" stands for more uses than it shows."""
    for letter, other in conventions.optional_letters.items():
        for word in [word for word in frequencies if letter in word]:
            usual = word.replace(letter, other)
            frequencies[usual] = frequencies.get(usual, 0) + frequencies[word]
            frequencies[word] = min(frequencies[usual], 4 * frequencies[word])


def native_letters(frequencies: Mapping[str, float]) -> frozenset[str]:
    """The letters of the language's main script that are not very rare, and the signs inside its words."""
    shares: Counter[str] = Counter()
    for word, frequency in islice(frequencies.items(), _WORDS_FOR_ALPHABET):
        for letter in word:
            shares[letter] += frequency  # type: ignore[assignment]
    ((commonest, _),) = shares.most_common(1)
    least = _MIN_LETTER_SHARE * shares.total()
    native = (letter for letter, share in shares.items() if share >= least and _script(letter) == _script(commonest))
    return frozenset((*native, "'", *(sign for sign in "·\u200c" if shares[sign] >= least)))


def _script(letter: str) -> str:
    """The first word of its Unicode name, such as LATIN."""
    return unicodedata.name(letter, "").partition(" ")[0]
