"""`ghmm train`."""

import logging
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ghmm.cli import options
from ghmm.cli.fitting import check_output, progress_bar
from ghmm.corrector import Corrector, engine_of
from ghmm.io import read_pairs
from ghmm.support.checks import require
from ghmm.support.pairs import Pairs, as_pairs

if TYPE_CHECKING:
    from ghmm.building.catalogue_report import Report
    from ghmm.io.input_files import InputFiles
    from ghmm.support.progress import Progress

_FROM_SCRATCH = ("counts", "arpa", "language", "dictionary", "layout", "write_arpa", "max_words", "max_ngrams")
_NEED_CORPUS = ("scheduler", "max_words", "max_ngrams")


@click.command("train")
@click.argument("corpus", nargs=-1)
@click.option("--output", "-o", required=True, metavar="MODEL", help="Write the new model there.")
@click.option("--base", metavar="MODEL", help="Add to this model, such as 'en' or 'en-query', and keep all it knows.")
@click.option(
    "--catalogue",
    "--catalog",
    multiple=True,
    metavar="FILE",
    help="With --base: what people search in, such as product titles or articles. May be repeated.",
)
@click.option(
    "--queries", multiple=True, metavar="LOG", help="With --catalogue: a raw search log, with or without counts."
)
@click.option(
    "--replace-catalogue",
    "--replace-catalog",
    is_flag=True,
    default=None,
    help="With --catalogue: forget the base's catalogues and logs. Its word lists and labelled pairs are kept.",
)
@click.option("--report", metavar="FILE", help="With --catalogue: write each learned and set-aside word as a table.")
@click.option("--reviewed", metavar="FILE", help="With --catalogue: such a table, with its column 'intended' mended.")
@click.option("--builder", default="catalogue", metavar="NAME", help="With --catalogue: a plugin's catalogue builder.")
@click.option(
    "--counts", multiple=True, metavar="FILE", help="Word or bigram counts, in place of CORPUS. May be repeated."
)
@click.option("--arpa", metavar="FILE", help="A language model in ARPA format, in place of CORPUS.")
@click.option("--language", metavar="CODE", help="Start from this language's model, such as 'de'; CORPUS adds context.")
@click.option("--dictionary", metavar="FILE.dic", help="With --language: a Hunspell dictionary, its .aff beside it.")
@click.option("--pairs", metavar="FILE", help="Also tune on these typed texts and their answers.")
@options.words_option
@click.option("--layout", metavar="NAME", help="The keyboard: qwerty, qwertz, azerty or йцукен.  [default: guessed]")
@click.option("--write-arpa", metavar="FILE", help="Also write the language model there, in ARPA format.")
@click.option("--max-words", type=click.IntRange(1), metavar="N", help="Keep the N commonest words.  [default: 500000]")
@click.option("--max-ngrams", type=click.IntRange(0), metavar="N", help="The same for n-grams.  [default: 8000000]")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Seeds the planted typos.  [default: 0]")
@click.option("--scheduler", metavar="ADDRESS", help="Count the corpus on the Dask cluster at this address.")
@options.pair_column_options
@options.encoding_option
@options.plugin_option
def command(
    corpus: tuple[str, ...],
    output: str,
    words: tuple[str, ...],
    seed: int,
    typed_column: str | None,
    intended_columns: tuple[str, ...],
    encoding: str | None,
    **optional: Any,
) -> None:
    """Build a model from your own text, in any language, or add your text to a model.

    CORPUS is files, folders or '-' for standard input: logs with one text a line, books or tables. They may be gzipped.

    \b
    Examples:
      ghmm train books/ -o german.ghmm
      ghmm train --base en-query --catalogue products.csv --queries log.csv -o shop.ghmm
      ghmm train notes/ --base en -o notes.ghmm
      ghmm train --language de articles/ --dictionary de_DE.dic -o german.ghmm
      ghmm train --counts words.txt --counts bigrams.txt -o listed.ghmm
      ghmm train --arpa speech.arpa --pairs pairs.tsv -o speech.ghmm
    """
    from ghmm import training

    given = {name: value for name, value in optional.items() if value not in (None, ())}
    _check_usage(given, has_corpus=bool(corpus), has_words=bool(words))
    tables = [*corpus, *words, *given.get("catalogue", ()), *given.get("queries", ()), *given.get("counts", ())]
    inputs = [*tables, *options.without_words_files()]
    inputs += [given[name] for name in ("arpa", "pairs", "dictionary", "reviewed") if name in given]
    check_output(Path(output), inputs)
    for other_output in (given[name] for name in ("report", "write_arpa") if name in given):
        check_output(Path(other_output), inputs)
        require(Path(other_output).resolve() != Path(output).resolve(), f"{output} is named for both outputs")
    if "scheduler" in given:
        logging.disable()  # Dask would log tracebacks beside our one line
    files = options.input_files(tables, encoding)
    word_lists = [files.words(path) for path in words]
    pairs = None
    if "pairs" in given:
        pairs = read_pairs(
            given["pairs"], encoding=encoding, typed_column=typed_column, intended_columns=intended_columns
        )

    report = None
    notes: list[str] = []
    with progress_bar(or_lines="catalogue" in given) as progress:
        if "base" in given:
            corrector, report = _extended(corpus, given, files, encoding, seed, progress)
        else:
            corrector = _from_scratch(corpus, given, files, pairs, encoding, seed, progress)
        for word_list in word_lists:
            corrector = corrector.with_words(word_list)
        if pairs and "base" in given:
            corrector, notes = _tuned(corrector, pairs, seed, progress)
    corrector = options.remove_words(corrector, encoding)
    corrector.save(output)
    if "write_arpa" in given:
        training.write_arpa(corrector, given["write_arpa"])
    if report:
        # Word lists and labelled pairs may have overruled the catalogue since.
        report = report.under(corrector.model.tables.lexicon)
        if "report" in given:
            report.write(given["report"])
        notes = [*report.summary(), *notes]
    for line in notes:
        click.echo(line, err=True)
    click.echo(f"ghmm: wrote {output}, which knows {len(corrector.model.tables.lexicon.known_ids):,} words", err=True)


