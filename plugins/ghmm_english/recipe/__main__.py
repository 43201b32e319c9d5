"""Builds the bundled models' tables, or refits their weights."""

from pathlib import Path

import click

from ghmm import GhmmError
from ghmm.toolkit import read_model, write_model
from ghmm_english import DATA
from ghmm_english.recipe import weights
from ghmm_english.recipe.lessons import read_lessons
from ghmm_english.recipe.misspellings import Misspellings
from ghmm_english.recipe.tables import build_shared_model

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--tables", "rebuild", is_flag=True, help="Build the tables too; otherwise the installed ones are used.")
@click.option("--scowl", type=_FOLDER, default="/usr/share/dict/scowl", show_default=True, help="SCOWL's word lists.")
@click.option("-o", "--output", type=_FOLDER, default=DATA, help="Where to write; by default over the installed files.")
def main(data: Path, rebuild: bool, scowl: Path, output: Path) -> None:
    """Fits "en" and "en-query" on the labelled sets in the folder DATA."""
    try:
        output.mkdir(parents=True, exist_ok=True)
        misspellings = Misspellings.read(data)
        if rebuild:
            click.echo("building the tables", err=True)
            write_model(build_shared_model(scowl, misspellings.for_edits), output / "tables.ghmm")
        corrector = weights.untuned(read_model((output if rebuild else DATA) / "tables.ghmm"))
        lessons = read_lessons(data, corrector, misspellings)
        for name in ("en", "en-query"):
            click.echo(f"fitting {name}", err=True)
            corrector = weights.fit(corrector, name, lessons)
            weights.write_weights(corrector, name, output)
    except (GhmmError, OSError) as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
