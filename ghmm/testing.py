"""Conformance checks for plugin authors. Each passes quietly or raises a `GhmmError` that says what is wrong.

A check takes a factory and, if it needs any, its `settings`. It runs the component on `texts` beside some awkward
ones of its own, over the tables of `corrector` (by default `ghmm.load()`). Give texts that your component acts on.

`name` is the name that the component is registered under, which its starting `weights` must use. By default it is the
one that they do use.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ghmm.building.added_catalogue import add_catalogue
from ghmm.components.error_models import UNEXPLAINED
from ghmm.components.registry import Entry, Registry, clash, entries_of
from ghmm.components.rescorers import create_rescorer
from ghmm.components.settings import copied, savable
from ghmm.corrector import Corrector, engine_of, load
from ghmm.documents.prose import Document, Format
from ghmm.engine.pipeline import Engine
from ghmm.engine.rescoring import distinct_readings, rescorer_columns, shown_paths, uncalibrated
from ghmm.engine.revision import revise
from ghmm.errors import GhmmError
from ghmm.fitting.adapting import TextSample
from ghmm.fitting.examples import TrainingSet
from ghmm.fitting.learners import Learner
from ghmm.fitting.tuning import training_set
from ghmm.model import Component, Model
from ghmm.support.arrays import Doubles
from ghmm.support.checks import checked_iterable, require
from ghmm.support.pairs import Pairs, as_pairs
from ghmm.toolkit import DIFFERENCE_COLUMNS

__all__ = ["check_error_model", "check_feature", "check_generator", "check_learner", "check_plugin", "check_rescorer"]

_Factory = Callable[..., Any]
_Settings = Mapping[str, Any] | None

_PAIRS = (
    ("the wether is cold", "the weather is cold"),
    ("a leter came form the island", "a letter came from the island"),
    ("we paintedthe light house", "we painted the lighthouse"),
    ("Warm bread and cofee.", "Warm bread and coffee."),
    ("the boat is over there", "the boat is over there"),
)
_TYPOS = (("wether", "weather"), ("leter", "letter"), ("form", "from"), ("cofee", "coffee"))
_AWKWARD = ("", "a", "?!", "I", "DOESN'T doesnt Don’t", "café naïve слово 字", "x" * 60, "room 101, a@b.org\nnoon")
_FIELDS = {"generator": "generators", "error model": "error_models", "feature": "features"}
_PLAIN_FORMS = {"propose": "candidates", "log_probs": "log_prob", "emissions": "emission", "transitions": "transition"}
_NAME_IN_WEIGHT = {  # where a starting weight holds its component's registered name
    "generator": re.compile(r"from:([^@:]+)(?:@.*)?"),
    "error model": re.compile(r"(?:error\.by:|from:errors\.)([^@:]+)(?:@.*)?"),
    "feature": re.compile(r"([^@:]+)(?:@.*)?"),
}
_NO_PRUNING_BEAM = 1e9
_CHANGE_PENALTY = 10.0  # taken off the weight of every change, so that a learner has something to learn
_TOLERANCE = 1e-3
_UNREPEATABLE = "depends on chance, on earlier calls or on the rest of the batch"


def check_error_model(
    factory: _Factory,
    settings: _Settings = None,
    *,
    name: str | None = None,
    texts: Iterable[str] = (),
    corrector: Corrector | None = None,
) -> None:
    """As `check_generator`; also, its scores are logs, and it explains some of the candidates that it proposes."""
    _check_component(_named_entry("error model", factory, settings, name, corrector), settings, texts, corrector)


def check_generator(
    factory: _Factory,
    settings: _Settings = None,
    *,
    name: str | None = None,
    texts: Iterable[str] = (),
    corrector: Corrector | None = None,
) -> None:
    """It runs, its settings and those from its `fit` can be saved, and its plain and batch forms agree.

    What it gives for a text does not depend on the instance, on earlier calls or on the rest of the batch.
    """
    _check_component(_named_entry("generator", factory, settings, name, corrector), settings, texts, corrector)


def check_feature(
    factory: _Factory,
    settings: _Settings = None,
    *,
    name: str | None = None,
    texts: Iterable[str] = (),
    corrector: Corrector | None = None,
) -> None:
    """As `check_generator`, with every column given a weight."""
    _check_component(_named_entry("feature", factory, settings, name, corrector), settings, texts, corrector)


def check_rescorer(
    factory: _Factory,
    settings: _Settings = None,
    *,
    name: str | None = None,
    texts: Iterable[str] = (),
    corrector: Corrector | None = None,
) -> None:
    """It runs, its settings can be saved, its two forms agree, and it tells some readings of a text apart.

    What it gives for a text does not depend on the instance, on earlier calls or on the rest of the batch.
    `factory` may also be the plain function from texts to log probabilities.
    """
    _check_rescorer(_entry("rescorer", factory, name), settings, texts, corrector)


def check_learner(
    factory: _Factory,
    settings: _Settings = None,
    *,
    name: str | None = None,
    pairs: Pairs = _PAIRS,
    corrector: Corrector | None = None,
) -> None:
    """It runs, and learns the same twice over. If it learns from pairs, it brings their answers nearer to winning."""
    _check_learner(_entry("learner", factory, name), settings or {}, pairs, corrector)


def check_plugin(
    plugin: object,
    *,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    texts: Iterable[str] = (),
    corrector: Corrector | None = None,
) -> None:
    """Its hooks are sound, its names are free, and all that it registers passes its check.

    `settings` holds, by registered name, the settings of the components that need any.
    """
    registry, samples = Registry([plugin]), list(checked_iterable(texts, "texts"))
    for entry in entries_of(plugin):
        if len(claims := registry.claims(entry.kind, entry.name)) > 1:
            raise clash(claims)
        given = (settings or {}).get(entry.name)
        if entry.kind == "model":
            entry.call(_check_model, entry.create({}), registry, samples)
        elif entry.kind == "format":
            _check_format(entry, samples)
        elif entry.kind == "transcription":
            words = [entry.call(entry.create({}).transcribe, word) for word in " ".join(_samples(samples)).split()]
            require(all(isinstance(word, str) for word in words), f"{entry} must give text")
        elif entry.kind == "catalogue builder":
            _check_builder(entry, given or {}, samples, Engine((corrector or load()).model, registry))
        elif entry.kind == "learner":
            _check_learner(entry, given or {}, _PAIRS, corrector)
        elif entry.kind == "rescorer":
            _check_rescorer(entry, given, samples, corrector)
        else:
            _check_component(entry, given, samples, corrector)


def _check_format(entry: Entry, texts: Iterable[str]) -> None:
    """Its spans are in order, lie within the text and do not overlap, or `Document` raises."""
    its_format = Format(entry)
    for text in _samples(texts):
        first, second = ([passage.text for passage in Document(text, its_format).passages] for _ in range(2))
        require(first == second, f"{entry} {_UNREPEATABLE}")


def _check_builder(entry: Entry, settings: Mapping[str, Any], texts: Iterable[str], base: Engine) -> None:
    """It builds a sound model, and the same one twice over."""
    samples = _samples(texts)
    models = [
        add_catalogue(base, samples, queries=None, builder_name=entry.name, settings=settings)[0] for _ in range(2)
    ]
    one, other = (entry.call(_check_model, model, base.registry, samples) for model in models)
    _compare(samples, one, other, f"{entry} builds something else each time")


def _entry(kind: str, factory: _Factory, name: str | None) -> Entry:
    require(callable(factory), f"give the class or function that makes the {kind}, not an instance")
    if name is None:
        name = getattr(factory, "__name__", type(factory).__name__)
    require(isinstance(name, str) and re.fullmatch("[^@:]+", name), f"a name is text without '@' or ':', not {name!r}")
    return Entry(kind, name, factory.__module__, factory)


def _named_entry(
    kind: str, factory: _Factory, settings: _Settings, name: str | None, corrector: Corrector | None
) -> Entry:
    """An entry under `name`, or else under the name that the component's starting weights use."""
    entry = _entry(kind, factory, name)
    if name is not None:
        return entry
    instance = entry.create(copied(entry.call(savable, settings or {})))
    if hasattr(instance, "bind"):
        entry.call(instance.bind, (corrector or load()).model.tables)
    weights = getattr(instance, "weights", None)
    if hasattr(instance, "names") or not isinstance(weights, Mapping):
        return entry
    matches = (_NAME_IN_WEIGHT[kind].fullmatch(str(key)) for key in weights)
    return next((replace(entry, name=match[1]) for match in matches if match), entry)


