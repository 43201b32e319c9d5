"""`ghmm letters`: letter-level HMMs, which need no dictionary."""

import json
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

import click

from ghmm.cli.fitting import check_output
from ghmm.cli.options import encoding_option, pair_column_options
from ghmm.errors import GhmmError
from ghmm.io import read_corpus, read_pairs
from ghmm.io.streams.atomic import open_output
from ghmm.io.streams.encodings import error_handler
from ghmm.io.streams.lines import PAUSE, TextFile

if TYPE_CHECKING:
    from ghmm.hmm import LetterModel

_model_option = click.option("--model", "-m", required=True, metavar="FILE", help="From 'ghmm letters train'.")
_posterior_option = click.option(
    "--posterior", is_flag=True, help="Take the likeliest letter at each position, not the likeliest word."
)


def _letter_model() -> "type[LetterModel]":
    from ghmm.hmm import LetterModel  # here, because `ghmm --help` should not wait for numpy

    return LetterModel


def _word_pairs(path: str, **reading: Any) -> list[tuple[str, str]]:
    """Each row's words, paired in order with those of its first answer."""
    from ghmm.hmm.letters import LONGEST_WORD

    rows = read_pairs(path, **reading)
    usable = []
    for typed, answers in rows:
        typed_words, intended_words = normalize("NFC", typed).split(), normalize("NFC", answers[0]).split()
        are_short = all(len(word) <= LONGEST_WORD for word in typed_words + intended_words)
        if are_short and len(typed_words) == len(intended_words):
            usable.append((typed_words, intended_words))
    need = f"the same number of words on each side, of up to {LONGEST_WORD} letters"
    if not usable:
        raise GhmmError(f"{path}: no row has {need}")
    if len(usable) < len(rows):
        warnings.warn(
            f"{path}: left out {len(rows) - len(usable):,} of {len(rows):,} rows without {need}", stacklevel=1
        )
    return [pair for row in usable for pair in zip(*row, strict=True)]


def _words(texts: Iterable[str]) -> Counter[str]:
    import regex

    word = regex.compile(r"\p{L}[\p{L}\p{M}]*")
    counts: Counter[str] = Counter()
    for text in texts:
        counts.update(word.findall(normalize("NFC", text.lower())))
    return counts


@click.group("letters")
def command() -> None:
    """Repair words letter by letter, without a dictionary.

    \b
    Examples:
      ghmm letters train pairs.tsv --order 2 -o letters.json
      ghmm letters decode --model letters.json -i typed.txt
      ghmm letters evaluate test.tsv --model letters.json
    """


@command.command()
@click.argument("file", metavar="PAIRS")
@click.option("--output", "-o", required=True, metavar="FILE", help="Where to write the model, as JSON.")
@click.option("--order", type=click.IntRange(1, 2), default=2, show_default=True, help="Letters of history.")
@click.option("--end/--no-end", default=True, show_default=True, help="Make the end of the word a state.")
@click.option(
    "--slips/--no-slips",
    default=None,
    help="Learn dropped, inserted and swapped letters too.  [default: if a pair differs in length]",
)
@click.option("--smoothing", type=click.FloatRange(0), default=0.01, show_default=True, help="Added to each count.")
@click.option(
    "--corpus",
    multiple=True,
    metavar="PATH",
    help="Count transitions in this rightly spelt text. PAIRS is then typed text alone, and Baum-Welch finds its "
    "errors. May be repeated.",
)
@click.option("--iterations", type=click.IntRange(1), default=5, show_default=True, help="Most rounds of EM.")
@encoding_option
@pair_column_options
def train(
    file: str,
    output: str,
    order: int,
    end: bool,
    slips: bool | None,
    smoothing: float,
    corpus: Sequence[str],
    iterations: int,
    encoding: str | None,
    **columns: Any,
) -> None:
    """Learn a model from pairs of typed and intended words, or from typed text alone.

    \b
    Examples:
      ghmm letters train pairs.tsv --order 2 -o letters.json
      ghmm letters train typed.txt --corpus books/ -o letters.json
    """
    check_output(Path(output), [file, *corpus])
    if corpus:
        if any(columns.values()):
            raise click.UsageError("With --corpus the file is plain typed text, and has no columns.")
        typed = _words(read_corpus(file, encoding=encoding))
        known = _words(read_corpus(corpus, encoding=encoding))
        model = _letter_model().from_words(known, order, end=end, slips=bool(slips), smoothing=smoothing)
        model, _ = model.baum_welch(typed.elements(), iterations, smoothing=smoothing)
    else:
        pairs = _word_pairs(file, encoding=encoding, **columns)
        model = _letter_model().train(pairs, order, end=end, slips=slips, smoothing=smoothing, iterations=iterations)
    model.save(output)
    kind = "with slips" if model.has_slips else "substitutions only"
    click.echo(f"wrote {output}: order {order}, {len(model.alphabet)} letters, {kind}", err=True)


@command.command()
@click.argument("text", required=False)
@_model_option
@click.option("--input", "-i", "source", metavar="FILE", help="Read this file.  [default: standard input]")
@click.option("--output", "-o", metavar="FILE", help="Write this file.  [default: standard output]")
@_posterior_option
@encoding_option
def decode(
    text: str | None, model: str, source: str | None, output: str | None, posterior: bool, encoding: str | None
) -> None:
    """Repair each word of TEXT or of a file. Spacing, line ends and the encoding are kept.

    \b
    Examples:
      ghmm letters decode --model letters.json "thwir acvount"
      ghmm letters decode --model letters.json -i typed.txt -o repaired.txt
    """
    if text is not None and source is not None:
        raise click.UsageError("Give TEXT or --input, not both.")
    letters = _letter_model().load(model)
    file = TextFile(source or "-", encoding)
    lines = file.lines() if text is None else [text + "\n"]
    with open_output(output or "-") as out:
        for number, line in enumerate(lines):
            if number == 0:
                out.write(file.bom)
            if line == PAUSE:
                out.flush()
            out.write(letters.correct(line, posterior=posterior).encode(file.encoding, error_handler(file.encoding)))


@command.command()
@click.argument("pairs")
@_model_option
@_posterior_option
@click.option("--json", "as_json", is_flag=True, help="Print one flat JSON object.")
@encoding_option
@pair_column_options
def evaluate(pairs: str, model: str, posterior: bool, as_json: bool, **reading: Any) -> None:
    """Measure letter and word error, and the errors corrected and introduced.

    \b
    Example:
      ghmm letters evaluate test.tsv --model letters.json
    """
    report = _letter_model().load(model).evaluate(_word_pairs(pairs, **reading), posterior=posterior)
    if as_json:
        click.echo(json.dumps(report))
        return
    click.echo(f"{report['words']:,} words, {report['letters']:,} letters\n{'':17}{'typed':>9}{'decoded':>9}")
    for name, form in {"letter_error": ".2%", "word_error": ".2%", "edit_distance": ","}.items():
        before, after = format(report[f"{name}_before"], form), format(report[name], form)
        click.echo(f"{name.replace('_', ' '):17}{before:>9}{after:>9}")
    for name in ("corrected", "introduced"):
        click.echo(f"{'errors ' + name:26}{report[name]:>9,}")
