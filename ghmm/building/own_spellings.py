"""Makes the user's way of writing a word the answer to its other ways: `tshirt` → `t-shirt`, `cafe` → `café`."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping

import regex

from ghmm.components.registry import Registry
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.spellings import ACROSS_SPACES, WHEN_SPLIT, without_separators
from ghmm.text.rules import TextRules

_WRITTEN_FORM = regex.compile(r"[\p{L}\p{N}][\p{L}\p{M}\p{N}]*+(?:[-'’][\p{L}\p{N}][\p{L}\p{M}\p{N}]*+)*+")
_LETTERS, _DIGITS = regex.compile(r"\p{L}+"), regex.compile(r"\d+")
_LATIN_ACCENTS = regex.compile(r"(?<=[a-z])\p{M}+")

_MIN_CODE_LENGTH = 4
_MIN_WORD_LENGTH = 3  # fewer letters in a code are no word, though the lexicon knows them
_EVERYDAY_LOG_PROB = -10.0  # a word this common means itself: "well" is not "we'll"
_ORDINARY_LOG_PROB = -12.5  # a word this common makes "size-10" a phrase, not a code


class OwnSpellings:
    """Collects which written form answers each key. A key is a form without separators, and perhaps without accents.

    Args:
        texts: The user's texts, with their counts.
        base: The lexicon before they were added, which says what is an ordinary word.
        plugins: Any transcriptions of theirs are used beside the installed ones.

    Attributes:
        written: How often each word or code is written, in lower case, with its hyphens and apostrophes.
        rivals: For each key, the written forms that have it, with their counts.
        forms: The result so far. At first every key has "", which says that it is to stay as typed.
    """

    def __init__(
        self, texts: Mapping[str, float], rules: TextRules, base: Lexicon, plugins: Iterable[object] = ()
    ) -> None:
        entries = [entry for entry in Registry(plugins).entries if entry.kind == "transcription"]
        self._transcriptions = [(entry, entry.create({})) for entry in entries]
        self._base = base
        as_written: dict[str, float] = defaultdict(float)
        for text, count in texts.items():
            for form in _WRITTEN_FORM.findall(text):
                as_written[form] += count
        self.written: dict[str, float] = defaultdict(float)
        for form, count in as_written.items():
            self.written[rules.fold(form)] += count
        self.rivals: dict[str, dict[str, float]] = defaultdict(dict)
        for form, count in self.written.items():
            if len(form) <= MAX_TOKEN_LENGTH and _LETTERS.search(form):
                for key in self.keys_of(form):
                    self.rivals[key][form] = count
        self.forms = dict.fromkeys(self.rivals, "")

    def keys_of(self, form: str) -> list[str]:
        """The ways to type a form in lower case."""
        key = without_separators(form)
        if key.isascii() or _DIGITS.search(key):  # beside a number, another letter makes another code or unit
            return [key]
        transcribed = [entry.call(one.transcribe, key) for entry, one in self._transcriptions] or [key]
        return list(dict.fromkeys([key, *map(_without_accents, transcribed)]))

    def add(self, key: str, form: str, *, across_spaces: bool = False) -> None:
        """Makes `form` the answer to `key`, unless whoever types that may well mean something else.

        A code also replaces its parts with spaces between them. With `across_spaces`, so does any other form.
        """
        if _DIGITS.search(form):
            is_code = _is_code(form, self._base)
            # Outside a code, a hyphen between digits is part of the number: "1-2in" is not "12in".
            if is_code or (form != key and _DIGITS.findall(form) == _DIGITS.findall(key)):
                self.forms[key] = form
                if is_code or across_spaces:
                    self.forms[ACROSS_SPACES + key] = form
        elif not (form == key and key.isalpha()) and not _is_another_word(key, form, self._base):
            self.forms[key] = form
            if across_spaces and "-" in form:
                self.forms[ACROSS_SPACES + key] = form

    def add_when_split(self, key: str, form: str) -> None:
        """Makes `form` the answer to `key` only where the decoder has split that."""
        self.forms[WHEN_SPLIT + key] = form


def _without_accents(word: str) -> str:
    return unicodedata.normalize("NFC", _LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", word)))


def _is_code(form: str, base: Lexicon) -> bool:
    """`wf-1000xm5` and `dcd771`, but not `18-volt` or `size-10`."""
    letters = _LETTERS.findall(form)
    if len(form) < _MIN_CODE_LENGTH or not (form[0].isalpha() or len(letters) > 1):
        return False
    if len(letters) == 1 and len(letters[0]) > 1 and _is_known(letters[0], base, _EVERYDAY_LOG_PROB):
        return False  # "no8" and "in-10" are also typed as two words
    return any(len(run) < _MIN_WORD_LENGTH or not _is_known(run, base, _ORDINARY_LOG_PROB) for run in letters)


def _is_another_word(key: str, form: str, base: Lexicon) -> bool:
    """Whether someone who types `key` may well not mean `form`."""
    if key == form or key not in base:
        return False
    is_possessive_or_contraction = "'" in form and (form in base or base.stem(form) != form)
    return is_possessive_or_contraction or _is_known(key, base, _EVERYDAY_LOG_PROB)


def _is_known(word: str, lexicon: Lexicon, min_log_prob: float) -> bool:
    (found,) = lexicon.ids([word])
    return bool(found >= 0 and lexicon.status[found] & Status.KNOWN and lexicon.log_probs[found] > min_log_prob)
