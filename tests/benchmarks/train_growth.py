"""The time and peak memory of `ghmm train` on 1 and on 10 million words.

The books hold only 1.3 million, so each further copy swaps some words for others and coins new ones: the words and
n-grams keep growing, as in real text.

    python tests/benchmarks/train_growth.py DATA [OPTIONS OF ghmm train]
"""

import os
import random
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path

from ghmm.io import read_corpus

SIZES = (1_000_000, 10_000_000)
SWAPPED, COINED = 0.2, 0.01


def write_corpus(books, size, path):
    chance = random.Random(0)
    texts = [text.split() for text in read_corpus(books)]
    pool = [word for words in texts for word in words if word.isalpha()]

    def varied(word):
        draw = chance.random()
        if draw > SWAPPED:
            return word
        return chance.choice(pool)[:3] + word if draw < COINED else chance.choice(pool)

    with path.open("w", encoding="utf-8") as file:
        for copy in count():
            for words in texts:
                print(*map(varied, words) if copy else words, file=file)
                if (size := size - len(words)) <= 0:
                    return


def main(data, *options):
    with tempfile.TemporaryDirectory() as folder:
        corpus, model = Path(folder, "corpus.txt"), Path(folder, "model.ghmm")
        for size in SIZES:
            # In a process of its own, because a child's peak memory starts at its parent's.
            subprocess.run([sys.executable, __file__, "--write", Path(data, "books/en"), str(size), corpus], check=True)
            process = subprocess.Popen([sys.executable, "-m", "ghmm", "train", corpus, "-o", model, *options])
            _, status, usage = os.wait4(process.pid, 0)
            assert status == 0
            seconds, peak = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3
            print(
                f"{size:,} words: {seconds:.0f} s of CPU, peak {peak:.0f} MB, file {model.stat().st_size / 1e6:.0f} MB"
            )


if __name__ == "__main__":
    if sys.argv[1] == "--write":
        write_corpus(sys.argv[2], int(sys.argv[3]), Path(sys.argv[4]))
    else:
        main(*sys.argv[1:])
