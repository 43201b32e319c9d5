"""Guesses the keyboard on which an unrecognised language is typed."""

from collections import defaultdict
from collections.abc import Mapping

# A layout, letters that point to it, and the share of all letters that they must reach. The first match wins.
_TELLTALE_LETTERS = (
    ("йцукен", "оеаинт", 0.2),
    ("qwerty", "åãõñòìğış", 0.002),  # Nordic, Iberian, Italian and Turkish share letters with the next two
    ("qwertz", "üßőěřľčš", 0.003),
    ("azerty", "èêàçù", 0.003),
)


def guess_layout(word_frequencies: Mapping[str, float]) -> str:
    """The layout that the letters of these words point to, or else "qwerty"."""
    frequencies: dict[str, float] = defaultdict(float)
    for word, frequency in word_frequencies.items():
        for letter in word:
            frequencies[letter] += frequency
    total = sum(frequencies.values())
    for layout, letters, min_share in _TELLTALE_LETTERS:
        if sum(frequencies[letter] for letter in letters) > min_share * total:
            return layout
    return "qwerty"
