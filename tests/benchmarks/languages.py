"""The table of docs/languages.md: each language beside Hunspell's first suggestion, with the speed of both.

    python tests/benchmarks/languages.py DATA [CODE ...] [--catalogues FOLDER ...] [--left-out FOLDER]

A language is measured on DATA/languages/CODE/dev.tsv. One that has no such file is measured on its translated messages
in the gettext catalogues, with typos planted in them. It needs Debian's `hunspell`, and its dictionaries.
"""

import argparse
import gettext
import json
import os
import random
import re
import resource
import subprocess
import time
import unicodedata
from dataclasses import replace
from pathlib import Path

import regex

import ghmm
from ghmm.evaluation import evaluate_outputs
from ghmm_languages import CODES
from ghmm_languages.dictionaries import HUNSPELL
from ghmm_languages.loading import weights_name
from ghmm_languages.recipe.sources import DEBIAN_DICTIONARIES, labelled_pairs

WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*(?:['’·\u200c]\p{L}[\p{L}\p{M}]*)*")
LOCALES = {"fil": "tl", "sh": "hr"}
PLANTED_WORDS, TYPO_RATE = 2_500, 0.1


def hunspell(dictionary, texts):
    """Each text with Hunspell's first suggestion for each word that it rejects. It is asked once about a word."""
    words = sorted({word for text in texts for word in WORD.findall(text)})
    output = subprocess.run(
        ["hunspell", "-a", "-i", "utf-8", "-d", str(dictionary.with_suffix(""))],
        input="".join(f"^{word}\n" for word in words),
        capture_output=True,
        encoding="utf-8",
        check=True,
        env=os.environ | {"LC_ALL": "C.UTF-8"},
    ).stdout
    first = dict(re.findall(r"^& (\S+) \d+ \d+: ([^,\n]+)", output, re.MULTILINE))
    outputs = [WORD.sub(lambda word: first.get(word[0], word[0]), text) for text in texts]
    if dictionary.stem == "ru_RU":  # those answers are in lower case, and write ё as е
        return [output.lower().replace("ё", "е") for output in outputs]
    return outputs


def translated_messages(code, folders):
    """Those of three words or more that hold no placeholder, markup or option."""
    messages = set()
    for folder in folders:
        for path in folder.glob(f"**/{LOCALES.get(code, code)}/LC_MESSAGES/*.mo"):
            with path.open("rb") as file:
                catalogue = gettext.GNUTranslations(file)._catalog
            messages |= {text for source, text in catalogue.items() if isinstance(source, str) and text != source}
    prose = (" ".join(text.split()) for text in messages if not re.search(r"[%{<_/=\[]|\s-\w", text))
    return sorted(unicodedata.normalize("NFC", text) for text in prose if len(text.split()) > 2)


def with_typo(word, letters, chance):
    """A letter dropped, doubled, swapped, replaced or stripped of its accent. No model of ghmm's is used."""
    place = chance.randrange(1, len(word) - 1)
    before, letter, after = word[:place], word[place], word[place + 1 :]
    plain = unicodedata.normalize("NFD", letter)[0]
    middles = ["", 2 * letter, chance.choice(letters)]
    if plain != letter:
        middles += [plain] * 3
    return chance.choice([*(before + middle + after for middle in middles), before + after[0] + letter + after[1:]])


def planted_pairs(texts):
    chance = random.Random(0)
    letters = regex.findall(r"[\p{Ll}\p{Lo}\p{M}]", "".join(texts))

    def typed(word):
        is_chosen = len(word[0]) > 3 and chance.random() < TYPO_RATE
        return with_typo(word[0], letters, chance) if is_chosen else word[0]

    pairs, words = [], 0
    for text in chance.sample(texts, len(texts)):
        if words < PLANTED_WORDS:
            pairs.append((WORD.sub(typed, text), [text]))
            words += len(text.split())
    return pairs


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def measured(correct, pairs):
    """The cell of the shares fixed and broken, and the CPU seconds."""
    start = cpu_seconds()
    outputs = list(correct([typed for typed, _ in pairs]))
    seconds = cpu_seconds() - start
    report = evaluate_outputs(outputs, pairs)
    broken = f"{100 * report.words_broken:.2f}" if report.words - report.wrong_words > 100 else "–"
    return f"{100 * report.words_fixed:.1f} / {broken}", seconds


def left_out(corrector, code, folder):
    """The corrector with the weights that were fitted without its language, if `folder` has them."""
    path = folder and folder / f"{weights_name(corrector.model)}-{code}.json"
    if not path or not path.exists():
        return corrector
    return ghmm.Corrector(replace(corrector.model, weights=json.loads(path.read_bytes())["weights"]))


def row(code, arguments):
    dev = arguments.data / "languages" / code / "dev.tsv"
    pairs = labelled_pairs(dev) if dev.exists() else planted_pairs(translated_messages(code, arguments.catalogues))
    if not pairs:
        return [code, "no text"]
    method = f"{'real' if dev.exists() else 'planted'}, {sum(len(answers[0].split()) for _, answers in pairs):,}"
    loaded, seconds = measured(left_out(ghmm.load(code), code, arguments.left_out).correct_many, pairs)
    dictionary = arguments.dictionaries / f"{DEBIAN_DICTIONARIES.get(code)}.dic"
    if not dictionary.exists():
        return [code, method, "–", loaded, "–", "–"]
    peer, peer_seconds = measured(lambda texts: hunspell(dictionary, texts), pairs)
    trained = "–"
    if dev.exists() and code not in HUNSPELL:  # for the others, `load` has such a dictionary
        corrector = ghmm.train(language=code, dictionary=dictionary)
        trained, _ = measured(left_out(corrector, code, arguments.left_out).correct_many, pairs)
    return [code, method, peer, loaded, trained, f"{peer_seconds / seconds:.1f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("codes", nargs="*", default=CODES)
    parser.add_argument("--dictionaries", type=Path, default=Path("/usr/share/hunspell"))
    parser.add_argument("--catalogues", type=Path, nargs="*", default=[], help="folders that hold .mo files")
    parser.add_argument("--left-out", type=Path, help="the folder that the recipe's --left-out wrote")
    arguments = parser.parse_args()
    print("| code | errors, words | Hunspell | `load` | with Hunspell's dictionary | speed |")
    print("|---|---|---|---|---|---|")
    for code in arguments.codes:
        print(f"| {' | '.join(row(code, arguments))} |", flush=True)