def _registry_with(entry: Entry, base: Engine) -> Registry:
    """The registry of `base` with `entry` in it, whatever else has that name."""
    registry = Registry(base.registry.plugins)
    registry.entries.insert(0, entry)
    return registry


def _samples(texts: Iterable[str]) -> list[str]:
    return [*checked_iterable(texts, "texts"), *(typed for typed, _ in _PAIRS), *_AWKWARD]


def _check_component(entry: Entry, settings: _Settings, texts: Iterable[str], corrector: Corrector | None) -> None:
    base = engine_of(corrector or load())
    samples = _samples(texts)
    given = entry.call(savable, settings or {})
    instance = entry.create(copied(given))
    shared = hasattr(instance, "bind") and instance is entry.create(copied(given))
    require(not shared, f"{entry} has `bind`, so its factory must make a new instance each time")
    variants = [given]
    if hasattr(instance, "fit"):
        fitted = entry.call(instance.fit, base.model.tables, list(_TYPOS))
        require(isinstance(fitted, Mapping), f"{entry} must give a mapping of settings from `fit`")
        variants.append(fitted)
    for variant in variants:
        engine = _engine_with_only(entry, variant, base)
        together = _edge_scores(engine, samples)
        fresh = _engine_with_only(entry, variant, base)
        apart = _one_by_one(partial(_edge_scores, fresh), samples)
        _compare(samples, together, apart, f"{entry} {_UNREPEATABLE}")
        for batch_form, plain_form in _PLAIN_FORMS.items():
            if hasattr(instance, batch_form) and hasattr(instance, plain_form):
                plain = _engine_with_only(
                    replace(entry, target=partial(_Without, batch_form, entry.factory)), variant, base
                )
                fault = f"{entry} gives one thing from `{plain_form}` and another from `{batch_form}`"
                _compare(samples, together, _edge_scores(plain, samples), fault)
        if entry.kind == "error model":
            _check_log_probs(entry, engine, samples)


