"""The corrector: what users hold."""

import importlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path
from types import MappingProxyType, ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

from ghmm.components.registry import Registry
from ghmm.components.rescorers import fetch_for_rescorer
from ghmm.engine.batching import batches, correct_batch, suggest_batch
from ghmm.engine.long_texts import PIECE_LENGTH
from ghmm.engine.pipeline import Engine
from ghmm.engine.threads import map_batches
from ghmm.errors import GhmmError, unknown_name
from ghmm.lattice.joining import join_hyphens
from ghmm.limits import MAX_K
from ghmm.model import Component, Model, require_typo_rate
from ghmm.model.file import read_model, write_model
from ghmm.results import Slip, Suggestion, apply_edits
from ghmm.support.checks import (
    checked_count,
    checked_iterable,
    checked_probability,
    checked_text,
    checked_texts,
    require,
)
from ghmm.support.pairs import Pairs, as_pairs

if TYPE_CHECKING:
    from ghmm.inspection.explanation import Explanation
    from ghmm.inspection.lattice_view import Lattice

_Result = TypeVar("_Result")

_MAX_WORKERS = 256
_MAX_WEIGHT = 1e6


class Corrector:
    """Corrects spelling. Get one from `ghmm.load` or `ghmm.train`.

    A corrector never changes: `tune`, `adapt` and the `with_` methods return a new one. Threads may share it, and it
    can be pickled.
    """

    def __init__(self, model: Model, plugins: Iterable[object] = ()) -> None:
        self._engine = Engine(model, Registry(plugins))

    @property
    def model(self) -> Model:
        """The tables, components and weights, as data."""
        return self._engine.model

    @property
    def weights(self) -> Mapping[str, float]:
        """Each feature's weight. `name@kind` is added to `name` for one kind of state, and left out where it is 0."""
        return MappingProxyType(self.model.weights)

    @property
    def slips(self) -> list[Slip]:
        """The slips that `tune` and `adapt` have learned, commonest first: (intended, typed, seen, probability)."""
        from ghmm.fitting.slip_learning import learned_slips

        return learned_slips(self.model, self._engine.registry)

    def correct(self, text: str, min_confidence: float = 0.0) -> str:
        """`text` with its typos fixed and all else as it was. Only edits at least `min_confidence` sure are applied."""
        threshold = checked_probability(min_confidence, "min_confidence")
        return correct_batch(self._engine, threshold, [checked_text(text)])[0]

    def correct_many(self, texts: Iterable[str], workers: int = 1, min_confidence: float = 0.0) -> Iterator[str]:
        """`correct` for each text, lazily and in order; several times as fast as a call for each."""
        work = partial(correct_batch, self._engine, checked_probability(min_confidence, "min_confidence"))
        return _map(work, texts, workers)

    def correct_document(self, text: str, format: str = "text", *, min_confidence: float = 0.0) -> str:
        """A document with the typos of its prose fixed, and every other character as it was.

        `format` is "markdown", "rst", "html", "latex", "text" or a plugin's. What the document repeats, or names in its
        code, is no typo. Its typo rate is estimated from the whole of it, unless `with_typo_rate` gave a number.
        """
        from ghmm.documents.correcting import document_edits

        require(isinstance(format, str), f"a format must be a name, not {type(format).__name__}")
        threshold = checked_probability(min_confidence, "min_confidence")
        return apply_edits(text, document_edits(self._engine, checked_text(text), format, threshold))

    def suggest(self, text: str, k: int = 5) -> list[Suggestion]:
        """Up to `k` distinct readings of `text`, best first. The first is what `correct` gives."""
        return suggest_batch(self._engine, checked_count(k, "k", maximum=MAX_K), [checked_text(text)])[0]

    def suggest_many(self, texts: Iterable[str], k: int = 5, workers: int = 1) -> Iterator[list[Suggestion]]:
        """`suggest` for each text, lazily and in order."""
        work = partial(suggest_batch, self._engine, checked_count(k, "k", maximum=MAX_K))
        return _map(work, texts, workers)

    def complete(self, text: str, k: int = 5) -> list[Suggestion]:
        """As `suggest`, for a text that is still being typed: its last word may be unfinished, and misspelled too.

        A text that ends in a space or a sign has no unfinished word. Up to 10,000 characters; rescorers are not used.
        """
        from ghmm.engine.completion import complete

        return complete(self._engine, checked_text(text, PIECE_LENGTH), checked_count(k, "k", maximum=MAX_K))

    def join_hyphens(self, text: str) -> str:
        """`text` with the words that a hyphen breaks over two lines put together. A compound keeps its hyphen."""
        return join_hyphens(checked_text(text), self.model.tables, self._engine.tokenizer.rules)

    def lattice(self, text: str) -> "Lattice":
        """The columns of typed states, nulls included, among which `text` is decoded. Up to 10,000 characters."""
        from ghmm.inspection.lattice_view import Lattice

        return Lattice(self._engine.lattices([checked_text(text, PIECE_LENGTH)]))

    def explain(self, text: str, versus: str | None = None) -> "Explanation":
        """Each feature's share in the score of the winner and of the runner-up. Up to 10,000 characters.

        With `versus`, the reading that you expected, it also says at which stage that was lost, and by which features.
        """
        from ghmm.inspection.explanation import explain

        expected = None if versus is None else checked_text(versus, 2 * PIECE_LENGTH)
        return explain(self._engine, checked_text(text, PIECE_LENGTH), expected)

    def tune(
        self,
        pairs: Pairs,
        learner: str = "perceptron",
        *,
        dev: Pairs | None = None,
        importance: Sequence[float] | None = None,
        seed: int = 0,
        slips: bool = True,
        **settings: Any,
    ) -> "Corrector":
        """A corrector that has learned the slips in `pairs`, with weights fitted to them.

        A pair is (typed, intended) or (typed, [acceptable, ...]). With `slips=False` only the weights are fitted.
        `learner` is "perceptron", "crf" or a plugin's, made with `settings`. Learning stops when the `dev` pairs no
        longer gain. `importance` says how many times each pair counts. The model keeps the pairs, so that what it is
        taught later does not undo them.
        """
        from ghmm.building.added_labels import add_labels

        checked, held_out = as_pairs(pairs), None if dev is None else as_pairs(dev)
        tuned = add_labels(
            self._engine, checked, learner, settings, dev=held_out, importance=importance, seed=seed, slips=slips
        )
        return self._of(tuned.model)

    def adapt(self, texts: Iterable[str], learner: str = "em", **settings: Any) -> "Corrector":
        """A corrector whose edit probabilities and rates of state types are re-estimated from unlabelled `texts`."""
        from ghmm.building.added_typing import add_typing

        return self._of(add_typing(self._engine, checked_texts(texts, "texts"), learner, settings))

    def with_words(self, words: Iterable[str] | Mapping[str, float]) -> "Corrector":
        """A corrector that leaves these words and phrases alone, and proposes them. A mapping gives their counts.

        They are also written as given: with `t-shirt` and `kärcher`, those are the answers to `tshirt` and `kaercher`.
        """
        from ghmm.building.added_words import add_words

        return self._of(add_words(self._engine, checked_texts(words, "words")))

    def without_words(self, words: Iterable[str]) -> "Corrector":
        """A corrector that never proposes these words. Where one is typed, it is treated as before."""
        from ghmm.building.added_words import remove_words

        return self._of(remove_words(self._engine, checked_texts(words, "words")))

    def with_corpus(self, texts: Iterable[str] | Mapping[str, float], *, scheduler: str | None = None) -> "Corrector":
        """A corrector that also has the words and n-grams of `texts`. Likely typos among them are not learned.

        In a mapping, a count weighs as that many repeats. `scheduler` is the address of a Dask cluster to count on.
        """
        from ghmm.building.added_corpus import add_corpus
        from ghmm.building.corpus_counts import count_corpus

        counts = count_corpus(checked_texts(texts, "texts"), scheduler, rules=self._engine.tokenizer.rules)
        return self._of(add_corpus(self._engine, counts))

    def with_catalogue(
        self,
        texts: Iterable[str] | Mapping[str, float],
        queries: Iterable[str] | Mapping[str, float] | None = None,
        *,
        replace: bool = False,
        builder: str = "catalogue",
        **settings: Any,
    ) -> "Corrector":
        """A corrector for searches in `texts`: product titles, or any documents. `queries` is a raw log, typos and all.

        Either may be a mapping to counts. See docs/catalogue.md.
        With `replace`, earlier catalogues and logs are forgotten; word lists, bars, labels and corpora are kept.
        `builder` names the plugin's catalogue builder that does the work, made with `settings`.
        """
        from ghmm.building.added_catalogue import add_catalogue

        require(isinstance(replace, bool), f"replace must be True or False, not {replace!r}")
        log = None if queries is None else checked_texts(queries, "queries")
        catalogue = checked_texts(texts, "texts")
        model, _ = add_catalogue(self._engine, catalogue, log, builder, settings, forget_earlier=replace)
        return self._of(model)

    def with_weights(self, weights: Mapping[str, float]) -> "Corrector":
        """A corrector with these weights replaced."""
        for name, weight in weights.items():
            if name not in self._engine.layout.names and name not in self.weights:
                raise unknown_name("weight", name, (known for known in self.weights if "@" not in known))
            in_range = isinstance(weight, Real) and abs(float(weight)) <= _MAX_WEIGHT
            require(in_range, f"the weight of {name!r} must be a number between -1e6 and 1e6, not {weight!r}")
        return self._with(weights={**self.weights, **{name: float(weight) for name, weight in weights.items()}})

    def with_typo_rate(self, rate: float | str | None) -> "Corrector":
        """A corrector that expects this share of the words, from 0 to 1, to be wrong. Higher is bolder.

        "auto" estimates the share from each text. With None the weights alone decide, as they do at a rate of 0.02.
        """
        require_typo_rate(rate)
        return self._with(typo_rate=rate if rate is None or isinstance(rate, str) else float(rate))

    def with_error_model(self, name: str, /, **settings: Any) -> "Corrector":
        """A corrector that also uses the error model of this name, or uses it with other settings."""
        return self._of(self.model.with_components(error_models=Component(name, settings)))

    def with_generator(self, name: str, /, **settings: Any) -> "Corrector":
        """A corrector that also uses the candidate generator of this name, or uses it with other settings."""
        return self._of(self.model.with_components(generators=Component(name, settings)))

    def with_feature(self, name: str, /, **settings: Any) -> "Corrector":
        """A corrector that also uses the feature of this name, or uses it with other settings."""
        return self._of(self.model.with_components(features=Component(name, settings)))

    def with_rescorer(self, name: str, /, **settings: Any) -> "Corrector":
        """A corrector that also has the rescorer of this name as a second pass. It may download what it needs."""
        fetch_for_rescorer(self._engine.registry.find("rescorer", name), settings)
        return self._of(self.model.with_components(rescorers=Component(name, settings)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one self-contained file for `ghmm.load`, whole or not at all."""
        write_model(self.model, path)

    def _of(self, model: Model) -> "Corrector":
        return Corrector(model, self._engine.registry.plugins)

    def _with(self, **changes: Any) -> "Corrector":
        return self._of(replace(self.model, **changes))

    def __reduce__(self) -> tuple[Any, ...]:
        plugins = [p.__name__ if isinstance(p, ModuleType) else p for p in self._engine.registry.plugins]
        return _unpickle, (self.model, plugins)

    def __deepcopy__(self, memo: object) -> "Corrector":
        return self

    def __repr__(self) -> str:
        return f"<ghmm.Corrector: {len(self.model.tables.lexicon):,} words, {len(self.weights)} weights>"


def load(model: str | os.PathLike[str] = "en", plugins: Iterable[object] = ()) -> Corrector:
    """A corrector from a model's name ("en" for prose, "en-query" for search queries) or from a file.

    `plugins` are objects or modules with hooks, used beside the installed ones.
    """
    require(isinstance(model, str | os.PathLike), f"a model must be a name or a path, not {type(model).__name__}")
    registry = Registry(checked_iterable(plugins, "plugins"))
    entry = registry.find("model", model) if isinstance(model, str) and model in registry.names("model") else None
    # A plugin with many short names lets a user's file of the same name keep its meaning.
    if entry and not (getattr(entry.factory, "yields_to_file", False) and Path(model).is_file()):
        found = entry.create({})
        require(isinstance(found, Model), f"{entry} gave a {type(found).__name__}, not a Model")
        return Corrector(found, registry.plugins)
    if not os.path.exists(model):  # noqa: PTH110  (pathlib raises on a name that is too long)
        names = ", ".join(registry.names("model"))
        raise GhmmError(
            "; ".join([f"no model or file {str(model)!r}; known models: {names}", *registry.faults.values()])
        )
    return Corrector(read_model(model), registry.plugins)


def engine_of(corrector: Corrector) -> Engine:
    """The engine behind a corrector, for ghmm's own modules. It is no part of the public interface."""
    return corrector._engine


def _map(work: Callable[[list[str]], list[_Result]], texts: Iterable[str], workers: int) -> Iterator[_Result]:
    threads = checked_count(workers, "workers", maximum=_MAX_WORKERS)
    return map_batches(work, batches(checked_texts(texts, "texts")), threads)


def _unpickle(model: Model, plugins: list[object]) -> Corrector:
    return Corrector(model, [importlib.import_module(p) if isinstance(p, str) else p for p in plugins])
