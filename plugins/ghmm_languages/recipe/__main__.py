"""python -m ghmm_languages.recipe DATA DICTIONARIES"""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

import ghmm
from ghmm.toolkit import Model
from ghmm_blank.conventions import LANGUAGES
from ghmm_languages import building, word_lists
from ghmm_languages.loading import DATA, weights_name
from ghmm_languages.misspellings import NETWORK
from ghmm_languages.recipe.network import fit_network, labelled_suspects
from ghmm_languages.recipe.weights import Row, fit_weights, lattices, training_rows, write_weights
from ghmm_languages.vocabulary import FrequencyList

# The names of Debian's Hunspell dictionaries.
DICTIONARIES = {
    "de": "de_DE", "es": "es_ES", "fr": "fr_FR", "ru": "ru_RU", "pt": "pt_BR",
    "it": "it_IT", "pl": "pl_PL", "cs": "cs_CZ", "nl": "nl_NL", "tr": "tr_TR",
}  # fmt: skip
_WITH_TEXT, _WITH_PAIRS = ("de", "es", "fr", "ru"), ("de", "es", "ru")
_ALSO_SHORT = ("de", "ru")  # their short lists stand for the languages that have no long one
_PENALTY, _VARIANT_PENALTY = 1.5, 4.0
# Added to the fitted weights.
_OFFSETS = {
    # The rows have whole texts without accents, from which the CRF learns to guess at true pairs such as "a" and "à".
    # Those are to be left to context, and accents restored where the plain form is no word.
    "accents.restored@non-word": 1.0,
    "accents.restored@real-word": -1.0,
    # The right texts are simpler than most: they have few unlisted compounds, and none is in an agglutinative language.
    "formation.compound@non-word": -1.0,
    "language.sparse_list": -0.25,
    # On a language that was left out, the fitted weights are more cautious than the limit on broken words requires.
    "change": 0.4,
}


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("dictionaries", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--only", type=click.Choice(["network", "list", "variants"]), multiple=True, help="Run only this stage.")
@click.option("--without", metavar="CODE", help="Leave this language out, to measure how the result serves it.")
def main(data: Path, dictionaries: Path, only: Sequence[str], without: str | None) -> None:
    """Rewrites the files in ghmm_languages/data, from the folder of public DATA and Hunspell DICTIONARIES."""
    paths = {code: dictionaries / f"{name}.dic" for code, name in DICTIONARIES.items() if code != without}
    if not only or "network" in only:
        _fit_network(paths)
    if not only or "list" in only:
        _fit_list_weights({code: data / "languages" / code for code in _WITH_TEXT if code != without})
    if not only or "variants" in only:
        _fit_variants({code: data / "languages" / code for code in _WITH_PAIRS if code != without}, paths)


def _lists(codes: Sequence[str]) -> list[tuple[str, str]]:
    return [(code, "best") for code in codes] + [(code, "small") for code in codes if code in _ALSO_SHORT]


def _fit_network(dictionaries: dict[str, Path]) -> None:
    samples = []
    for code, size in _lists(list(dictionaries)):
        frequencies = word_lists.word_frequencies(code, word_lists.listed_entries(code, size))
        entries = FrequencyList.of(frequencies, building.english_frequencies(), LANGUAGES[code])
        samples.append(labelled_suspects(entries, dictionaries[code]))
    NETWORK.write_text(json.dumps(fit_network(samples), separators=(",", ":")) + "\n", encoding="utf-8")


def _fit_list_weights(folders: dict[str, Path]) -> None:
    """The present weights only pick the hard texts and prune the lattices. The prior is the plain noisy channel."""
    sets = []
    for code, size in _lists(list(folders)):
        model = ghmm.load(code).model
        if size == "small":
            vocabulary = building.listed_vocabulary(code, lambda *_: None, size)
            untuned = building.untuned_model(code, vocabulary)
            model = replace(untuned, weights=model.weights)
        rows = _rows(model, folders[code], quarters=(0, 1, 2) if size == "best" else (1,))
        sets.append(lattices(model, rows if size == "best" else rows[::2]))
    prior_mean = ghmm.Corrector(replace(model, weights=ghmm.load("blank").weights)).weights
    _write(fit_weights(sets, prior_mean, _PENALTY), "list")


def _fit_variants(folders: dict[str, Path], dictionaries: dict[str, Path]) -> None:
    """The weights for a list with a dictionary, a corpus or both. Each set stays near those of the list alone."""
    list_weights = json.loads((DATA / "list.json").read_bytes())["weights"]
    list_weights |= {name: list_weights.get(name, 0) - offset for name, offset in _OFFSETS.items()}
    rows = {code: _rows(ghmm.load(code).model, folder, quarters=(1,)) for code, folder in folders.items()}
    for has_dictionary, has_corpus in ((True, False), (False, True), (True, True)):
        sets = []
        for code, folder in folders.items():
            corpus = _texts(folder, quarters=(0, 2)) if has_corpus else []
            model = ghmm.train(corpus, language=code, dictionary=dictionaries[code] if has_dictionary else None).model
            start = ghmm.Corrector(replace(model, weights=list_weights))
            sets.append(lattices(start.model, rows[code]))
        _write(fit_weights(sets, start.weights, _VARIANT_PENALTY), weights_name(model))


def _texts(folder: Path, quarters: Sequence[int]) -> list[str]:
    """The lines of text.txt whose number modulo 4 is among `quarters`. The benchmark has the quarter 3 to itself."""
    lines = (folder / "text.txt").read_text(encoding="utf-8").splitlines()
    return [line for number, line in enumerate(lines) if number % 4 in quarters]


def _rows(model: Model, folder: Path, quarters: Sequence[int]) -> list[Row]:
    labelled = folder / "train.tsv"
    lines = labelled.read_text(encoding="utf-8").splitlines() if labelled.exists() else []
    pairs = [(typed, answers) for typed, *answers in (line.split("\t") for line in lines)]
    return training_rows(model, pairs, _texts(folder, quarters))


def _write(weights: dict[str, float], name: str) -> None:
    write_weights(
        weights | {key: round(weights.get(key, 0) + offset, 3) for key, offset in _OFFSETS.items()},
        DATA / f"{name}.json",
    )
    click.echo(f"wrote the weights {name!r}", err=True)


if __name__ == "__main__":
    main()
