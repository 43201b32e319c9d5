"""`ghmm evaluate`."""

import json

import click

from ghmm.cli import options
from ghmm.evaluation import evaluate
from ghmm.io import read_pairs
from ghmm.limits import MAX_K


@click.command("evaluate")
@click.argument("pairs")
@options.model_option
@options.words_option
@click.option(
    "--top",
    type=click.IntRange(1, MAX_K),
    default=5,
    metavar="K",
    help="Suggestions for each text, for top-k and expected F1.  [default: 5]",
)
@click.option(
    "--lenient", is_flag=True, help="Ignore case, apostrophes and punctuation: for a search engine's answers."
)
@click.option("--json", "as_json", is_flag=True, help="Write one flat JSON object.")
@options.pair_column_options
@options.encoding_option
@options.workers_option
def command(
    pairs: str,
    model: str,
    words: tuple[str, ...],
    top: int,
    lenient: bool,
    as_json: bool,
    typed_column: str | None,
    intended_columns: tuple[str, ...],
    encoding: str | None,
    workers: int,
) -> None:
    """Measure a model on labelled pairs, beside doing nothing.

    PAIRS is TSV, CSV or JSON Lines. Each row holds a typed text and one or more acceptable answers.

    \b
    Examples:
      ghmm evaluate pairs.tsv
      ghmm evaluate queries.csv --model en-query --json
      ghmm evaluate export.csv --typed-column search --intended-column meant
    """
    labelled = read_pairs(pairs, encoding=encoding, typed_column=typed_column, intended_columns=intended_columns)
    corrector = options.load_corrector(model, words, encoding)
    report = evaluate(corrector, labelled, k=top, workers=workers, lenient=lenient)
    click.echo(json.dumps(report.to_dict()) if as_json else report)
