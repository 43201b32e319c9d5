"""Slips of the finger."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import product

from ghmm import GhmmError
from ghmm.toolkit import EditRules, Fallbacks, Rule

LAYOUTS = {
    "qwerty": ("qwertyuiop", "asdfghjkl", "zxcvbnm"),
    "azerty": (" é    è çà", "azertyuiop", "qsdfghjklmù", "wxcvbn"),
    "qwertz": ("          ß", "qwertzuiopü", "asdfghjklöä", "yxcvbnm"),
    "йцукен": ("йцукенгшщзхъ", "фывапролджэ", "ячсмитьбю"),
}

_ROW_SHIFT = 0.4  # key widths by which each row starts to the right of the one above
_MAX_KEYS = 500
_SAME_ROW, _NEXT_ROW = -5.5, -6.5  # log probabilities of hitting a neighbouring key instead
_FALLBACKS = Fallbacks(substitute=-11.0, insert=-11.0, delete=-5.5, swap=-5.5)
_BESIDE_SAME_KEY, _BESIDE_NEIGHBOUR = 5.0, 3.5  # added to the log probability of an insertion


class Keyboard(EditRules):
    """A neighbouring key hit instead or as well, a key missed or repeated, two keys swapped.

    `layout` is one of `LAYOUTS`, or the rows of a keyboard from the top, with spaces for keys that are no letters.
    """

    def __init__(self, layout: str | Sequence[str] = "qwerty") -> None:
        rows = _rows(layout)
        rules = {Rule("", key, left=key): _BESIDE_SAME_KEY for key in "".join(rows) if key != " "}
        for key, neighbour, same_row in _neighbours(rows):
            rules[Rule(key, neighbour)] = _SAME_ROW if same_row else _NEXT_ROW
            rules[Rule("", neighbour, left=key)] = rules[Rule("", neighbour, right=key)] = _BESIDE_NEIGHBOUR
        super().__init__(**self.pack(rules, _FALLBACKS))


def _rows(layout: object) -> Sequence[str]:
    if isinstance(layout, str) and (name := _fold(layout)) in LAYOUTS:
        return LAYOUTS[name]
    if not isinstance(layout, list | tuple) or not all(isinstance(row, str) for row in layout):
        raise GhmmError(f"unknown layout {layout!r:.60}; known: {', '.join(LAYOUTS)}; or give a list of rows")
    rows = [_fold(row) for row in layout]
    keys = "".join(rows)
    if not keys.strip() or len(keys) > _MAX_KEYS or not keys.isprintable():
        raise GhmmError(f"a layout must have 1 to {_MAX_KEYS} keys, each a printable character")
    return rows


def _fold(text: str) -> str:
    """In lower case, with one character for each key."""
    return "".join(key.lower()[0] for key in unicodedata.normalize("NFC", text))


def _neighbours(rows: Sequence[str]) -> Iterator[tuple[str, str, bool]]:
    keys = [(key, y, x + y * _ROW_SHIFT) for y, row in enumerate(rows) for x, key in enumerate(row) if key != " "]
    for (key, y, x), (other, other_y, other_x) in product(keys, keys):
        if key != other and abs(y - other_y) <= 1 and abs(x - other_x) < 1.01:
            yield key, other, y == other_y
