"""`ghmm correct`."""

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import tee
from typing import TYPE_CHECKING

import click

from ghmm.cli.options import columns, encoding_option, load_corrector, model_option, words_option, workers_option
from ghmm.io.atomic import open_output
from ghmm.io.input_files import InputFiles
from ghmm.io.lines import TextFile
from ghmm.io.rewrite import encode_line, report, rewrite
from ghmm.limits import MAX_K
from ghmm.results import Suggestion, apply_edits

if TYPE_CHECKING:
    from ghmm.corrector import Corrector

_UNSAFE_IN_JSON_LINES = re.compile("[\x85\u2028\u2029\ud800-\udfff]")


@dataclass(frozen=True)
class _Job:
    """Turns an iterator of texts into an iterator of results."""

    correct: Callable[[Iterator[str]], Iterator[str]]
    suggest: Callable[[Iterator[str]], Iterator[list[Suggestion]]]
    min_confidence: float
    as_json: bool

    def describe(self, texts: Iterator[str]) -> Iterator[str]:
        typed, texts = tee(texts)
        suggested = self.suggest(texts)
        return map(self._json, typed, suggested) if self.as_json else map(_listing, suggested)

    def _json(self, typed: str, suggestions: Sequence[Suggestion]) -> str:
        sure = [edit for edit in suggestions[0].edits if edit.confidence >= self.min_confidence]
        record = {"typed": typed, "corrected": apply_edits(typed, sure), "suggestions": list(map(asdict, suggestions))}
        line = json.dumps(record, ensure_ascii=False)
        return _UNSAFE_IN_JSON_LINES.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def _listing(suggestions: Sequence[Suggestion]) -> str:
    return "".join(f"{suggestion.probability:.4f}\t{suggestion.text}\n" for suggestion in suggestions)


def _methods(
    corrector: "Corrector", workers: int, scheduler: str | None
) -> tuple[Callable[..., Iterator[str]], Callable[..., Iterator[list[Suggestion]]]]:
    """`correct_many` and `suggest_many`, in this process or on a cluster that stays open until the command ends."""
    if scheduler is None:
        return partial(corrector.correct_many, workers=workers), partial(corrector.suggest_many, workers=workers)
    import logging

    from ghmm.cluster import Cluster

    logging.disable()  # Dask would log tracebacks beside our one line
    cluster = click.get_current_context().with_resource(Cluster(scheduler))
    return partial(cluster.correct_many, corrector), partial(cluster.suggest_many, corrector)


@click.command("correct")
@click.argument("text", nargs=-1)
@click.option("--input", "-i", "source", metavar="FILE", help="Correct each line of this file.")
@click.option("--output", "-o", "target", default="-", metavar="FILE", help="Write here; it may be the input.")
@encoding_option
@model_option
@words_option
@click.option("--top", type=click.IntRange(1, MAX_K), metavar="K", help="List the K best readings of each text.")
@click.option("--json", "as_json", is_flag=True, help="Write a JSON object for each text, with edits and confidences.")
@click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    default=0.0,
    metavar="P",
    help="Apply only edits at least this sure. Higher breaks less and fixes less.  [default: 0]",
)
@workers_option
@click.option("--scheduler", metavar="ADDRESS", help="Do the work on the Dask cluster at this address.")
def command(
    text: tuple[str, ...],
    source: str | None,
    target: str,
    encoding: str | None,
    model: str,
    words: tuple[str, ...],
    top: int | None,
    as_json: bool,
    min_confidence: float,
    workers: int,
    scheduler: str | None,
) -> None:
    """Correct TEXT, a file, or standard input.

    A file keeps its encoding, its line ends and every byte that is not part of a correction.

    \b
    Examples:
      ghmm correct "Teh quivk vrown fox"
      ghmm correct "wirelesskeybord" --model en-query --top 3
      ghmm correct -i notes.txt -o notes.txt --words names.txt
      ghmm correct -i searches.csv --column query -o fixed.csv
      tail -f queries.log | ghmm correct --model en-query --json
    """
    column = next(iter(columns()), None)
    if text and (source is not None or column is not None):
        raise click.UsageError("TEXT cannot be given with --input or --column.")
    if math.isnan(min_confidence):  # click's range lets it through
        raise click.UsageError("--min-confidence must be a number from 0 to 1.")
    if top and min_confidence and not as_json:
        raise click.UsageError("--top lists whole readings, so --min-confidence needs --json beside it.")
    if scheduler is not None and workers > 1:
        raise click.UsageError("--workers cannot be given with --scheduler, which uses all of the cluster's workers.")
    file = TextFile("-" if source is None else source, encoding)
    if (top or as_json) and file.is_same(target):
        raise click.UsageError("--top and --json write a report, which must not replace the input.")
    correct, suggest = _methods(
        load_corrector(
            model, words, encoding, files=InputFiles(words, encoding, columns(), None, require_columns=False)
        ),
        workers,
        scheduler,
    )
    job = _Job(partial(correct, min_confidence=min_confidence), partial(suggest, k=top or 1), min_confidence, as_json)
    if text:
        [result] = (job.describe if top or as_json else job.correct)(iter([" ".join(text)]))
        with open_output(target) as output:
            output.write(encode_line(result if as_json or not top else result.removesuffix("\n")))
    elif top or as_json:
        report(file, target, job.describe, column)
    else:
        rewrite(file, target, job.correct, column)
