"""Prints the table of docs/documents.md. Needs the `bench` extra.

python tests/benchmarks/documents.py DATA [--show]

Each checker rewrites a copy of each folder; commands are timed with their start-up. `--show` lists changes and misses.
"""

import re
import resource
import shutil
import subprocess
import sys
import tempfile
from difflib import SequenceMatcher
from pathlib import Path

import ghmm

FORMATS = {".md": "markdown", ".rst": "rst"}
WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")


def command(name, *arguments):
    program = shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)
    if program is None:
        sys.exit(f"{name} is neither beside this Python nor on the PATH; install the `bench` extra")
    return lambda folder: subprocess.run([program, *arguments, folder], capture_output=True)


def each_page(correct):
    def rewrite(folder):
        corrector = ghmm.load()
        for page in folder.iterdir():
            page.write_bytes(correct(corrector, page.read_bytes().decode(), FORMATS[page.suffix]).encode())

    return rewrite


CHECKERS = {
    "`ghmm check`": command("ghmm", "check", "--write"),
    "`correct_document`, a page at a time": each_page(ghmm.Corrector.correct_document),
    "`correct`, which knows no markup": each_page(lambda corrector, text, _: corrector.correct(text)),
    "codespell": command("codespell", "--write-changes"),
    "typos": command("typos", "--write-changes", "--no-check-filenames"),
}


def cpu_seconds():
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def pages_of(folder):
    return {page.name: page.read_bytes().decode().split("\n") for page in folder.iterdir()}


def rewritten(checker, folder):
    """The lines of each page afterwards, and the CPU seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        for page in folder.iterdir():
            shutil.copyfile(page, Path(scratch) / page.name)
        start = cpu_seconds()
        checker(Path(scratch))
        return pages_of(Path(scratch)), cpu_seconds() - start


def changes(old_line, new_line):
    """The (typed, given) of each run of words that differs."""
    old, new = WORD.findall(old_line), WORD.findall(new_line)
    operations = SequenceMatcher(None, old, new, autojunk=False).get_opcodes() if old != new else []
    return [(" ".join(old[i:j]), " ".join(new[k:m])) for kind, i, j, k, m in operations if kind != "equal"]


def is_mended(old_line, new_line, typed, intended):
    old, new = WORD.findall(old_line), WORD.findall(new_line)
    return new.count(typed) < old.count(typed) and new.count(intended) > old.count(intended)


def main(data, show):
    right, mended = pages_of(data / "right"), pages_of(data / "mended")
    typos = [line.split("\t") for line in (data / "typos.tsv").read_text("utf-8").splitlines()]
    words = sum(len(line.split()) for lines in right.values() for line in lines)
    print(
        f"{len(typos)} typos; {words:,} right words\n\n| | typos fixed | changes in 10,000 right words | CPU seconds |"
    )
    print("|---|---|---|---|")
    for name, checker in CHECKERS.items():
        after, _ = rewritten(checker, data / "mended")
        missed = [
            pair
            for page, line, *pair in typos
            if not is_mended(mended[page][int(line) - 1], after[page][int(line) - 1], *pair)
        ]
        after, seconds = rewritten(checker, data / "right")
        changed = [
            found for page in right for lines in zip(right[page], after[page], strict=True) for found in changes(*lines)
        ]
        print(
            f"| {name} | {1 - len(missed) / len(typos):.0%} | {1e4 * len(changed) / words:.1f} | {seconds:.2f} |",
            flush=True,
        )
        if show and "markup" not in name and name.startswith("`"):
            print("changed:", changed, "\nmissed:", missed)


if __name__ == "__main__":
    main(Path(sys.argv[1]) / "documents", show="--show" in sys.argv)
