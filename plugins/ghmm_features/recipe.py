"""Writes the word lists of the feature `other-languages` from wordfreq: `python -m ghmm_features.recipe`."""

import json
import math
from collections import defaultdict
from pathlib import Path

# Those written in Latin letters with spaces. A word in a script that the model lacks is never edited anyway.
_LANGUAGES = "ca cs da de en es fi fil fr hu id it nb nl pl pt ro sh sv tr"
_WORDS = 3000  # of each


def commonest_words(code: str) -> dict[str, str]:
    """A language's commonest words, with spaces between them, by rounded -log P."""
    import wordfreq

    by_rarity = defaultdict(list)
    for word in wordfreq.top_n_list(code, _WORDS):
        if word.isalpha() and len(word) > 1:
            by_rarity[round(-math.log(wordfreq.word_frequency(word, code)))].append(word)
    return {str(rarity): " ".join(words) for rarity, words in by_rarity.items()}


if __name__ == "__main__":
    lists = {code: commonest_words(code) for code in _LANGUAGES.split()}
    target = Path(__file__).parent / "data" / "commonest-words.json"
    target.write_text(json.dumps(lists, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
