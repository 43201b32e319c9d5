"""Makes the user's way of writing a word the answer to its other ways: `tshirt` → `t-shirt`, `kaercher` → `kärcher`."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

import regex

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.spellings import ACROSS_SPACES, WHEN_SPLIT, Spellings, without_separators
from ghmm.text.rules import TextRules

_WRITTEN_FORM = regex.compile(r"[\p{L}\p{N}][\p{L}\p{M}\p{N}]*+(?:[-'’][\p{L}\p{N}][\p{L}\p{M}\p{N}]*+)*+")
_LETTERS, _DIGITS = regex.compile(r"\p{L}+"), regex.compile(r"\d+")
_LATIN_ACCENTS = regex.compile(r"(?<=[a-z])\p{M}+")
# What is typed on a keyboard that lacks the letter: its transcription, or the nearest bare letter.
_TRANSCRIBED = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_BARE = str.maketrans({"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"})

_MIN_SHARE = 0.8  # of the uses of all the forms with one key; below it the user has no one spelling
_MIN_CODE_LENGTH = 4
_MIN_WORD_LENGTH = 3  # fewer letters in a code are no word, though the lexicon knows them
_EVERYDAY_LOG_PROB = -10.0  # a word this common means itself: "well" is not "we'll", nor "schon" "schön"
_ORDINARY_LOG_PROB = -12.5  # a word this common makes "size-10" a phrase, not a code
_DICTIONARY = "dictionary"  # the attribute that says how basic a dictionary holds a word
_OBSCURE = 0.25  # of its range; the largest dictionaries also list `loreal`


def count_written_forms(texts: Iterable[str] | Mapping[str, float]) -> dict[str, float]:
    """How often each word or code is written, with its hyphens and apostrophes. A mapping gives each text's count."""
    if not isinstance(texts, Mapping):
        return dict(Counter(form for text in texts for form in _WRITTEN_FORM.findall(text)))
    counts: dict[str, float] = defaultdict(float)
    for text, count in texts.items():
        for form in _WRITTEN_FORM.findall(text):
            counts[form] += count
    return counts


def spellings_of(counts: Mapping[str, float], rules: TextRules, *, base: Lexicon, listed: bool = False) -> Spellings:
    """The form in `counts` that answers each way of typing one, or "" where that way is to stay as typed.

    Args:
        counts: From `count_written_forms`.
        base: The lexicon before the user's text was added, which says what is an ordinary word.
        listed: The user named these forms one by one, so each also replaces its parts with spaces between them. In
            running text, only codes do, and a form does not replace a word in its own right: whether `coop` means
            `co-op` is left to the weights.
    """
    by_key: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for written, count in counts.items():
        form = rules.fold(written)
        if len(form) <= MAX_TOKEN_LENGTH and _LETTERS.search(form):
            for key in typed_variants(form):
                by_key[key][form] += count
    forms = dict.fromkeys(by_key, "")
    for key, rivals in by_key.items():
        form = max(rivals, key=rivals.__getitem__)
        if (form == key and key.isalpha()) or not _is_undisputed(form, rivals, listed=listed):
            continue
        if _DIGITS.search(form):
            is_code = _is_code(form, base)
            # Outside a code, a hyphen between digits is part of the number: "1-2in" is not "12in".
            if is_code or (form != key and _DIGITS.findall(form) == _DIGITS.findall(key)):
                forms[key] = form
                if is_code or listed:
                    forms[ACROSS_SPACES + key] = form
        elif not listed and key != form and _is_word_in_own_right(key, base):
            if "-" in form:
                forms[WHEN_SPLIT + key] = form
        elif not _is_another_word(key, form, base):
            forms[key] = form
            if listed and "-" in form:
                forms[ACROSS_SPACES + key] = form
    return Spellings.of(forms)


def typed_variants(form: str) -> list[str]:
    """The keys of a form in lower case: without separators, and also without accents in the two usual ways."""
    key = without_separators(form)
    if key.isascii() or _DIGITS.search(key):  # beside a number, another letter makes another code or unit
        return [key]
    return list(dict.fromkeys([key, _without_accents(key), _without_accents(key.translate(_TRANSCRIBED))]))


def _without_accents(word: str) -> str:
    return unicodedata.normalize("NFC", _LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", word.translate(_BARE))))


def _is_undisputed(form: str, rivals: Mapping[str, float], *, listed: bool) -> bool:
    """Codes whose digits are grouped differently are different codes, however rare one of them is."""
    if len(rivals) == 1:
        return True
    same_numbers = all(_DIGITS.findall(rival) == _DIGITS.findall(form) for rival in rivals)
    return not listed and same_numbers and rivals[form] >= _MIN_SHARE * sum(rivals.values())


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


def _is_word_in_own_right(word: str, lexicon: Lexicon) -> bool:
    """Whether `word` is common or in a dictionary. The web also knows `tshirt`, as a way to type `t-shirt`."""
    if _is_known(word, lexicon, _ORDINARY_LOG_PROB):
        return True
    if word not in lexicon or _DICTIONARY not in lexicon.attribute_names:
        return False
    levels = lexicon.attributes[:, lexicon.attribute_names.index(_DICTIONARY)]
    return bool(levels[lexicon.ids([word])[0]] > _OBSCURE * levels.max())


def _is_known(word: str, lexicon: Lexicon, min_log_prob: float) -> bool:
    (found,) = lexicon.ids([word])
    return bool(found >= 0 and lexicon.status[found] & Status.KNOWN and lexicon.log_probs[found] > min_log_prob)
