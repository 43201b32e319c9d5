"""Accuracy and CPU time on labelled sentences, with and without the rescorer.

Usage: OPENBLAS_NUM_THREADS=1 python benchmark.py MODEL.gguf PAIRS.tsv [SETTING=NUMBER]...
"""

import json
import sys
import time

import ghmm
from ghmm.evaluation import evaluate_outputs
from ghmm.io import read_pairs

_SINGLE_CALLS = 100


def main(model: str, path: str, *options: str) -> None:
    """Prints a row for each corrector."""
    pairs = list(read_pairs(path))
    texts = [typed for typed, _ in pairs]
    settings = {name: json.loads(value) for name, value in (option.split("=") for option in options)}
    plain = ghmm.load()
    print("corrector  words fixed  words broken  s/sentence in a batch  s/sentence alone")
    for name, corrector in (("en", plain), ("+ neural", plain.with_rescorer("neural", model=model, **settings))):
        start = time.process_time()
        outputs = list(corrector.correct_many(texts))
        middle = time.process_time()
        singles = [corrector.correct(text) for text in texts[:_SINGLE_CALLS]]
        batched, alone = (middle - start) / len(texts), (time.process_time() - middle) / len(singles)
        report = evaluate_outputs(outputs, pairs)
        print(f"{name:<9}{report.words_fixed or 0:13.1%}{report.words_broken:14.2%}{batched:23.4f}{alone:18.4f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
