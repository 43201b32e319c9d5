"""`ghmm train`."""

import logging
from collections import Counter
from pathlib import Path
from typing import Any

import click

from ghmm.cli import options
from ghmm.cli.fitting import check_output, progress_bar
from ghmm.io import read_corpus, read_counts, read_pairs, read_words
from ghmm.support.checks import require

_FROM_SCRATCH = ("counts", "arpa", "layout", "write_arpa", "max_words", "max_ngrams")
_NEED_CORPUS = ("scheduler", "max_words", "max_ngrams")


@click.command("train")
@click.argument("corpus", nargs=-1)
@click.option("--output", "-o", required=True, metavar="MODEL", help="Write the new model there.")
@click.option("--base", metavar="MODEL", help="Add to this model, such as 'en' or 'en-query', and keep all it knows.")
@click.option(
    "--counts", multiple=True, metavar="FILE", help="Word or bigram counts, in place of CORPUS. May be repeated."
)
@click.option("--arpa", metavar="FILE", help="A language model in ARPA format, in place of CORPUS.")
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

    CORPUS is files, folders or '-' for standard input: logs with one text a line, or books. They may be gzipped.

    \b
    Examples:
      ghmm train books/ -o german.ghmm
      ghmm train catalogue.txt log.txt.gz --base en-query -o shop.ghmm
      ghmm train --counts words.txt --counts bigrams.txt -o listed.ghmm
      ghmm train --arpa speech.arpa --pairs pairs.tsv -o speech.ghmm
    """
    from ghmm import training

    given = {name: value for name, value in optional.items() if value not in (None, ())}
    _check_usage(bool(corpus), bool(words), given)
    inputs = [*corpus, *words, *given.get("counts", ()), *(given[name] for name in ("arpa", "pairs") if name in given)]
    check_output(Path(output), inputs)
    if "write_arpa" in given:
        check_output(Path(given["write_arpa"]), inputs)
        require(Path(given["write_arpa"]).resolve() != Path(output).resolve(), f"{output} is named for both outputs")
    if "scheduler" in given:
        logging.disable()  # Dask would log tracebacks beside our one line
    word_lists = [read_words(path, encoding=encoding) for path in words]
    pairs = None
    if "pairs" in given:
        pairs = read_pairs(
            given["pairs"], encoding=encoding, typed_column=typed_column, intended_columns=intended_columns
        )

    texts = read_corpus(corpus, encoding=encoding)
    settings = {name: given[name] for name in ("layout", *_NEED_CORPUS) if name in given}
    with progress_bar() as progress:
        if "base" in given:
            progress("extending", 0, None)
            corrector = options.load_corrector(given["base"])
            corrector = corrector.with_corpus(texts, **settings) if corpus else corrector
        else:
            settings |= {"seed": seed, "plugins": options.given_plugins(), "progress": progress}
            if corpus:
                corrector = training.train(texts, pairs, **settings)
            elif "arpa" in given:
                corrector = training.from_arpa(given["arpa"], pairs, encoding=encoding, **settings)
            else:
                counts: Counter[str] = Counter()
                for path in given["counts"]:
                    counts.update(read_counts(path, encoding=encoding))
                corrector = training.from_counts(counts, pairs, **settings)
        for word_list in word_lists:
            corrector = corrector.with_words(word_list)
        if pairs and "base" in given:
            corrector = corrector.tune(pairs, "crf", seed=seed)
    corrector.save(output)
    if "write_arpa" in given:
        training.write_arpa(corrector, given["write_arpa"])
    click.echo(f"ghmm: wrote {output}, which knows {len(corrector.model.tables.lexicon.known_ids):,} words", err=True)


def _check_usage(has_corpus: bool, has_words: bool, given: dict[str, Any]) -> None:
    def refuse(names: tuple[str, ...], why: str) -> None:
        for name in filter(given.__contains__, names):
            raise click.UsageError(f"--{name.replace('_', '-')} {why}.")

    if "base" in given:
        refuse(_FROM_SCRATCH, "cannot be given with --base")
        if not has_corpus and not has_words:
            raise click.UsageError("--base needs a CORPUS or --words to add.")
    elif has_corpus + ("counts" in given) + ("arpa" in given) != 1:
        raise click.UsageError("Give one of CORPUS, --counts and --arpa.")
    if not has_corpus:
        refuse(_NEED_CORPUS, "needs a CORPUS")
