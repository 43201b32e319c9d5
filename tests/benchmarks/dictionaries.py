"""How often ghmm's reading of a dictionary differs from Hunspell's own.

    python tests/benchmarks/dictionaries.py [CODE ...] [--dictionaries /usr/share/hunspell]

The words are drawn from the language's list, in lower case and with a capital, and each also with a letter dropped.
"""

import argparse
import ctypes
import ctypes.util
import random
from itertools import islice
from pathlib import Path

from ghmm.toolkit import read_hunspell
from ghmm_languages import word_lists
from ghmm_languages.recipe.sources import DEBIAN_DICTIONARIES

ENTRIES, SAMPLE = 100_000, 2_000


def hunspell_of(path):
    """Hunspell's verdict on a word. The command would cut some words in two, so its library is asked."""
    library = ctypes.CDLL(ctypes.util.find_library("hunspell-1.7"))
    library.Hunspell_create.restype, library.Hunspell_get_dic_encoding.restype = ctypes.c_void_p, ctypes.c_char_p
    handle = ctypes.c_void_p(library.Hunspell_create(bytes(path.with_suffix(".aff")), bytes(path)))
    encoding = library.Hunspell_get_dic_encoding(handle).decode()
    return lambda word: bool(library.Hunspell_spell(handle, word.encode(encoding, "replace")))


def compare(code, path):
    frequencies = word_lists.word_frequencies(code, islice(word_lists.listed_entries(code), ENTRIES))
    letters, chance = word_lists.native_letters(frequencies), random.Random(0)
    words = chance.sample([word for word in frequencies if len(word) > 1 and letters.issuperset(word)], SAMPLE)
    places = [chance.randrange(len(word)) for word in words]
    words += [word[:place] + word[place + 1 :] for word, place in zip(words, places, strict=True)]
    dictionary, hunspell = read_hunspell(path), hunspell_of(path)
    ours = {word for word in words if word in dictionary or word.capitalize() in dictionary}
    theirs = {word for word in words if hunspell(word) or hunspell(word.capitalize())}
    print(f"| {path.stem} | {len(set(words)):,} | {len(theirs):,} | {len(ours - theirs)} | {len(theirs - ours)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*", default=DEBIAN_DICTIONARIES)
    parser.add_argument("--dictionaries", type=Path, default=Path("/usr/share/hunspell"))
    arguments = parser.parse_args()
    print("| dictionary | words | Hunspell accepts | only ghmm accepts | only Hunspell accepts |")
    print("|---|---|---|---|---|")
    for code in arguments.codes:
        compare(code, arguments.dictionaries / f"{DEBIAN_DICTIONARIES[code]}.dic")
