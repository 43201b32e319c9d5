"""`ghmm tune`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ghmm.cli import options
from ghmm.cli.fitting import check_output, progress_bar
from ghmm.components.registry import Registry
from ghmm.corrector import Corrector, engine_of
from ghmm.evaluation import evaluate_outputs
from ghmm.io import read_pairs
from ghmm.io.tables.pair_files import read_counted_pairs
from ghmm.support.pairs import as_pairs

if TYPE_CHECKING:
    from ghmm.fitting.tuning import Pair

_SLIPS_SHOWN = 5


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
@click.option(
    "--no-slips", is_flag=True, help="Fit the weights alone: learn no words, and no slips such as 'rn' for 'm'."
)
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
    no_slips: bool,
    typed_column: str | None,
    intended_columns: tuple[str, ...],
    encoding: str | None,
) -> None:
    """Fit a model to your labelled pairs, or to your plain text.

    FILES are TSV, CSV or JSON Lines, with a typed text and one or more acceptable answers in each row. A
    column of counts gives frequent rows more weight. For '--learner em' FILES are plain text, typos and all.

    \b
    Examples:
      ghmm tune pairs.tsv -o shop.ghmm
      ghmm tune train.csv --dev dev.csv --model en-query --learner crf -o shop.ghmm
      ghmm tune log.txt --learner em -o shop.ghmm
    """
    from ghmm.building.added_labels import add_labels
    from ghmm.building.added_typing import add_typing
    from ghmm.fitting.tuning import describe_unreachable

    dev_files = [dev] if dev else []
    check_output(Path(output), [*files, *dev_files, *words, *options.without_words_files()])
    name, settings = learner
    reads_text = hasattr(Registry(options.given_plugins()).create("learner", name, settings), "adapt")
    inputs = options.input_files([*files, *words], encoding) if reads_text else None
    before = options.load_corrector(model, words, encoding, files=inputs)
    engine = engine_of(before)
    reading: dict[str, Any] = {"encoding": encoding, "typed_column": typed_column, "intended_columns": intended_columns}
    measured = {"dev": as_pairs(read_pairs(dev, **reading))} if dev else {}
    notes = []
    with progress_bar() as progress:
        if inputs:
            if no_slips:
                settings = {**settings, "slips": False}
            fitted = add_typing(engine, inputs.texts(files), name, settings, progress)
            if fitted.weights == engine.model.weights and fitted.error_models == engine.model.error_models:
                notes.append("the model is unchanged: the text's typos are as it expects")
        else:
            pairs, importance = _weighted_pairs(files, reading)
            tuned = add_labels(
                engine,
                pairs,
                name,
                settings,
                dev=measured.get("dev"),
                importance=importance,
                seed=seed,
                slips=not no_slips,
                progress=progress,
            )
            fitted, measured = tuned.model, {"training": pairs, **measured}
            if tuned.unreachable:
                notes.append(describe_unreachable(tuned.unreachable, len(pairs)))
            if dev and not tuned.epochs:
                notes.append("no epoch of the learner did better on the dev pairs than the weights it started from")
    after = Corrector(fitted, engine.registry.plugins)
    after.save(output)
    for note in [*_describe_slips(before, after), *notes]:
        click.echo(f"ghmm: {note}", err=True)
    if measured:
        click.echo("\n".join(_table(measured, before, after)))


def _weighted_pairs(paths: Sequence[str], reading: Mapping[str, Any]) -> tuple[list["Pair"], list[float]]:
    """The pairs of some files, and an importance for each that grows as 1 + log2(count), with a mean of 1.

    A row that was typed a million times is still labelled once, and must not drown the others.
    """
    parts = [read_counted_pairs(path, count_column=options.count_column(), **reading) for path in paths]
    pairs = as_pairs(pair for some, _ in parts for pair in some)
    levels = [max(int(count), 1).bit_length() for _, counts in parts for count in counts]  # 1 + floor(log2(count))
    mean = sum(levels) / len(levels)
    return pairs, [level / mean for level in levels]


def _describe_slips(before: Corrector, after: Corrector) -> Iterator[str]:
    slips = after.slips
    if slips and slips != before.slips:
        commonest = ", ".join(f"{slip.typed!r} for {slip.intended!r}" for slip in slips[:_SLIPS_SHOWN])
        yield f"the model has learned {len(slips):,} slips; the commonest: {commonest}"


def _table(measured: Mapping[str, Sequence["Pair"]], before: Corrector, after: Corrector) -> Iterator[str]:
    yield f"{'':24}{'doing nothing':>14}{'before':>10}{'after':>10}"
    for name, pairs in measured.items():
        texts = [typed for typed, _ in pairs]
        outputs = (texts, before.correct_many(texts), after.correct_many(texts))
        reports = [evaluate_outputs(some, pairs) for some in outputs]
        yield f"{len(pairs):,} {name} pairs"
        for measure in ("accuracy", "fixed", "broken"):
            baseline, old, new = (getattr(report, measure) for report in reports)
            yield f"  {measure:22}{baseline:14.2%}{old:10.2%}{new:10.2%}"
