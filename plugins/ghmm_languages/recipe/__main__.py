"""python -m ghmm_languages.recipe DATA DICTIONARIES"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import click

import ghmm
from ghmm.toolkit import Model, TrainingSet
from ghmm_languages.loading import DATA
from ghmm_languages.misspellings import NETWORK
from ghmm_languages.recipe import models
from ghmm_languages.recipe.network import fit_network, labelled_suspects
from ghmm_languages.recipe.rows import training_rows
from ghmm_languages.recipe.sources import debian_dictionary, labelled_pairs, right_texts
from ghmm_languages.recipe.weights import fit_weights, lattices, noisy_channel_weights, to_fit, write_weights

_NETWORK_LISTS = [(code, "best") for code in ("de", "es", "fr", "ru", "pt", "it", "pl", "cs", "nl", "tr")]
_NETWORK_LISTS += [("de", "small"), ("ru", "small")]  # these stand for the languages that have no long list

# For each set of weights, the arguments of `models.untuned` for the models that it is fitted on. Italian and Swedish
# are left out, because the rows that count as right there hold many misspellings. Arabic is not free to use.
_MODELS = {
    "list+dictionary": [
        *((code, "best", "load") for code in ("cs", "de", "es", "fa", "fr", "is", "ru", "tr", "uk")),
        ("vi", "best", "debian"),
        *((code, "small", "weak") for code in ("cs", "ru", "tr")),
    ],
    "list": [
        *((code, "best", "none") for code in ("cs", "es", "fa", "is", "tr", "vi")),
        ("ru", "small", "none"),
    ],
}
_WITH_CORPUS = ("de", "es", "ru")  # only these have both right text and errors in sentences
_FOLDS = (("cs", "de", "fa", "vi"), ("es", "is", "ru"), ("fr", "tr", "uk"))  # the languages left out together
# Added to the fitted weights, for as many fixes as the limits on broken words allow. They were chosen on the training
# rows, with each language left out of the fit.
_OFFSETS = {
    "list+dictionary": {
        "change": 1.6,
        "sounds.alike": 0.4,
        "sounds.accepted_accent": -1.3,
        "language.sparse_list": -0.22,
        "dictionary.miss_rate": -1.2,
    },
    "list": {"sounds.alike": 0.7},
}

_Folder = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.argument("data", type=_Folder)
@click.argument("dictionaries", type=_Folder)
@click.option("--only", type=click.Choice(["network", *_MODELS]), multiple=True, help="Run only this stage.")
@click.option("--left-out", type=_Folder, help="Also write here the weights fitted without each language's fold.")
def main(data: Path, dictionaries: Path, only: Sequence[str], left_out: Path | None) -> None:
    """Rewrites the files in ghmm_languages/data, from the folder of public DATA and Debian's Hunspell DICTIONARIES."""
    if not only or "network" in only:
        _fit_network(dictionaries)
    for name in _MODELS:
        if not only or name in only:
            weights = _fit_to_lists(name, data / "languages", dictionaries, left_out)
            _fit_to_corpora(name, weights, data / "languages")


def _fit_network(dictionaries: Path) -> None:
    samples = [
        labelled_suspects(models.frequency_list(code, size), debian_dictionary(dictionaries, code))
        for code, size in _NETWORK_LISTS
    ]
    NETWORK.write_text(json.dumps(fit_network(samples), separators=(",", ":")) + "\n", encoding="utf-8")
    click.echo(f"wrote {NETWORK}", err=True)


def _fit_to_lists(name: str, data: Path, dictionaries: Path, left_out: Path | None) -> dict[str, float]:
    """The present weights only pick the hard texts and prune the lattices. The prior is the plain noisy channel."""
    present = json.loads((DATA / f"{name}.json").read_bytes())["weights"]
    sets = []
    for code, size, source in _MODELS[name]:
        model = replace(models.untuned(code, size, source, dictionaries), weights=present)
        sets.append((code, _lattices(model, data / code, right_texts(data / code / "text.txt"))))
    prior_mean = noisy_channel_weights(model)
    weights = fit_weights([one for _, one in sets], prior_mean)
    _write(weights, name, DATA / f"{name}.json")
    if left_out:
        for fold in _FOLDS:
            without_fold = fit_weights([one for code, one in sets if code not in fold], prior_mean)
            for code in fold:
                _write(without_fold, name, left_out / f"{name}-{code}.json")
    return weights


def _fit_to_corpora(name: str, start: Mapping[str, float], data: Path) -> None:
    """The weights of the same models with a corpus, which stay near those that they have without."""
    sets = []
    for code in _WITH_CORPUS:
        texts = right_texts(data / code / "text.txt")
        model = ghmm.train(texts[::2], language=code).model
        model = replace(models.without_dictionary(model) if name == "list" else model, weights=start)
        sets.append(_lattices(model, data / code, texts[1::2]))
    _write(fit_weights(sets, to_fit(model).weights), name, DATA / f"{name}+corpus.json")


def _lattices(model: Model, folder: Path, texts: Sequence[str]) -> TrainingSet:
    corrector = to_fit(model)
    rows = training_rows(corrector, labelled_pairs(folder / "train.tsv"), texts)
    click.echo(f"building the lattices of {len(rows):,} rows of {folder.name}", err=True)
    return lattices(corrector, rows)


def _write(weights: Mapping[str, float], name: str, path: Path) -> None:
    shifted = {feature: round(weights[feature] + offset, 3) for feature, offset in _OFFSETS[name].items()}
    write_weights({**weights, **shifted}, path)
    click.echo(f"wrote {path}", err=True)


if __name__ == "__main__":
    main()
