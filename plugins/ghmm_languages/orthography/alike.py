"""The mistakes of a writer who knows how a word sounds, in any language written in Latin, Cyrillic or Greek letters."""

import unicodedata
from itertools import permutations

from ghmm.toolkit import EditRules, Fallbacks, Rule

_VOWELS = frozenset("aeiouyæøœıаеиоуыэюяієαεηιουω")
_CONSONANTS = "bp dt fv vw bv gk gj ck cq kq cs sz cz ct sß mn lr бп вф гк дт жш зс шщ чщ сц ьъ σς"
_ALIKE = frozenset(pair for group in _CONSONANTS.split() for pair in permutations(group))
_MAX_LETTERS = 300

_FALLBACKS = Fallbacks(substitute=-11.0, insert=-9.5, delete=-6.0, swap=-6.5)
_ACCENT_DROPPED, _ACCENT_CHANGED, _VOWEL_CHANGED, _CONSONANT_CHANGED = -3.0, -5.5, -4.7, -5.0
_VOWEL_DROPPED, _VOWEL_ADDED, _APOSTROPHE_DROPPED = -4.5, -6.0, -3.0
_DOUBLED, _UNDOUBLED = 5.5, 4.0  # what adding and dropping a letter gain beside the same letter


class AlikeLetters(EditRules):
    """One vowel for another, a consonant for a near one, lost accents and apostrophes, and wrong doubling."""

    def __init__(self, alphabet: str = "abcdefghijklmnopqrstuvwxyz") -> None:
        bare = {letter: unicodedata.normalize("NFD", letter)[0] for letter in alphabet[:_MAX_LETTERS]}
        rules = {Rule("'", ""): _APOSTROPHE_DROPPED}
        for letter, base in bare.items():
            rules |= {Rule("", letter, left=letter): _DOUBLED, Rule(letter, "", left=letter): _UNDOUBLED}
            if base in _VOWELS:
                rules |= {Rule(letter, ""): _VOWEL_DROPPED, Rule("", letter): _VOWEL_ADDED}
                rules[Rule("", letter, left=letter)] = 0
        for (letter, base), (other, other_base) in permutations(bare.items(), 2):
            if base == other_base:
                rules[Rule(letter, other)] = _ACCENT_DROPPED if other == base else _ACCENT_CHANGED
            elif other == other_base and {base, other} <= _VOWELS:
                rules[Rule(letter, other)] = _VOWEL_CHANGED
            elif (base, other) in _ALIKE:
                rules[Rule(letter, other)] = _CONSONANT_CHANGED
        super().__init__(**self.pack(rules, _FALLBACKS))
