"""Gives a correction the case, apostrophes, spacing and line breaks of what was typed."""

import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import accumulate, pairwise

from ghmm.text.case import without_accents
from ghmm.text.escapes import unescaped
from ghmm.text.hyphens import HYPHENS, LINE_BREAK
from ghmm.text.rules import NO_RULES, TextRules


def restore(
    typed: str, words: Sequence[str], *, capitalize: bool = False, curly: bool = False, rules: TextRules = NO_RULES
) -> str:
    """`words` as the writer of `typed` would have written them. That is `typed` itself if it spells them rightly.

    `capitalize` forces a first capital. `curly` chooses ’ over ' where `typed` has no apostrophe to copy.
    """
    both = typed + words[0]
    if len(words) == 1 and not capitalize and both.isascii() and both.isalpha() and both.islower():
        return words[0]  # the usual case: no capital, accent or sign to carry over
    if rules.escapes and (view := unescaped(typed)):
        restored = restore(view.text, words, capitalize=capitalize, curly=curly, rules=rules)
        return view.rewritten(0, len(view.text), restored) or typed
    unbroken = typed
    if not typed.isalpha():
        unbroken = LINE_BREAK.sub("", typed)
        for sign in HYPHENS + rules.misread_hyphens:
            unbroken = unbroken.replace(f"{sign} ", " ")
    composed = unicodedata.normalize("NFC", unbroken)
    restored = _restore_composed(composed, words, capitalize, curly, rules)
    if composed != unbroken:
        restored = unicodedata.normalize("NFD", restored)
    return restored if unbroken == typed else _with_line_breaks(typed, restored, rules)


def _restore_composed(typed: str, words: Sequence[str], capitalize: bool, curly: bool, rules: TextRules) -> str:
    pieces = typed.split()
    letters, spelled = "".join(pieces), "".join(words)
    if rules.fold(letters) == spelled and len(letters) == len(spelled):
        cased = list(letters)
    else:
        apostrophe = "’" if "’" in letters or (curly and "'" not in letters) else "'"
        cased = _copy_case(letters, spelled.replace("'", apostrophe), capitalize, rules)
    if len(pieces) == len(words) == 2 and all(piece[0].isupper() and piece[1:].islower() for piece in pieces):
        # Each word's capital belongs to its place: "Cora Lreef" becomes "Coral Reef", not "CoraL reef".
        starts = (0, len(words[0]))
        cased = [rules.title(letter) if place in starts else rules.lower(letter) for place, letter in enumerate(cased)]
    gap = typed[len(pieces[0]) : len(typed) - len(pieces[-1])] if len(pieces) == 2 else " "
    gaps = ["", *("" if word in rules.clitics else gap for word in words[:-1])]
    cuts = pairwise(accumulate(map(len, words), initial=0))
    restored = "".join(before + "".join(cased[start:end]) for before, (start, end) in zip(gaps, cuts, strict=True))
    if rules.case_pairs and typed == " ".join(words).upper():  # a foreign word: "WINDOWS" in Turkish
        return typed
    return _with_optional_accents(typed, restored, rules.optional_accents) if rules.optional_accents else restored


def _copy_case(typed: str, spelled: str, capitalize: bool, rules: TextRules) -> list[str]:
    """Each letter of `spelled`, in the case that `typed` suggests. A capital may be two letters, as "SS" is."""
    is_upper = len(typed) > 1 and typed.isupper()
    if rules.lookalikes and not typed.islower():
        typed, is_upper = _without_misread_case(typed, spelled, rules)
    if is_upper:
        return [rules.upper(letter) for letter in spelled]
    cased = list(spelled)
    if capitalize or typed[0].isupper():
        cased[0] = rules.title(spelled[0])
    # The first capital belongs to its place ("Hte"); a later one belongs to its letter ("hTe", "McDonlad").
    for place, letter in enumerate(typed[1:], 1):
        if letter.isupper():
            nearby = (near for near in (place, place - 1, place + 1, place - 2, place + 2) if 0 <= near < len(spelled))
            found = next((near for near in nearby if spelled[near] == rules.lower(letter)), None)
            if found is not None:
                cased[found] = letter
    return cased


def _without_misread_case(typed: str, spelled: str, rules: TextRules) -> tuple[str, bool]:
    """`typed` with the look-alikes that `spelled` replaces blanked out, and whether the word is in capitals.

    The "I" of "chiIdren" is no capital, and the "l" of "WlLL" is no small letter.
    """
    misread, unchanged = set(), ""
    for operation, start, end, new_start, new_end in _alignment(typed, spelled, rules):
        if operation == "equal":
            unchanged += typed[start:end]
        elif operation == "replace":
            for character in typed[start:end]:
                resembled = rules.fold(rules.lookalikes.get(character, ""))
                if set(resembled) & set(spelled[new_start:new_end]):
                    misread.add(character)
    keeps_first = rules.fold(typed[0]) == spelled[0]
    rest = "".join("_" if one in misread and (place or not keeps_first) else one for place, one in enumerate(typed))
    is_upper = (rest.isupper() and rest[1:].isupper()) or (unchanged.isupper() and len(unchanged) > 2)
    return rest, is_upper


def _alignment(typed: str, corrected: str, rules: TextRules) -> Sequence[tuple[str, int, int, int, int]]:
    """The operations of `difflib` that turn `typed` into `corrected`, whatever their case."""
    if len(typed) == len(corrected):  # letter by letter, where difflib might match a look-alike with its neighbour
        names = (
            "equal" if rules.fold(old) == rules.fold(new) else "replace"
            for old, new in zip(typed, corrected, strict=True)
        )
        return [(name, place, place + 1, place, place + 1) for place, name in enumerate(names)]
    return SequenceMatcher(None, [*map(rules.fold, typed)], [*map(rules.fold, corrected)], autojunk=False).get_opcodes()


def _with_optional_accents(typed: str, restored: str, accents: str) -> str:
    """Capitals stay without those of `accents` that were not typed."""
    decomposed = unicodedata.normalize("NFD", typed)
    omitted = "".join(accent for accent in accents if accent not in decomposed)
    if typed.isupper():
        return without_accents(restored, omitted)
    bare = "".join(without_accents(letter, accents) if letter.isupper() else letter for letter in restored)
    return typed if bare == typed else restored


def _with_line_breaks(typed: str, restored: str, rules: TextRules) -> str:
    """`restored`, broken over lines where `typed` is. A break takes the place of a space, as in "well-known"."""
    line_breaks = list(LINE_BREAK.finditer(typed))
    if not line_breaks or len(restored) < 2:
        return restored
    operations = _alignment(LINE_BREAK.sub("", typed), restored, rules)
    pieces, done, removed = [], 0, 0
    for line_break in line_breaks:
        old_place = line_break.start() - removed
        removed += len(line_break[0])
        _, start, _, new_start, new_end = next(operation for operation in operations if old_place <= operation[2])
        place = min(new_start + old_place - start, new_end)
        place = max(min(place, len(restored) - 1), done, 1)  # inside the text, and not before an earlier break
        pieces += [restored[done:place].rstrip(" "), line_break[0]]
        done = len(restored) - len(restored[place:].lstrip(" "))
    return "".join([*pieces, restored[done:]])