class _Without:
    """What `factory` makes, less one method."""

    def __init__(self, hidden: str, factory: _Factory, /, **settings: Any) -> None:
        self._hidden, self._component = hidden, factory(**settings)

    def __getattr__(self, name: str) -> Any:
        if name == self._hidden:
            raise AttributeError(name)
        return getattr(self._component, name)


def _engine_with_only(entry: Entry, settings: Mapping[str, Any], base: Engine) -> Engine:
    """An engine with no other component of this kind and no other feature, in whose scores every column shows."""
    only: dict[str, Any] = {
        "features": (),
        "rescorers": (),
        _FIELDS[entry.kind]: (Component(entry.name, settings, entry.plugin),),
    }
    model = replace(base.model, weights={}, temperature=1.0, beam=_NO_PRUNING_BEAM, **only)
    registry = _registry_with(entry, base)
    names = [name for name in Engine(model, registry).layout.names if "@" not in name]
    weights = dict(zip(names, np.random.default_rng(0).uniform(0.5, 1, len(names)).tolist(), strict=True))
    return Engine(replace(model, weights=weights), registry)


def _edge_scores(engine: Engine, texts: Sequence[str]) -> list[list[float]]:
    """The score of each edge of each text, in rising order."""
    lattices = engine.lattices(texts)
    return [sorted(lattices.scores[low:high].tolist()) for low, high in pairwise(lattices.edges.bounds.tolist())]


def _one_by_one(score: Callable[[Sequence[str]], list[list[float]]], texts: Sequence[str]) -> list[list[float]]:
    """`score(texts)`, but from one call for each text, and the last text first."""
    backwards = [score([text])[0] for text in reversed(texts)]
    return backwards[::-1]


def _compare(texts: Sequence[str], one: list[list[float]], other: list[list[float]], fault: str) -> None:
    for text, ours, theirs in zip(texts, one, other, strict=True):
        require(len(ours) == len(theirs) and np.allclose(ours, theirs, atol=_TOLERANCE), f"{fault}, as for {text!r}")


def _check_log_probs(entry: Entry, engine: Engine, texts: Sequence[str]) -> None:
    states = engine.propose(engine.tokenize(texts))
    distances = states.differences[:, DIFFERENCE_COLUMNS.index("distance")]
    states = states.take(distances.nonzero()[0].astype(np.int32))  # a change of spaces alone is no error model's
    (scores,) = engine.parts.errors.of_states(states, np.arange(len(states)))
    if scores.max(initial=0) > _TOLERANCE:
        worst = int(scores.argmax())
        pair = f"{states.typed[worst]!r}, {states.texts[worst]!r}"
        raise GhmmError(f"{entry} gave {scores[worst]:.3g} for {pair}; the log of a probability is 0 or less")
    own = sum(1 << place for place, (source, _) in enumerate(engine.parts.generators) if source.kind == entry.kind)
    proposed = (states.sources & own).nonzero()[0].tolist()
    if proposed and scores[proposed].max() <= UNEXPLAINED:
        pair = f"{states.typed[proposed[0]]!r}, {states.texts[proposed[0]]!r}"
        raise GhmmError(f"{entry} explains none of its own candidates, such as {pair}")


