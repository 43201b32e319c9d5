"""`ghmm explain`."""

import json

import click

from ghmm.cli import options


@click.command("explain")
@click.argument("text", nargs=-1, required=True)
@options.model_option
@options.words_option
@options.encoding_option
@click.option("--versus", metavar="READING", help="The text as you expected it. Says which stage lost it, and why.")
@click.option("--all", "every_row", is_flag=True, help="List every measure, not only the largest differences.")
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object, with every feature's share.")
@click.option("--plot", "picture", metavar="FILE", help="Also draw the trellis, as .png or .svg. Needs ghmm[plot].")
def command(
    text: tuple[str, ...],
    model: str,
    words: tuple[str, ...],
    encoding: str | None,
    versus: str | None,
    every_row: bool,
    as_json: bool,
    picture: str | None,
) -> None:
    """Show why one reading of TEXT beat the next best, or the one you expected.

    Each row is a share in the two scores: first by group, then by feature. A positive difference speaks for the winner.

    \b
    Examples:
      ghmm explain "a letter form my bank"
      ghmm explain "see you tmrw" --versus "see you tomorrow"
      ghmm explain "wirelesskeybord" --model en-query --json
      ghmm explain "teh cora lreef" --plot trellis.png
    """
    typed = " ".join(text)
    corrector = options.load_corrector(model, words, encoding)
    explanation = corrector.explain(typed, versus)
    if picture is not None:
        from ghmm.plot import plot_trellis

        plot_trellis(corrector.lattice(typed), picture)
    if as_json:
        click.echo(json.dumps(explanation.to_dict()))
    else:
        click.echo(explanation.table(rows=None) if every_row else explanation)
