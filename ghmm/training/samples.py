"""Right text to plant typos in: held out of a corpus, or made up by a language model."""

import heapq
import random
from collections.abc import Iterable, Iterator

import numpy as np

from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counting import chunked
from ghmm.lm.ngram_keys import ID_BITS, pack, unpack
from ghmm.text.boundary import BOUNDARY

SAMPLE_CHARACTERS = 250_000

_LONGEST_TEXT = 2_000  # characters
_LARGEST_SHARE = 0.2  # of a small corpus
_MADE_UP_WORDS = 10  # in one text


class HeldOut:
    """Takes a seeded random sample of bounded size out of a stream of texts."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)
        self.texts: list[str] = []
        """The sample, once `rest` has been read to its end."""

    def rest(self, texts: Iterable[str]) -> Iterator[str]:
        """The texts that are not in the sample. Long ones come in pieces."""
        heap: list[tuple[float, str]] = []  # the sample is the texts that drew the greatest numbers
        held = seen = 0
        bar = 0.0  # the greatest number given back; without it, short texts would slip into the gaps
        for text in texts:
            for piece in [text] if len(text) <= _LONGEST_TEXT else map("".join, chunked([text], _LONGEST_TEXT)):
                seen += len(piece) + 1
                if (draw := self._random.random()) < bar:
                    yield piece
                    continue
                heapq.heappush(heap, (draw, piece))
                held += len(piece) + 1
                while held > SAMPLE_CHARACTERS:
                    bar, piece = heapq.heappop(heap)
                    held -= len(piece) + 1
                    yield piece
        while held > _LARGEST_SHARE * seen:
            _, piece = heapq.heappop(heap)
            held -= len(piece) + 1
            yield piece
        self.texts = [piece for _, piece in sorted(heap)]


def made_up_texts(model: BackoffModel, seed: int) -> list[str]:
    """Short texts drawn from `model`: each word from the longest history that does not back off."""
    chance = np.random.default_rng(seed)
    count = min(SAMPLE_CHARACTERS // (6 * _MADE_UP_WORDS), len(model.words))
    rows = np.full((count, 2 + _MADE_UP_WORDS), BOUNDARY, np.int32)
    tables = [_cumulative(ngrams) for ngrams in model.orders]
    for place in range(2, rows.shape[1]):
        for length, (keys, sums) in enumerate(tables):
            if len(keys):
                history = pack([np.zeros(count, np.int32), *rows[:, place - length : place].T]) << ID_BITS
                first, end = keys.searchsorted(history), keys.searchsorted(history + (1 << ID_BITS))
                drawn = sums.searchsorted(sums[first] + chance.random(count) * (1 if length else sums[-1]), "right") - 1
                rows[drawn < end, place] = unpack(keys[drawn[drawn < end]], 1)[:, 0]
    return [" ".join(model.words[word] for word in row if word != BOUNDARY) for row in rows.tolist()]


def _cumulative(ngrams: Ngrams) -> tuple[np.typing.NDArray[np.int64], np.typing.NDArray[np.float64]]:
    """The sorted keys, and the summed probability before each and after the last."""
    keys = pack(ngrams.ids.T)
    order = np.argsort(keys)
    return keys[order], np.append(0, np.exp(ngrams.log_probs[order], dtype=np.float64).cumsum())
