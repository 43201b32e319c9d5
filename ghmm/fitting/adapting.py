"""Runs a learner over plain text."""

import hashlib
import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ghmm.engine.batching import batches
from ghmm.engine.long_texts import pieces
from ghmm.engine.pipeline import Engine
from ghmm.errors import GhmmError
from ghmm.fitting.slip_learning import with_slips_of_words
from ghmm.kernels.rows import Strings
from ghmm.lattice.edges import Edges
from ghmm.model import Model
from ghmm.support.arrays import Doubles
from ghmm.support.checks import checked_text, require
from ghmm.support.progress import Progress, quiet

_SAMPLE_CHARACTERS = 2_000_000


class TextSample:
    """What a learner from plain text learns from.

    Attributes:
        model: The model to adapt.
        texts: The distinct texts, or an even sample of a long stream of them.
    """

    def __init__(self, engine: Engine, texts: Iterable[str], progress: Progress = quiet) -> None:
        self.model = engine.model
        self.texts: Sequence[str] = _sample(texts, _SAMPLE_CHARACTERS)
        require(self.texts, "there is no text to learn from")
        self._engine, self._progress = engine, progress

    def lattices(self, model: Model | None = None) -> Iterator[tuple[Edges, Doubles]]:
        """The edges of each batch of texts and their scores as log odds, under `model` or else the one to adapt."""
        engine = self._engine if model is None else Engine(model, self._engine.registry)
        done = 0
        for batch in batches(self.texts):
            lattices = engine.lattices(batch)
            yield lattices.edges, lattices.scores / lattices.temperature
            done += len(batch)
            self._progress("building lattices", done, len(self.texts))

    def error_probabilities(self, typed: Iterable[str], intended: Iterable[str]) -> Doubles:
        """The probability of each typo, summed over the model's error models."""
        log_probs = self._engine.parts.errors.log_probs(Strings.of(typed), Strings.of(intended))
        return np.asarray(np.exp(log_probs, dtype=np.float64).sum(axis=0))

    def with_slips(self, words: Mapping[tuple[str, str], float]) -> Model:
        """The model to adapt, with the slips of (typed, intended) `words`, which are given with their counts.

        A model with no error model that learns gets one only if that predicts held-out words better.
        """
        return with_slips_of_words(self._engine, words)


def adapt(
    engine: Engine, texts: Iterable[str], learner: str, settings: Mapping[str, Any], progress: Progress = quiet
) -> Model:
    """The model that the learner's `adapt(sample)` makes of the engine's."""
    entry = engine.registry.find("learner", learner)
    instance = entry.create(settings)
    if not hasattr(instance, "adapt"):
        raise GhmmError(f"{entry} has no `adapt(sample)`, so it cannot learn from plain text; `tune` takes pairs")
    model: Model = entry.call(instance.adapt, TextSample(engine, texts, progress))
    require(isinstance(model, Model), f"{entry} gave a {type(model).__name__}, not a Model")
    entry.call(model.check)
    return model


def _sample(texts: Iterable[str], characters: int) -> list[str]:
    """The distinct texts with the highest hashes that fit, so that neither order nor repeats change the sample."""
    heap: list[tuple[bytes, str]] = []
    held: set[str] = set()
    size, floor = 0, b""
    for text in (piece for whole in texts for piece in pieces(checked_text(whole)) if piece.strip()):
        key = hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest()
        if key > floor and text not in held:
            heapq.heappush(heap, (key, text))
            held.add(text)
            size += len(text)
            while size > characters:
                floor, dropped = heapq.heappop(heap)
                held.remove(dropped)
                size -= len(dropped)
    return [text for _, text in sorted(heap)]