def _extended(
    corpus: tuple[str, ...],
    given: dict[str, Any],
    files: "InputFiles",
    encoding: str | None,
    seed: int,
    progress: "Progress",
) -> tuple[Corrector, "Report | None"]:
    """The base model with the corpus and the catalogue, and the report on the catalogue."""
    from ghmm.building.added_catalogue import add_catalogue
    from ghmm.building.added_corpus import add_corpus
    from ghmm.building.catalogue_report import read_reviewed
    from ghmm.building.corpus_counts import count_corpus

    progress("loading the base model", 0, None)
    corrector = options.load_corrector(given["base"])
    if corpus:
        engine = engine_of(corrector)
        counts = count_corpus(
            files.counted_texts(corpus), given.get("scheduler"), progress, rules=engine.tokenizer.rules
        )
        corrector = Corrector(add_corpus(engine, counts), engine.registry.plugins)
    if "catalogue" not in given:
        return corrector, None
    engine = engine_of(corrector)
    queries = files.counted_texts(given["queries"]) if "queries" in given else None
    titles, forget_earlier = files.texts(given["catalogue"]), given.get("replace_catalogue", False)
    settings = {"reviewed": read_reviewed(given["reviewed"], encoding)} if "reviewed" in given else {}
    model, report = add_catalogue(
        engine, titles, queries, given["builder"], settings, forget_earlier=forget_earlier, seed=seed, progress=progress
    )
    return Corrector(model, engine.registry.plugins), report


def _tuned(corrector: Corrector, pairs: Pairs, seed: int, progress: "Progress") -> tuple[Corrector, list[str]]:
    """`Corrector.tune` with a progress bar, and a line for the report if some answers are out of reach."""
    from ghmm.building.added_labels import add_labels
    from ghmm.fitting.tuning import describe_unreachable

    engine, checked = engine_of(corrector), as_pairs(pairs)
    tuned = add_labels(engine, checked, "crf", {}, seed=seed, progress=progress)
    notes = [f"ghmm: {describe_unreachable(tuned.unreachable, len(checked))}"] if tuned.unreachable else []
    return Corrector(tuned.model, engine.registry.plugins), notes


def _from_scratch(
    corpus: tuple[str, ...],
    given: dict[str, Any],
    files: "InputFiles",
    pairs: Pairs | None,
    encoding: str | None,
    seed: int,
    progress: "Progress",
) -> Corrector:
    from ghmm import training

    settings = {name: given[name] for name in ("layout", "language", "dictionary", *_NEED_CORPUS) if name in given}
    settings |= {"seed": seed, "plugins": options.given_plugins(), "progress": progress}
    if "arpa" in given:
        return training.from_arpa(given["arpa"], pairs, encoding=encoding, **settings)
    if "counts" in given:
        counts: Counter[str] = Counter()
        for path in given["counts"]:
            counts.update(files.counts(path))
        return training.from_counts(counts, pairs, **settings)
    return training.train(files.counted_texts(corpus) if corpus else (), pairs, **settings)


def _check_usage(given: dict[str, Any], *, has_corpus: bool, has_words: bool) -> None:
    def refuse(names: tuple[str, ...], why: str) -> None:
        for name in names:
            if name in given:
                raise click.UsageError(f"--{name.replace('_', '-')} {why}.")

    sources = [has_corpus, "counts" in given, "arpa" in given].count(True)
    if "catalogue" not in given:
        refuse(("queries", "replace_catalogue", "report", "reviewed"), "needs --catalogue")
    if "base" in given:
        refuse(_FROM_SCRATCH, "cannot be given with --base")
        if not (has_corpus or has_words or "catalogue" in given or options.without_words_files()):
            raise click.UsageError("--base needs a CORPUS or --words to add, or --catalogue or --without-words.")
    else:
        refuse(("catalogue",), "needs --base, such as --base en-query")
        if sources > 1 or (not sources and "language" not in given):
            raise click.UsageError("Give one of CORPUS, --counts, --arpa and --language.")
        if "language" not in given or "counts" in given or "arpa" in given:
            refuse(("dictionary",), "needs --language, and cannot be given with --counts or --arpa")
        if not sources:
            refuse(("write_arpa",), "needs a CORPUS, --counts or --arpa")
    if not has_corpus:
        refuse(_NEED_CORPUS, "needs a CORPUS")
