"""The spellers that ghmm is measured beside."""

import re
import subprocess
from importlib.resources import files

WORD = re.compile(r"[A-Za-z]+(?:'[A-Za-z]+)*")


def load_symspell():
    """symspellpy as its documentation sets it up: distance 2, with its bundled words and bigrams."""
    from symspellpy import SymSpell

    speller = SymSpell(max_dictionary_edit_distance=2, prefix_length=7)
    speller.load_dictionary(files("symspellpy") / "frequency_dictionary_en_82_765.txt", 0, 1)
    speller.load_bigram_dictionary(files("symspellpy") / "frequency_bigramdictionary_en_243_342.txt", 0, 2)
    return speller


def symspell_suggestions(speller, words, every=False):
    """Each word's suggestions, best first; a known word is its own first."""
    from symspellpy import Verbosity

    verbosity = Verbosity.ALL if every else Verbosity.TOP
    return {word: [hit.term for hit in speller.lookup(word, verbosity, 2, transfer_casing=True)] for word in words}


def symspell_compound(speller, texts):
    """Each text through `lookup_compound`. It fails on a few, which count as left alone."""

    def correct(text):
        try:
            return speller.lookup_compound(text, 2, ignore_non_words=True, transfer_casing=True)[0].term
        except IndexError:
            return text

    return list(map(correct, texts))


def aspell_suggestions(words):
    """Each word's suggestions, best first; none for a word that Aspell's English (US and UK) accepts."""
    words = list(words)
    lines = "".join(f"^{word}\n" for word in words)
    output = subprocess.run(["aspell", "-a", "--lang=en"], input=lines, capture_output=True, text=True, check=True)
    answers = output.stdout.split("\n", 1)[1].split("\n\n")
    firsts = (answer.strip().split("\n")[0] for answer in answers[: len(words)])
    return {
        word: first.split(": ", 1)[1].split(", ") if first.startswith("&") else []
        for word, first in zip(words, firsts, strict=True)
    }


def word_by_word(suggest, texts):
    """Each text with every word replaced by its first suggestion, and all else kept. Lower-case text stays so."""
    found = suggest(sorted({word for text in texts for word in WORD.findall(text)}))
    outputs = (WORD.sub(lambda word: next(iter(found[word[0]]), word[0]), text) for text in texts)
    return [output.lower() if text.islower() else output for text, output in zip(texts, outputs, strict=True)]
