"""`ghmm noise`."""

import json
import re
from pathlib import Path

import click

from ghmm.cli import options
from ghmm.fitting.synthetic_typos import DEFAULT_MIX
from ghmm.io import read_corpus
from ghmm.io.streams.atomic import open_output
from ghmm.io.streams.compression import format_suffix
from ghmm.io.writing.rewrite import encode_line
from ghmm.results import StateType
from ghmm.support.checks import require
from ghmm.toolkit.noise import Noise

_BREAKS_ROW = re.compile("[\t\v\f\x1c-\x1e\x85\u2028\u2029]")


def _parse_mix(text: str) -> dict[StateType, float]:
    try:
        settings = (setting.split("=") for setting in text.split(","))
        return {StateType(kind.strip()): float(share) for kind, share in settings}
    except ValueError:
        raise click.BadParameter(f"expected TYPE=SHARE,... with types among {', '.join(DEFAULT_MIX)}.") from None


@click.command("noise")
@click.argument("corpus", nargs=-1)
@click.option("--output", "-o", default="-", metavar="FILE", help="Write the pairs there.")
@click.option(
    "--rate",
    type=click.FloatRange(0, 1),
    default=0.1,
    callback=options.refuse_nan,
    metavar="P",
    help="Typos for each word.  [default: 0.1]",
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="The same seed gives the same typos.")
@click.option(
    "--mix",
    type=_parse_mix,
    default=",".join(f"{kind}={share}" for kind, share in DEFAULT_MIX.items()),
    show_default=True,
    metavar="SHARES",
    help="The types of typo, each named after its repair: a split repairs a missing space.",
)
@click.option("--json", "as_json", is_flag=True, help="Write JSON Lines, as for an output that ends in .jsonl.")
@options.model_option
@options.encoding_option
def command(
    corpus: tuple[str, ...],
    output: str,
    rate: float,
    seed: int,
    mix: dict[StateType, float],
    as_json: bool,
    model: str,
    encoding: str | None,
) -> None:
    """Put typos into right text, to make pairs for 'ghmm tune' and 'ghmm evaluate'.

    CORPUS is files or folders; without it, standard input. Each line, or paragraph of a book, gives one row: the text
    with typos, a tab, and the text as it was. The typos are drawn from the error models of --model.

    \b
    Examples:
      ghmm noise clean.txt -o pairs.tsv --rate 0.15
      ghmm noise buch.txt --model german.ghmm --mix in-word=9,split=1
    """
    if output != "-":
        target = Path(output).resolve()
        clash = any(target.is_relative_to(Path(path).resolve()) for path in corpus)
        require(not clash, f"{output} is in the corpus; write the pairs elsewhere")
    as_json = as_json or format_suffix(output) == ".jsonl"
    noise = Noise(options.load_corrector(model), seed, mix)
    with open_output(output) as file:
        for text in read_corpus(corpus or "-", encoding=encoding):
            intended = _BREAKS_ROW.sub(" ", text)
            typed = noise.corrupt(intended, rate)
            row = {"typed": typed, "intended": intended}
            file.write(encode_line(json.dumps(row, ensure_ascii=False) if as_json else "\t".join(row.values())))
