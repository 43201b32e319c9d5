"""The ways of writing a word or a code that a catalogue agrees on."""

import re
from collections.abc import Collection, Mapping

from ghmm.toolkit import Lexicon, OwnSpellings, Status

_DIGITS = re.compile(r"\d+")
_MIN_SHARE = 0.8  # of the uses of all the forms with one key; below it the catalogue has no one spelling
_ORDINARY_LOG_PROB = -12.5
_DICTIONARY = "dictionary"  # the attribute that says how basic a dictionary holds a word
_OBSCURE = 0.25  # of its range; the largest dictionaries also list `loreal`


def agreed_forms(spellings: OwnSpellings, base: Lexicon, typos: Collection[str]) -> dict[str, str]:
    """The forms that the catalogue mostly writes. Whether `coop` means `co-op` is left to the weights."""
    for key, written in spellings.rivals.items():
        rivals = {form: count for form, count in written.items() if form not in typos}
        if not rivals:
            del spellings.forms[key]
            continue
        form = max(rivals, key=rivals.__getitem__)
        if not _is_undisputed(form, rivals):
            continue
        if key == form or _DIGITS.search(form) or not _is_word_in_own_right(key, base):
            spellings.add(key, form)
        elif "-" in form:
            spellings.add_when_split(key, form)
    return spellings.forms


def _is_undisputed(form: str, rivals: Mapping[str, float]) -> bool:
    """Codes whose digits are grouped differently are different codes, however rare one of them is."""
    if len(rivals) == 1:
        return True
    same_numbers = all(_DIGITS.findall(rival) == _DIGITS.findall(form) for rival in rivals)
    return same_numbers and rivals[form] >= _MIN_SHARE * sum(rivals.values())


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
