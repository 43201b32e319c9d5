"""Builds the bundled models' tables, or refits their weights."""

from pathlib import Path

import click

from ghmm import Corrector, GhmmError
from ghmm.toolkit import read_model, write_model
from ghmm_english.loading import DATA, bundled_model, shared_model
from ghmm_english.recipe import weights
from ghmm_english.recipe.misspellings import Misspellings
from ghmm_english.recipe.settings import SETTINGS
from ghmm_english.recipe.tables import build_shared_model
from ghmm_english.recipe.training_sets import read_training_sets

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--tables", "rebuild", is_flag=True, help="Build the tables too; otherwise the installed ones are used.")
@click.option("--scowl", type=_FOLDER, default="/usr/share/dict/scowl", show_default=True, help="SCOWL's word lists.")
@click.option("--wordnet", type=_FOLDER, default="/usr/share/wordnet", show_default=True, help="WordNet's database.")
@click.option(
    "-o", "--output", type=_FOLDER, default=str(DATA), help="Where to write; by default over the installed files."
)
def main(data: Path, rebuild: bool, scowl: Path, wordnet: Path, output: Path) -> None:
    """Fits "en" and "en-query" on the labelled sets in the folder DATA, starting from the installed weights."""
    try:
        output.mkdir(parents=True, exist_ok=True)
        misspellings, shared = Misspellings.read(data), shared_model()
        previous = {name: bundled_model(name) for name in SETTINGS}
        if rebuild:
            click.echo("building the tables", err=True)
            write_model(build_shared_model(scowl, wordnet, misspellings.for_edits), output / "tables.ghmm")
            shared = read_model(output / "tables.ghmm")
        sets = read_training_sets(data, Corrector(shared), misspellings)
        for name in SETTINGS:
            click.echo(f"fitting {name}", err=True)
            start = weights.starting_model(shared, name, previous[name])
            fitted = weights.fit(start, name, weights.build_lattices(start, name, sets))
            weights.write_settings(fitted, name, output)
    except (GhmmError, OSError) as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
