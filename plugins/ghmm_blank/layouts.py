"""Guesses the keyboard on which a language is typed."""

from collections import defaultdict

import numpy as np

from ghmm.toolkit import Lexicon

# A layout, letters that point to it, and the share of all letters that they must reach. The first match wins.
_SIGNS = (
    ("йцукен", "оеаинт", 0.2),
    ("qwerty", "åãõñòìğış", 0.002),  # Nordic, Iberian, Italian and Turkish share letters with the next two
    ("qwertz", "üßőěřľčš", 0.003),
    ("azerty", "èêàçù", 0.003),
)
_WORDS_LOOKED_AT = 5_000


def layout_for(lexicon: Lexicon) -> str:
    """The layout that the letters of the commonest words point to, or else "qwerty"."""
    known = lexicon.known_ids
    commonest = known[np.argsort(-lexicon.log_probs[known], kind="stable")[:_WORDS_LOOKED_AT]]
    uses: dict[str, float] = defaultdict(float)
    for word, probability in zip(lexicon.words(commonest), np.exp(lexicon.log_probs[commonest]).tolist(), strict=True):
        for letter in word:
            uses[letter] += probability
    total = sum(uses.values())
    found = (name for name, letters, share in _SIGNS if sum(uses[letter] for letter in letters) > share * total)
    return next(found, "qwerty")
