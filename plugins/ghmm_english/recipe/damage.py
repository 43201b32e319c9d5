"""Plants the damage that scanners, PDFs and the digit row do, and codes that must stay."""

import random
import re
from collections.abc import Callable

from ghmm import Corrector
from ghmm.toolkit import Noise

_PLAIN_WORD = re.compile("[A-Za-z][a-z]*")
_DIGIT_LOOKALIKES = {"o": "0", "O": "0", "l": "1", "i": "1", "I": "1", "e": "3", "s": "5", "S": "5", "B": "8"}
_LETTER_LOOKALIKES = {"l": "I", "I": "l"}
_DIGIT_KEYS = dict(zip("qwertyuiop", ("12", "23", "34", "45", "56", "67", "78", "89", "90", "0"), strict=True))
_LIGATURES = ("ffi|ffl|ff|fi|fl", "fi|fl")
_LETTERS = "abcdefghijklmnopqrstuvwxyz"


class Damage:
    """Each method changes one word of a text, or gives the text back if no word suits it."""

    def __init__(self, corrector: Corrector, seed: int) -> None:
        self._noise = Noise(corrector, seed)
        self._random = random.Random(seed)

    def lookalike_digit(self, text: str) -> str:
        """As in "harb0ur", "we11"."""
        return self._change_word(text, lambda word: self._replace(word, _DIGIT_LOOKALIKES), shortest=2)

    def lookalike_letter(self, text: str) -> str:
        """As in "siIver", "lf"."""
        return self._change_word(text, lambda word: self._replace(word, _LETTER_LOOKALIKES), shortest=1)

    def digit_key(self, text: str) -> str:
        """A key of the digit row is hit inside a word, instead of the key below it or with it: "cam3ra", "came4ra"."""

        def change(word: str) -> str:
            place = self._random.randrange(1, len(word) - 1)
            digit = self._random.choice(_DIGIT_KEYS.get(word[place], [word[place]]))
            extra = word[place] if digit.isdigit() and self._random.random() < 0.3 else ""
            return word[:place] + extra + digit + word[place + 1 :]

        return self._change_word(text, change, shortest=5)

    def stray_mark(self, text: str) -> str:
        """As in "har~our", "har|bour"."""

        def change(word: str) -> str:
            place = self._random.randrange(1, len(word) - 1)
            return word[:place] + self._random.choice("~~|^") + word[place + self._random.randrange(2) :]

        return self._change_word(text, change, shortest=4)

    def lost_ligature(self, text: str) -> str:
        """As in "oce", "pro t"."""
        ligatures, left = self._random.choice(_LIGATURES), self._random.choice(["", " "])
        return self._change_word(text, lambda word: re.sub(ligatures, left, word).strip(), shortest=4)

    def spaced_hyphen(self, text: str) -> str:
        """As in "har- bour"."""

        def change(word: str) -> str:
            place = self._random.randrange(2, len(word) - 2)
            return f"{word[:place]}- {word[place:]}"

        return self._change_word(text, change, shortest=6)

    def with_code(self, text: str) -> str:
        """Right text: a code such as "k7v", "xr4d", "2pack" or "lamp5" stands in the place of a word."""
        pick = self._random

        def letters(fewest: int, most: int) -> str:
            return "".join(pick.choices(_LETTERS, k=pick.randint(fewest, most)))

        def change(word: str) -> str:
            digit = str(pick.randint(2, 9))
            code = letters(1, 3) + digit + letters(1, 2)
            return pick.choice(
                [code, code, code.upper(), letters(3, 4) + digit, word + str(pick.randint(1, 9)), digit + word]
            )

        return self._change_word(text, change, shortest=4)

    def _replace(self, word: str, lookalikes: dict[str, str]) -> str:
        # At the end of a word, a 3 or a 5 is a number.
        letters = [letter for letter in word if letter in lookalikes and (letter in "oOlI" or letter != word[-1])]
        if not letters:
            return word
        letter = self._random.choice(letters)
        return word.replace(letter, lookalikes[letter], self._random.choice([1, 2]))

    def _change_word(self, text: str, change: Callable[[str], str], *, shortest: int) -> str:
        def if_plain(word: str) -> str:
            return change(word) if len(word) >= shortest and _PLAIN_WORD.fullmatch(word) else word

        return self._noise.rewrite_one(text, if_plain, keep_case=False)
