"""Case folding that holds for every language. `TextRules.fold` adds a language's own letter pairs."""

import unicodedata

from ghmm.limits import MAX_TOKEN_LENGTH

LONGEST_NORMALISED = 4 * MAX_TOKEN_LENGTH  # characters; normalising a long run of accents takes quadratic time


def fold(word: str) -> str:
    """A word as the lexicon spells it: lower case, composed accents, straight apostrophes."""
    if word.isascii() or len(word) > LONGEST_NORMALISED:
        return word.lower()
    return unicodedata.normalize("NFC", word.lower()).replace("’", "'")


def without_accents(text: str, accents: str) -> str:
    """`text` without the combining marks `accents`, in composed form."""
    decomposed = unicodedata.normalize("NFD", text)
    return unicodedata.normalize("NFC", "".join(character for character in decomposed if character not in accents))
