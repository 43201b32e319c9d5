"""`ghmm correct`."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import tee

import click

from ghmm.cli import options
from ghmm.corrector import Corrector, engine_of
from ghmm.documents.prose import PLAIN_TEXT, formats_by_ending
from ghmm.io.input_files import InputFiles
from ghmm.io.streams.atomic import open_output
from ghmm.io.streams.byte_stream import TEXT
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.column_names import given_names
from ghmm.io.tables.table import has_column, looks_like_table
from ghmm.io.writing.review import write_review
from ghmm.io.writing.rewrite import encode_line, report, rewrite
from ghmm.io.writing.table_output import output_format
from ghmm.limits import MAX_K
from ghmm.results import Suggestion, apply_edits
from ghmm.text.hyphens import LINE_BREAK

_UNSAFE_IN_JSON_LINES = re.compile("[\x85\u2028\u2029\ud800-\udfff]")
_BREAK_CONTEXT = 100  # characters on either side of a line end, more than `LINE_BREAK` looks at


@dataclass(frozen=True)
class _Job:
    """Turns an iterator of texts into an iterator of corrections or of report lines."""

    corrector: Corrector
    correct_many: Callable[..., Iterator[str]]
    suggest_many: Callable[..., Iterator[list[Suggestion]]]
    top: int
    min_confidence: float
    as_json: bool
    join_hyphens: bool

    def correct(self, texts: Iterator[str]) -> Iterator[str]:
        return self.correct_many(self._joined(texts), min_confidence=self.min_confidence)

    def suggest(self, texts: Iterator[str]) -> Iterator[list[Suggestion]]:
        return self.suggest_many(texts, k=self.top)

    def describe(self, texts: Iterator[str]) -> Iterator[str]:
        typed, texts = tee(self._joined(texts))
        suggested = self.suggest(texts)
        return map(self._json, typed, suggested) if self.as_json else map(_listing, suggested)

    def runs_on(self, line: str, next_line: str) -> bool:
        """Whether a hyphen breaks a word between the two lines. To a model of queries, each line stands alone."""
        is_broken = LINE_BREAK.search(line[-_BREAK_CONTEXT:] + next_line[:_BREAK_CONTEXT]) is not None
        return is_broken and (self.join_hyphens or engine_of(self.corrector).tokenizer.rules.line_end_hyphens)

    def _joined(self, texts: Iterator[str]) -> Iterator[str]:
        return map(self.corrector.join_hyphens, texts) if self.join_hyphens else texts

    def _json(self, typed: str, suggestions: Sequence[Suggestion]) -> str:
        sure = [edit for edit in suggestions[0].edits if edit.confidence >= self.min_confidence]
        record = {"typed": typed, "corrected": apply_edits(typed, sure), "suggestions": list(map(asdict, suggestions))}
        line = json.dumps(record, ensure_ascii=False)
        return _UNSAFE_IN_JSON_LINES.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def _listing(suggestions: Sequence[Suggestion]) -> str:
    return "".join(f"{suggestion.probability:.4f}\t{suggestion.text}\n" for suggestion in suggestions)


def _batch_methods(
    corrector: Corrector, workers: int, scheduler: str | None
) -> tuple[Callable[..., Iterator[str]], Callable[..., Iterator[list[Suggestion]]]]:
    """`correct_many` and `suggest_many`, in this process or on a cluster that stays open until the command ends."""
    if scheduler is None:
        return partial(corrector.correct_many, workers=workers), partial(corrector.suggest_many, workers=workers)
    import logging

    from ghmm.cluster import Cluster

    logging.disable()  # Dask would log tracebacks beside our one line
    cluster = click.get_current_context().with_resource(Cluster(scheduler))
    return partial(cluster.correct_many, corrector), partial(cluster.suggest_many, corrector)


def _input_columns(file: TextFile, word_files: InputFiles, words: Sequence[str]) -> tuple[list[str], str | None]:
    """The `--column`s and the `--count-column` of the input: all but those that only a table of `--words` has."""
    in_words = {name for path in words for name in (*word_files.columns(path), word_files.count_column(path))}

    def is_for_input(column: str) -> bool:
        return column not in in_words or has_column(file, column)

    count_column = options.count_column()
    columns = [column for column in options.columns() if is_for_input(column)]
    if count_column and is_for_input(count_column):
        return columns, count_column
    return columns, None


def _markup_format(corrector: Corrector, file: TextFile) -> str | None:
    """The format that the file's ending names. A plain text file may be a list of queries, so its lines stand alone."""
    found = formats_by_ending(engine_of(corrector).registry).get(file.suffix)
    return None if found is None or found.entry.name == PLAIN_TEXT else found.entry.name


def _correct_document(
    corrector: Corrector, file: TextFile, target: str, format_name: str, min_confidence: float
) -> None:
    from ghmm.documents.correcting import document_edits
    from ghmm.documents.files import read_whole, writable_edits, write_whole

    text = read_whole(file)
    edits = writable_edits(file, text, document_edits(engine_of(corrector), text, format_name, min_confidence))
    write_whole(file, target, apply_edits(text, edits))


