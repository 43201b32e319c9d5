"""Prints the tables of docs/performance.md. Needs the `bench` extra, and a machine that is otherwise idle.

    python tests/benchmarks/speed.py DATA [peer] [workers] [stages] [growth]

Every figure comes from a process of its own that sees each text once, and is the median of several such runs, in which
ghmm and its peer take turns.
"""

import json
import re
import subprocess
import sys
import time
from collections import Counter, deque
from itertools import cycle, islice
from pathlib import Path
from statistics import median, quantiles

import peers

RUNS = 5
PEERS = ("symspellpy", "symspellpy by word")
QUERIES, SENTENCES, LOG = "queries/dev.tsv", "sentences/learners-dev.tsv", "queries/log.txt"


def texts_of(path):
    return [line.split("\t")[0] for line in Path(path).read_text(encoding="utf-8").rstrip("\n").split("\n")]


def load(system):
    """The functions that correct one text and many."""
    if system == "symspellpy":
        speller = peers.load_symspell()
        return (one := lambda text: speller.lookup_compound(text, 2)), lambda texts, workers: map(one, texts)
    if system == "symspellpy by word":
        from symspellpy import Verbosity

        speller = peers.load_symspell()

        def by_word(text):
            return peers.WORD.sub(lambda word: speller.lookup(word[0].lower(), Verbosity.TOP, 2, True)[0].term, text)

        return by_word, lambda texts, workers: map(by_word, texts)
    import ghmm

    corrector = ghmm.load(system)
    return corrector.correct, corrector.correct_many


def timed(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def job_many(system, path, workers="1", times="0"):
    texts = texts_of(path)
    count = int(times) or len(texts)
    seconds = timed(deque, load(system)[1](islice(cycle(texts), count), int(workers)), 0)
    return {"seconds": seconds, "mean": seconds / count}


def job_each(system, path):
    correct = load(system)[0]
    seconds = [timed(correct, text) for text in texts_of(path)]
    percentiles = quantiles(seconds, n=100)
    return {"mean": sum(seconds) / len(seconds), "p50": percentiles[49], "p99": percentiles[98]}


def job_first(system):
    load(system)[0]("teh quivk vrown fox")
    print("answered", flush=True)
    return {}


def job_line(system, path, length):
    words = re.findall("[a-z]+", " ".join(texts_of(path)))
    return {"seconds": timed(load(system)[0], " ".join(islice(cycle(words), int(length)))[: int(length)])}


def job_stages(system, path):
    import ghmm
    from ghmm.corrector import engine_of
    from ghmm.engine.batching import batches

    engine, seconds = engine_of(ghmm.load(system)), Counter()

    def stage(name, function, *arguments):
        start = time.perf_counter()
        result = function(*arguments)
        seconds[name] += time.perf_counter() - start
        return result

    for texts in batches(texts_of(path)):
        changes = stage("candidates", engine.propose, stage("tokens", engine.tokenize, texts))
        scores = stage("emission features", engine.score, changes)
        chosen = stage("pruning", engine.likely, changes, *scores)
        lattices = stage("edges and transition features", engine.connect, changes, *scores, chosen)
        best = stage("decoding and edits", lattices.best_changes)
        stage("guarantees", engine.guard.forbidden, lattices.edges.states, best)
        stage("decoding and edits", lattices.edits_by_text, best)
    return {name: spent / seconds.total() for name, spent in seconds.items()}


def run_job(name, *arguments):
    result = globals()[f"job_{name}"](*arguments)
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())  # getrusage would count the parent's
    print(json.dumps(result if name == "stages" else result | {"megabytes": int(peak[1]) * 1024 / 1e6}))


def in_fresh_process(*job):
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, __file__, "--job", *map(str, job)], stdout=subprocess.PIPE, text=True
    ) as child:
        line = child.stdout.readline()
        if line == "answered\n":
            return {"seconds": time.perf_counter() - start, **json.loads(child.stdout.readline())}
        return json.loads(line)


def measure(*jobs, runs=RUNS):
    """The medians of each job's results."""
    rounds = [[in_fresh_process(*job) for job in jobs] for _ in range(runs)]
    return [{key: median(run[key] for run in results) for key in results[0]} for results in zip(*rounds, strict=True)]


def beside_peer(data):
    def row(name, key, show, ours, *others):
        cells = (f"{show(other[key])} | {other[key] / ours[key]:.3g}×" for other in others)
        print(f"| {name} | {show(ours[key])} | {' | '.join(cells)} |")

    def microseconds(seconds):
        return f"{seconds * 1e6:,.0f} µs"

    print("\n| work | ghmm | `lookup_compound` | ratio | `lookup`, by word | ratio |\n|---|---|---|---|---|---|")
    jobs = [("many", "en-query"), ("each", "en-query"), *(("each", peer) for peer in PEERS)]
    many, each, *theirs = measure(*((*job, data / QUERIES) for job in jobs))
    row("a query, `correct_many`", "mean", microseconds, many, *theirs)
    row("a query, `correct`", "mean", microseconds, each, *theirs)
    for key in ("p50", "p99"):
        row(f"a query, `correct`, {key}", key, microseconds, each, *theirs)
    prose = measure(*(("many", system, data / SENTENCES) for system in ("en", *PEERS)))
    row("a sentence, `correct_many`", "mean", microseconds, *prose)
    ours, theirs = measure(("first", "en"), ("first", PEERS[0]))
    row("process start to first answer", "seconds", "{:.3g} s".format, ours, theirs, theirs)
    row("its peak memory", "megabytes", "{:.3g} MB".format, ours, theirs, theirs)


def workers(data):
    one, two = measure(("many", "en-query", data / LOG, 1), ("many", "en-query", data / LOG, 2))
    print("\n| workers | queries a second | ratio |\n|---|---|---|")
    for count, result in ((1, one), (2, two)):
        print(f"| {count} | {1 / result['mean']:,.0f} | {one['seconds'] / result['seconds']:.2f}× |")


def stages(data):
    queries, sentences = measure(("stages", "en-query", data / QUERIES), ("stages", "en", data / SENTENCES))
    print("\n| stage | queries | sentences |\n|---|---|---|")
    for name in queries:
        print(f"| {name} | {queries[name]:.0%} | {sentences[name]:.0%} |")


def growth(data):
    jobs = {f"{count:,} queries, streamed": ("many", "en-query", data / LOG, 1, count) for count in (50_000, 500_000)}
    jobs |= {
        f"one line of {size:,} characters": ("line", "en", data / SENTENCES, size) for size in (100_000, 1_000_000)
    }
    print("\n| input | time | peak memory |\n|---|---|---|")
    for name, result in zip(jobs, measure(*jobs.values(), runs=1), strict=True):
        print(f"| {name} | {result['seconds']:.2f} s | {result['megabytes']:.0f} MB |")


def main(data, *parts):
    tables = {"peer": beside_peer, "workers": workers, "stages": stages, "growth": growth}
    for part in parts or tables:
        tables[part](Path(data))


if __name__ == "__main__":
    run_job(*sys.argv[2:]) if sys.argv[1] == "--job" else main(*sys.argv[1:])
