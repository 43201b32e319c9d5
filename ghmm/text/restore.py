"""Dresses a correction in the case, apostrophes and spacing of what was typed."""

import unicodedata
from collections.abc import Sequence
from itertools import accumulate, pairwise

from ghmm.text.chunks import fold


def restore(typed: str, words: Sequence[str], *, capitalize: bool = False, curly: bool = False) -> str:
    """`words` as the writer of `typed` would have written them.

    `capitalize` forces a first capital; `curly` is the apostrophe to use where `typed` has none to copy.
    """
    composed = unicodedata.normalize("NFC", typed)
    pieces = composed.split()
    letters = "".join(pieces)
    spelled = "".join(words)
    if fold(letters) == spelled and len(letters) == len(spelled):
        cased = list(letters)
    else:
        apostrophe = "’" if "’" in letters or (curly and "'" not in letters) else "'"
        cased = _copy_case(letters, spelled.replace("'", apostrophe), capitalize)
    if len(pieces) == len(words) == 2 and all(piece[0].isupper() and piece[1:].islower() for piece in pieces):
        # Each word's capital belongs to its place: "Cora Lreef" is not "CoraL reef".
        cased = [letter.title() if i in (0, len(words[0])) else letter.lower() for i, letter in enumerate(cased)]
    gap = composed[len(pieces[0]) : len(composed) - len(pieces[-1])] if len(pieces) == 2 else " "
    cuts = pairwise(accumulate(map(len, words), initial=0))
    restored = gap.join("".join(cased[start:end]) for start, end in cuts)
    return restored if composed == typed else unicodedata.normalize("NFD", restored)


def _copy_case(typed: str, spelled: str, capitalize: bool) -> list[str]:
    if len(typed) > 1 and typed.isupper():
        return [letter.upper() for letter in spelled]
    cased = list(spelled)
    if capitalize or typed[0].isupper():
        cased[0] = spelled[0].title()
    # The first capital belongs to its place ("Hte"); a later one belongs to its letter ("hTe", "McDonlad").
    for place, letter in enumerate(typed[1:], 1):
        if letter.isupper():
            nearby = (near for near in (place, place - 1, place + 1, place - 2, place + 2) if 0 <= near < len(spelled))
            found = next((near for near in nearby if spelled[near] == letter.lower()), None)
            if found is not None:
                cased[found] = letter
    return cased
