"""Conformance checks for plugin authors. Each passes quietly or raises a `GhmmError` that says what is wrong.

A check takes a factory and, if it needs any, its `settings`. It runs the component on `texts` beside some awkward
ones of its own, over the tables of `corrector` (by default `ghmm.load()`). Give texts that your component acts on.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ghmm.components.error_models import UNEXPLAINED
from ghmm.components.registry import Entry, Registry, clash, entries_of
from ghmm.components.settings import copied, savable
from ghmm.corrector import Corrector, engine_of, load
from ghmm.engine.pipeline import Engine
from ghmm.errors import GhmmError
from ghmm.learning.adapting import TextSample
from ghmm.learning.examples import TrainingSet
from ghmm.learning.learners import Learner
from ghmm.learning.tuning import training_set
from ghmm.model import Component, Model
from ghmm.support.arrays import Doubles
from ghmm.support.checks import checked_iterable, require
from ghmm.support.pairs import Pairs, as_pairs

__all__ = ["check_error_model", "check_feature", "check_generator", "check_learner", "check_plugin"]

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
_OPEN_BEAM = 1e9
_HANDICAP = 10.0
_TOLERANCE = 1e-3


def check_error_model(
    factory: _Factory, settings: _Settings = None, *, texts: Iterable[str] = (), corrector: Corrector | None = None
) -> None:
    """As `check_generator`; also, its scores are logs, and it explains some of the candidates that it proposes."""
    _check_component(_entry("error model", factory), settings, texts, corrector)


def check_generator(
    factory: _Factory, settings: _Settings = None, *, texts: Iterable[str] = (), corrector: Corrector | None = None
) -> None:
    """It runs, its settings and those from its `fit` can be saved, and its plain and batch forms agree.

    What it gives for a text does not depend on the instance, on earlier calls or on the rest of the batch.
    """
    _check_component(_entry("generator", factory), settings, texts, corrector)


def check_feature(
    factory: _Factory, settings: _Settings = None, *, texts: Iterable[str] = (), corrector: Corrector | None = None
) -> None:
    """As `check_generator`, with every column given a weight."""
    _check_component(_entry("feature", factory), settings, texts, corrector)


def check_learner(
    factory: _Factory, settings: _Settings = None, *, pairs: Pairs = _PAIRS, corrector: Corrector | None = None
) -> None:
    """It runs, and learns the same twice over. If it learns from pairs, it brings their answers nearer to winning."""
    _check_learner(_entry("learner", factory), settings or {}, pairs, corrector)


def check_plugin(plugin: object, *, texts: Iterable[str] = (), corrector: Corrector | None = None) -> None:
    """Its hooks are sound, its names are free, and all that it registers passes its check with default settings."""
    registry, samples = Registry([plugin]), list(checked_iterable(texts, "texts"))
    for entry in entries_of(plugin):
        if len(claims := registry.claims(entry.kind, entry.name)) > 1:
            raise clash(claims)
        if entry.kind == "model":
            entry.call(_check_model, entry.create({}), registry, samples)
        elif entry.kind == "learner":
            _check_learner(entry, {}, _PAIRS, corrector)
        else:
            _check_component(entry, None, samples, corrector)


def _entry(kind: str, factory: _Factory) -> Entry:
    require(callable(factory), f"give the class or function that makes the {kind}, not an instance")
    return Entry(kind, getattr(factory, "__name__", type(factory).__name__), factory.__module__, factory)


def _registry_with(entry: Entry, base: Engine) -> Registry:
    """The registry of `base` with `entry` in it, whatever else has that name."""
    registry = Registry(base.registry.plugins)
    registry.entries.insert(0, entry)
    return registry


def _check_component(entry: Entry, settings: _Settings, texts: Iterable[str], corrector: Corrector | None) -> None:
    base = engine_of(corrector or load())
    samples = [*checked_iterable(texts, "texts"), *(typed for typed, _ in _PAIRS), *_AWKWARD]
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
        engine = _alone(entry, variant, base)
        together = _scores(engine, samples)
        fresh = _alone(entry, variant, base)
        apart = [_scores(fresh, [text])[0] for text in reversed(samples)][::-1]
        _compare(samples, together, apart, f"{entry} depends on chance, on earlier calls or on the rest of the batch")
        for batch_form, plain_form in _PLAIN_FORMS.items():
            if hasattr(instance, batch_form) and hasattr(instance, plain_form):
                plain = _alone(replace(entry, factory=partial(_Without, batch_form, entry.factory)), variant, base)
                fault = f"{entry} gives one thing from `{plain_form}` and another from `{batch_form}`"
                _compare(samples, together, _scores(plain, samples), fault)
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


def _alone(entry: Entry, settings: Mapping[str, Any], base: Engine) -> Engine:
    """An engine with no other component of this kind and no other feature, in whose scores every column shows."""
    only: dict[str, Any] = {"features": (), _FIELDS[entry.kind]: (Component(entry.name, settings, entry.plugin),)}
    model = replace(base.model, weights={}, temperature=1.0, beam=_OPEN_BEAM, **only)
    registry = _registry_with(entry, base)
    names = [name for name in Engine(model, registry).layout.names if "@" not in name]
    weights = dict(zip(names, np.random.default_rng(0).uniform(0.5, 1, len(names)).tolist(), strict=True))
    return Engine(replace(model, weights=weights), registry)


def _scores(engine: Engine, texts: Sequence[str]) -> list[list[float]]:
    """The score of each edge of each text, in rising order."""
    lattices = engine.lattices(texts)
    return [sorted(lattices.scores[low:high].tolist()) for low, high in pairwise(lattices.edges.bounds.tolist())]


def _compare(texts: Sequence[str], one: list[list[float]], other: list[list[float]], fault: str) -> None:
    for text, ours, theirs in zip(texts, one, other, strict=True):
        require(len(ours) == len(theirs) and np.allclose(ours, theirs, atol=_TOLERANCE), f"{fault}, as for {text!r}")


def _check_log_probs(entry: Entry, engine: Engine, texts: Sequence[str]) -> None:
    states = engine.propose(engine.tokenize(texts))
    states = states.take(states.differences[:, 0].nonzero()[0].astype(np.int32))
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
    training = training_set(base, labelled, None, 0)
    training.start[training.names.index("change")] -= _HANDICAP  # so that there is something to learn
    first, second = (list(Learner(entry, entry.create(settings)).learn(training)) for _ in range(2))
    repeats = len(first) == len(second) and np.allclose(first, second, atol=_TOLERANCE)
    require(repeats, f"{entry} learns something else each time; draw random numbers from `training.seed`")
    before = _shortfall(training, training.start)
    gains = before < _TOLERANCE or any(_shortfall(training, weights) < before for weights in first)
    require(gains, f"{entry} brought the answers no nearer to winning")


def _shortfall(training: TrainingSet, weights: Doubles) -> float:
    """By how much, in all, the answers trail the best paths."""
    scored = [(examples, examples.scores(weights)) for examples in training.examples]
    return sum(float((examples.best(scores)[0] - examples.best(scores, True)[0]).sum()) for examples, scores in scored)


def _check_model(model: object, registry: Registry, texts: Sequence[str]) -> list[list[float]]:
    """Checks that `model` is sound and runs, and gives its scores of `texts`."""
    if not isinstance(model, Model):
        raise GhmmError(f"it gave a {type(model).__name__}, not a Model")
    model.check()
    return _scores(Engine(model, registry), [*texts, *_AWKWARD])[: len(texts)]
