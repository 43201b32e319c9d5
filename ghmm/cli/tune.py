"""`ghmm tune`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ghmm.cli import options
from ghmm.cli.fitting import check_output, progress_bar
from ghmm.corrector import Corrector, engine_of
from ghmm.evaluation import evaluate, evaluate_outputs
from ghmm.io import read_corpus, read_pairs
from ghmm.support.pairs import as_pairs

if TYPE_CHECKING:
    from ghmm.learning.tuning import Pair


@click.command("tune")
@click.argument("files", nargs=-1, required=True)
@click.option("--output", "-o", required=True, metavar="MODEL", help="Write the new model there.")
@options.model_option
@options.words_option
@click.option(
    "--learner",
    type=options.parse_component,
    default="perceptron",
    show_default=True,
    metavar="NAME",
    help="'perceptron' or 'crf' for pairs, 'em' for plain text, or a plugin's. Settings may follow: 'crf:penalty=2'.",
)
@click.option("--dev", metavar="FILE", help="Other pairs, to stop early by, to fit the temperature and to report on.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Orders the pairs.  [default: 0]")
@options.pair_column_options
@options.encoding_option
def command(
    files: tuple[str, ...],
    output: str,
    model: str,
    words: tuple[str, ...],
    learner: tuple[str, dict[str, Any]],
    dev: str | None,
    seed: int,
    typed_column: str | None,
    intended_columns: tuple[str, ...],
    encoding: str | None,
) -> None:
    """Fit a model to your labelled pairs, or to your plain text.

    FILES are TSV, CSV or JSON Lines, with a typed text and one or more acceptable answers in each row. For
    '--learner em' they are plain text, typos and all.

    \b
    Examples:
      ghmm tune pairs.tsv -o shop.ghmm
      ghmm tune train.csv --dev dev.csv --model en-query --learner crf -o shop.ghmm
      ghmm tune log.txt --learner em -o shop.ghmm
    """
    from ghmm.learning.adapting import adapt
    from ghmm.learning.tuning import describe_unreachable, tune

    def read(paths: Sequence[str]) -> list["Pair"]:
        columns: dict[str, Any] = {"typed_column": typed_column, "intended_columns": intended_columns}
        return as_pairs(pair for path in paths for pair in read_pairs(path, encoding=encoding, **columns))

    check_output(Path(output), [*files, *words, *filter(None, [dev])])
    before = options.load_corrector(model, words, encoding)
    engine, (name, settings) = engine_of(before), learner
    measured = {"dev": read([dev])} if dev else {}
    notes = []
    with progress_bar() as progress:
        if hasattr(engine.registry.create("learner", name, settings), "adapt"):
            fitted = adapt(engine, read_corpus(files, encoding=encoding), name, settings, progress)
            if fitted.weights == engine.model.weights and fitted.error_models == engine.model.error_models:
                notes.append("the model is unchanged: the text's typos are as it expects")
        else:
            measured = {"training": read(files), **measured}
            pairs = measured["training"]
            tuned = tune(engine, pairs, name, settings, dev=measured.get("dev"), seed=seed, progress=progress)
            fitted = tuned.model
            if tuned.unreachable:
                notes.append(describe_unreachable(tuned.unreachable, len(pairs)))
            if dev and not tuned.epochs:
                notes.append("the weights are unchanged: no epoch did better on the dev pairs")
    after = Corrector(fitted, engine.registry.plugins)
    after.save(output)
    for note in notes:
        click.echo(f"ghmm: {note}", err=True)
    if measured:
        click.echo("\n".join(_table(measured, before, after)))


def _table(measured: Mapping[str, Sequence["Pair"]], before: Corrector, after: Corrector) -> Iterator[str]:
    yield f"{'':24}{'doing nothing':>14}{'before':>10}{'after':>10}"
    for name, pairs in measured.items():
        idle = evaluate_outputs([typed for typed, _ in pairs], pairs)
        reports = [idle, evaluate(before, pairs, k=1), evaluate(after, pairs, k=1)]
        yield f"{len(pairs):,} {name} pairs"
        for measure in ("accuracy", "fixed", "broken"):
            yield "  {:22}{:14.2%}{:10.2%}{:10.2%}".format(measure, *(getattr(report, measure) for report in reports))
