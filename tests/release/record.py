"""Records a release: its public surface, files of each kind that it saves, and what those answer.

    PYTHONPATH=tests python tests/release/record.py tests/release/COMMIT

Run it with the release installed, once. Every later release is tested against the record.
"""

import importlib
import inspect
import json
import pickle
import sys
from dataclasses import asdict, fields, is_dataclass
from pathlib import Path

import click

import ghmm
import tiny
from ghmm.cli import main
from ghmm.hmm import HMM, LetterModel
from ghmm.serve import create_app
from ghmm.sklearn import SpellingCorrector

RELEASES = [Path(__file__).with_name(commit) for commit in ("d018eb4", "b897b1e")]
MODULES = ("", ".cluster", ".evaluation", ".hmm", ".io", ".limits", ".plot", ".serve", ".sklearn", ".testing")
MODULES += (".toolkit", ".training")
TEXTS = [
    *tiny.CORRECTIONS,
    "the zorblte boat",
    "A yell0w boat/ferrry left at12, with the keep-\ner.",
    "The chiIdren's cofee, l'harbuor and GARDNE_gate",
]
TITLES = ["Zorblet Yellow Boat", "Zorblet T-Shirt", "Kärcher Garden-Gate 5", "Light-House Lamp", "Cold Coffee Maker"]
GERMAN = [
    "Die Kinder spielen mit dem Ball an der Brücke.",
    "Der Hund ist nicht in dem Haus und auch nicht auf der Straße.",
    "Das ist die Tür von dem Garten, und sie ist schön.",
]
TAUGHT_TEXTS = [*TEXTS, "zorblte tshirt", "kaercher lighthouse", "yelow boat5", "tlie vvarm bread", "Die Kindre|Brucke"]


def read_record(folder):
    return json.loads((folder / "record.json").read_text("utf-8"))


def parameters(function):
    """Each parameter as [name, kind, whether it is required]."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[one.name, one.kind.name, one.default is one.empty] for one in found if one.name not in ("self", "cls")]


def python_names():
    """The parameters of each public name, by its dotted path; none for one that is not called."""
    found = {}
    for module in (importlib.import_module(f"ghmm{name}") for name in MODULES):
        own = [name for name, value in vars(module).items() if inspect.getmodule(value) is module or name.isupper()]
        for name in getattr(module, "__all__", [name for name in own if name[0] != "_"]):
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(value)
            if inspect.isclass(value):
                members = {m for base in value.__mro__ if base.__module__.startswith("ghmm") for m in vars(base)}
                for member in sorted(member for member in members if member[0] != "_"):
                    is_called = inspect.isroutine(getattr(value, member))
                    found[f"{path}.{member}"] = parameters(getattr(value, member)) if is_called else []
                found |= {f"{path}.{field.name}": [] for field in (fields(value) if is_dataclass(value) else ())}
    return found


def flags(command=main, path="ghmm"):
    yield from (f"{path} {flag}" for option in command.params for flag in option.opts if flag[0] == "-")
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from flags(command.get_command(context, name), f"{path} {name}")


def routes():
    paths = create_app(tiny.corrector()).openapi()["paths"]
    return [f"{method} {path}" for path, methods in paths.items() for method in methods]


def answers(corrector, texts=TEXTS):
    return {text: {one.text: round(one.score, 4) for one in corrector.suggest(text, 3)} for text in texts}


def taught_models():
    """A model of each way of teaching, by its file's name."""
    shop = tiny.corrector().with_catalogue(TITLES * 4, {"zorblet boat": 30, "zorblte boat": 1})
    scanned = [(text.replace("h", "li").replace("w", "vv").replace("re", "r~e"), text) for text in tiny.SENTENCES]
    return {
        "shop": shop.with_words(["bok-choy"]).without_words(["ducks"]).tune([("yelow boat5", "yellow boat")]),
        "scans": tiny.corrector().tune(scanned).with_typo_rate("auto"),
        "german": ghmm.train(GERMAN * 3),
    }


def record(folder):
    pairs = list(tiny.CORRECTIONS.items())
    trained = ghmm.train(tiny.SENTENCES * 3).with_words(["zorblet", "bok choy"]).with_corpus(["a yellow ferry"] * 3)
    tuned = tiny.corrector().tune(pairs)
    estimator = SpellingCorrector(tiny.corrector(), words=["zorblet"]).fit(*zip(*pairs, strict=True))
    suggestions = tuned.suggest(TEXTS[0])
    hmm = HMM.from_labelled([("abb", "xyx"), ("ba", "yx")])
    letters = LetterModel.from_words(["tea", "eat", "ate", "teeth", "the"], 2, slips=True)
    folder.mkdir(exist_ok=True)
    trained.save(folder / "trained.ghmm")
    hmm.save(folder / "hmm.json")
    letters.save(folder / "letters.json")
    for name, value in {"corrector": tuned, "estimator": estimator, "suggestions": suggestions}.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))
    taught = taught_models()
    for name, corrector in taught.items():
        corrector.save(folder / f"{name}.ghmm")
    recorded = {
        "names": python_names(),
        "flags": list(flags()),
        "routes": routes(),
        "trained": answers(trained),
        "taught": {name: answers(corrector, TAUGHT_TEXTS) for name, corrector in taught.items()},
        "corrector": answers(tuned),
        "weights": dict(tuned.weights),
        "estimator": estimator.predict(TEXTS).tolist(),
        "suggestions": [asdict(suggestion) for suggestion in suggestions],
    }
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in recorded.items())
    (folder / "record.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