def _refuse(condition: object, message: str) -> None:
    if condition:
        raise click.UsageError(message)


@click.command("correct")
@click.argument("text", nargs=-1)
@click.option(
    "--input", "-i", "source", metavar="FILE", help="Correct this document, or each line or --column of this file."
)
@click.option("--output", "-o", "target", default="-", metavar="FILE", help="Write here; it may be the input.")
@click.option(
    "--review",
    metavar="FILE",
    help="Write the log's distinct queries, counts, corrections and confidences there, as .csv, .tsv or .xlsx. "
    "'ghmm tune' reads the mended table.",
)
@click.option("--join-hyphens", is_flag=True, help="Join the halves of a word that a hyphen breaks over two lines.")
@options.format_option
@options.encoding_option
@options.model_option
@options.words_option
@click.option("--top", type=click.IntRange(1, MAX_K), metavar="K", help="List the K best readings of each text.")
@click.option("--json", "as_json", is_flag=True, help="Write a JSON object for each text, with edits and confidences.")
@options.min_confidence_option
@options.workers_option
@click.option("--scheduler", metavar="ADDRESS", help="Do the work on the Dask cluster at this address.")
def command(
    text: tuple[str, ...],
    source: str | None,
    target: str,
    review: str | None,
    join_hyphens: bool,
    format_name: str | None,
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

    A file keeps its encoding, its line ends and every byte that is not part of a correction. In a table (CSV, TSV,
    JSON, .xlsx or Parquet), give --column to say which texts to correct. In Markdown, reStructuredText, HTML and
    LaTeX, only the prose is corrected.

    \b
    Examples:
      ghmm correct "Teh quivk vrown fox"
      ghmm correct "wirelesskeybord" --model en-query --top 3
      ghmm correct -i notes.txt -o notes.txt --words names.txt
      ghmm correct -i README.md -o README.md
      ghmm correct -i searches.csv --column query -o fixed.xlsx
      ghmm correct -i searches.csv --model shop.ghmm --review review.xlsx
      tail -f queries.log | ghmm correct --model en-query --json
    """
    file = TextFile("-" if source is None else source, encoding)
    is_report = bool(top or as_json)
    has_input_column = bool(options.columns()) and not words  # beside --words, a column may be the word list's
    writes_table = output_format(target) != TEXT
    _refuse(text and (source is not None or has_input_column), "TEXT cannot be given with --input or --column.")
    _refuse(
        top and min_confidence and not as_json,
        "--top lists whole readings, so --min-confidence needs --json beside it.",
    )
    _refuse(
        scheduler is not None and workers > 1,
        "--workers cannot be given with --scheduler, which uses all of the cluster's workers.",
    )
    _refuse(is_report and file.is_same(target), "--top and --json write a report, which must not replace the input.")
    _refuse((text or is_report) and writes_table, f"TEXT, --top and --json give lines, not {target}.")
    if review is not None:
        _refuse(
            text or is_report or min_confidence or join_hyphens or target != "-",
            "--review cannot be given with TEXT, --output, --top, --json, --min-confidence or --join-hyphens.",
        )
        _refuse(file.is_same(review), "--review must not replace the input.")

    is_by_line = any([is_report, review, join_hyphens, scheduler, has_input_column, writes_table])
    _refuse(
        format_name is not None and is_by_line,
        "--format cannot be given with --top, --json, --review, --join-hyphens, --scheduler, --column or a table.",
    )

    if text:
        word_files = options.input_files(words, encoding)
    else:  # a column given by its number is the input's
        names, count_column = given_names(options.columns()), options.count_column()
        word_files = InputFiles(words, encoding, names, count_column, optional=[*names, count_column])
    corrector = options.load_corrector(model, words, encoding, files=word_files)
    if format_name is None and source is not None and not is_by_line:
        format_name = _markup_format(corrector, file)
    if format_name is not None and not text:
        _correct_document(corrector, file, target, format_name, min_confidence)
        return
    job = _Job(
        corrector,
        *_batch_methods(corrector, workers, scheduler),
        top=top or 1,
        min_confidence=min_confidence,
        as_json=as_json,
        join_hyphens=join_hyphens,
    )
    if text:
        typed = " ".join(text)
        if format_name is not None:
            result = corrector.correct_document(typed, format=format_name, min_confidence=min_confidence)
        elif is_report:
            [description] = job.describe(iter([typed]))
            result = description.removesuffix("\n")  # a lone listing needs no blank line after it
        else:
            [result] = job.correct(iter([typed]))
        with open_output(target) as output:
            output.write(encode_line(result))
        return

    columns, count_column = _input_columns(file, word_files, words)
    if review is not None:
        write_review(file, review, job.suggest, columns, count_column)
        return
    if not columns and not writes_table and file.content.format == TEXT and looks_like_table(file):
        file.warn(1, "this looks like a table, but whole lines are corrected; give --column to correct only its texts")
    if is_report:  # a program that reads a report expects an entry for each line
        report(file, target, job.describe, columns, runs_on=job.runs_on if join_hyphens else None)
    else:
        rewrite(file, target, job.correct, columns, runs_on=job.runs_on)