def _check_rescorer(entry: Entry, settings: _Settings, texts: Iterable[str], corrector: Corrector | None) -> None:
    base, samples = engine_of(corrector or load()), _samples(texts)
    given = entry.call(savable, settings or {})

    def engine_with(rescorer: Entry) -> Engine:
        rescorers = (Component(entry.name, given, entry.plugin),)
        model = replace(base.model, rescorers=rescorers, beam=_NO_PRUNING_BEAM)
        return Engine(model, _registry_with(rescorer, base))

    def outputs(engine: Engine, some: Sequence[str]) -> list[list[float]]:
        """The features of each text's changes; or its readings' log probabilities, less that of the first."""
        revision = revise(engine, some)
        lattices = uncalibrated(revision.lattices)
        if engine.rescorer_features:
            text_of = np.array(list(map(lattices.renderer.text_of, range(len(revision.columns)))))
            return [revision.columns[text_of == text].ravel().tolist() for text in range(len(some))]
        shown = [
            list(distinct_readings(lattices, text, shown_paths(engine, revision, text))) for text in range(len(some))
        ]
        return [(column[:, 0] - column[0, 0]).tolist() for column in rescorer_columns(engine, shown)]

    together = outputs(engine_with(entry), samples)
    apart = _one_by_one(partial(outputs, engine_with(entry)), samples)
    _compare(samples, together, apart, f"{entry} {_UNREPEATABLE}")
    instance = create_rescorer(entry, copied(given))
    if hasattr(instance, "rescore") and hasattr(instance, "log_probs"):
        plain = engine_with(replace(entry, target=partial(_Without, "rescore", entry.factory)))
        fault = f"{entry} gives one thing from `log_probs` and another from `rescore`"
        _compare(samples, together, outputs(plain, samples), fault)
    tells_apart = any(value != 0 for values in together for value in values)
    require(tells_apart, f"{entry} gives all readings of a text the same; give `texts` that it acts on")


def _check_learner(entry: Entry, settings: Mapping[str, Any], pairs: Pairs, corrector: Corrector | None) -> None:
    base, labelled = engine_of(corrector or load()), as_pairs(pairs)
    instance = entry.create(settings)
    if hasattr(instance, "adapt"):
        texts = [typed for typed, _ in labelled]
        models = [entry.call(entry.create(settings).adapt, TextSample(base, texts)) for _ in range(2)]
        one, other = (entry.call(_check_model, model, base.registry, texts) for model in models)
        _compare(texts, one, other, f"{entry} learns something else each time")
        if not hasattr(instance, "learn") and not hasattr(instance, "update"):
            return
    training = training_set(base, labelled, importance=None, seed=0)
    training.start[training.names.index("change")] -= _CHANGE_PENALTY
    first, second = (list(Learner(entry, entry.create(settings)).learn(training)) for _ in range(2))
    is_repeatable = len(first) == len(second) and np.allclose(first, second, atol=_TOLERANCE)
    require(is_repeatable, f"{entry} learns something else each time; draw random numbers from `training.seed`")
    before = _hinge_loss(training, training.start)
    gains = before < _TOLERANCE or any(_hinge_loss(training, weights) < before for weights in first)
    require(gains, f"{entry} brought the answers no nearer to winning")


def _hinge_loss(training: TrainingSet, weights: Doubles) -> float:
    """By how much, in all, the answers trail the best paths."""
    total = 0.0
    for examples in training.examples:
        scores = examples.scores(weights)
        best_scores, _ = examples.best(scores)
        gold_scores, _ = examples.best(scores, gold=True)
        total += float((best_scores - gold_scores).sum())
    return total


def _check_model(model: object, registry: Registry, texts: Sequence[str]) -> list[list[float]]:
    """Checks that `model` is sound and runs, and gives its scores of `texts`."""
    if not isinstance(model, Model):
        raise GhmmError(f"it gave a {type(model).__name__}, not a Model")
    model.check()
    return _edge_scores(Engine(model, registry), [*texts, *_AWKWARD])[: len(texts)]
