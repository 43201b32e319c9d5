"""The ways of writing a word or a code that a catalogue agrees on."""

import operator
import re
import string
from collections import defaultdict
from collections.abc import Collection, Mapping

from ghmm.toolkit import Lexicon, OwnSpellings, Status

_DIGITS = re.compile(r"\d+")
_MIN_SHARE = 0.8  # of the uses of all the forms with one key; below it the catalogue has no one spelling
_MAX_WORDS = 4  # that a form can replace
_ORDINARY_LOG_PROB = -12.5
_DICTIONARY = "dictionary"  # the attribute that says how basic a dictionary holds a word
_OBSCURE = 0.25  # of its range; the largest dictionaries also list `loreal`


def agreed_forms(
    spellings: OwnSpellings, texts: Mapping[str, float], base: Lexicon, typos: Collection[str]
) -> dict[str, str]:
    """The forms that `texts`, which are in lower case, mostly write. Any other spelling is left to the weights.

    So is whether `coop` means `co-op`.
    """
    spaced = _uses_with_spaces(texts, spellings.rivals.keys())
    for key, written in spellings.rivals.items():
        rivals = {form: count for form, count in written.items() if form not in typos}
        if not rivals:
            del spellings.forms[key]
            continue
        form = max(rivals, key=rivals.__getitem__)
        if not _is_undisputed(form, rivals, spaced[key]):
            continue
        if key == form or _DIGITS.search(form) or not _is_word_in_own_right(key, base):
            spellings.add(key, form)
        elif "-" in form:
            spellings.add_when_split(key, form)
    return spellings.forms


def _uses_with_spaces(texts: Mapping[str, float], keys: Collection[str]) -> dict[str, float]:
    """How often each key is written as several words: `24in` as `24 in`."""
    uses: dict[str, float] = defaultdict(float)
    for text, count in texts.items():
        runs = words = text.replace("-", "").split()
        for length in range(1, _MAX_WORDS):
            runs = list(map(operator.add, runs, words[length:]))
            for run in runs:
                if (key := run.strip(string.punctuation)) in keys:
                    uses[key] += count
    return uses


def _is_undisputed(form: str, rivals: Mapping[str, float], uses_with_spaces: float) -> bool:
    """Codes whose digits are grouped differently are different codes, however rare one of them is."""
    if len(rivals) > 1 and any(_DIGITS.findall(rival) != _DIGITS.findall(form) for rival in rivals):
        return False
    return rivals[form] >= _MIN_SHARE * (sum(rivals.values()) + uses_with_spaces)


def _is_word_in_own_right(word: str, lexicon: Lexicon) -> bool:
    """Whether `word` is common or in a dictionary. The web also knows `tshirt`, as a way to type `t-shirt`."""
    (found,) = lexicon.ids([word])
    if found < 0 or not lexicon.status[found] & Status.KNOWN:
        return False
    if lexicon.log_probs[found] > _ORDINARY_LOG_PROB:
        return True
    if _DICTIONARY not in lexicon.attribute_names:
        return False
    levels = lexicon.attributes[:, lexicon.attribute_names.index(_DICTIONARY)]
    return bool(levels[found] > _OBSCURE * levels.max())
