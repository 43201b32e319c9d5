"""The tables of docs/languages.md: other languages beside Aspell, on real errors and on right text.

    python tests/benchmarks/languages.py DATA [--dictionaries /usr/share/hunspell]

It needs Aspell's de, es, fr and ru dictionaries, and Hunspell's for the rows with a dictionary.
"""

import argparse
import re
import subprocess
from pathlib import Path

import ghmm
from ghmm.evaluation import evaluate_outputs

DICTIONARIES = {"de": "de_DE", "es": "es_ES", "fr": "fr_FR", "ru": "ru_RU"}
WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")
MAX_RIGHT_TEXTS = 4_000


def aspell(code, texts):
    """Each text with Aspell's first suggestion for every word that it rejects. Lower-case text stays so."""
    words = sorted({word for text in texts for word in WORD.findall(text)})
    command = ["aspell", "-a", f"--lang={code}", "--encoding=utf-8"]
    lines = "".join(f"^{word.replace('’', chr(39))}\n" for word in words)
    output = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8", check=True).stdout
    first = dict(re.findall(r"^& (\S+) \d+ \d+: ([^,\n]+)", output, re.MULTILINE))
    outputs = [WORD.sub(lambda word: first.get(word[0], word[0]), text) for text in texts]
    # The Russian answers write ё as е.
    return [out.lower().replace("ё", "е") if text.islower() else out for text, out in zip(texts, outputs, strict=True)]


def row(code, name, correct, sets, right_texts):
    cells = []
    for pairs in sets:
        report = evaluate_outputs(correct([typed for typed, _ in pairs]), pairs) if pairs else None
        cells.append(f"{report.words_fixed:.1%}, {report.words_broken:.2%}" if report else "–")
    changed = evaluate_outputs(correct(right_texts), [(text, text) for text in right_texts]).words_broken
    print(f"| {code} | {name} | {' | '.join(cells)} | {changed:.2%} |", flush=True)


def measure(code, folder, dictionaries):
    def pairs(name):
        lines = (folder / name).read_text(encoding="utf-8").splitlines() if (folder / name).exists() else []
        return [(typed, answers) for typed, *answers in (line.split("\t") for line in lines)]

    def of(corrector):
        return lambda texts: list(corrector.correct_many(texts))

    lines = (folder / "text.txt").read_text(encoding="utf-8").splitlines()
    held_out = lines[3::4]  # the quarter that the recipe leaves alone
    right_texts = held_out[:: -(-len(held_out) // MAX_RIGHT_TEXTS)]
    sets = [pairs("dev.tsv"), pairs("train.tsv") + pairs("dev.tsv")]
    row(code, "Aspell", lambda texts: aspell(code, texts), sets, right_texts)
    row(code, "`load`", of(ghmm.load(code)), sets, right_texts)
    if dictionaries:
        trained = ghmm.train(lines[::2], language=code, dictionary=dictionaries / f"{DICTIONARIES[code]}.dic")
        row(code, "with corpus and dictionary", of(trained), sets, right_texts)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--dictionaries", type=Path, help="the folder of Hunspell's .dic files")
    arguments = parser.parse_args()
    print("| language | speller | dev: fixed, broken | train and dev: fixed, broken | right text changed |")
    print("|---|---|---|---|---|")
    for code in DICTIONARIES:
        measure(code, arguments.data / "languages" / code, arguments.dictionaries)
