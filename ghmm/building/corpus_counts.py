"""Counts a user's corpus, here or on a cluster."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from ghmm.lm.estimation.counting import CHUNK_CHARACTERS, chunked, count_chunk, merge_counts
from ghmm.lm.estimation.counts import Counts
from ghmm.support.checks import CountedText, counted_texts
from ghmm.support.progress import Progress, quiet
from ghmm.text.rules import NO_RULES, TextRules

_MAX_REPEATS = 2**36 - 1  # keeps the sums within 64 bits

Chunk = tuple[list[str], int]  # texts, and how many times each of them counts


def count_corpus(
    texts: Iterable[str | CountedText],
    scheduler: str | None = None,
    progress: Progress = quiet,
    choose: Callable[[Iterable[str]], Iterable[str]] = iter,
    rules: TextRules = NO_RULES,
    **budgets: int,
) -> Counts:
    """The counts of `texts`. They are the same with a `scheduler` and without.

    Args:
        texts: Texts, or a mapping to counts. A count weighs as that many repeats; it is rounded, but never to 0.
        choose: A filter, with which a caller holds texts out. It sees each text once; further repeats always count.
        rules: How text is cut into tokens.
    """

    def reported(parts: Iterable[Counts]) -> Iterator[Counts]:
        words = 0
        for part in parts:
            words += int(part.word_counts[1:].sum())
            progress("counting words", words, None)
            yield part

    chunks = _chunks(counted_texts(texts, "texts"), choose)
    count = partial(_count, rules=rules)
    if scheduler is None:
        return merge_counts(reported(map(count, chunks)), **budgets)
    from ghmm.engine.dask_pool import DaskPool

    with DaskPool(scheduler) as pool:
        return merge_counts(reported(pool.map(count, chunks)), **budgets)


def _chunks(texts: Iterable[CountedText], choose: Callable[[Iterable[str]], Iterable[str]]) -> Iterator[Chunk]:
    """A text's repeats are written as a sum of powers of two, so a count of a million costs at most 20 readings."""
    repeated: dict[int, list[str]] = defaultdict(list)

    def first_uses() -> Iterator[str]:
        for text, count in texts:
            repeats = min(max(round(count) - 1, 0), _MAX_REPEATS)
            for bit in range(repeats.bit_length()):
                if repeats & (1 << bit):
                    repeated[1 << bit].append(text)
            if count:
                yield text

    def repeats_so_far(min_characters: int) -> Iterator[Chunk]:
        for times in list(repeated):
            if sum(map(len, repeated[times])) >= min_characters:
                for chunk in chunked(repeated.pop(times)):
                    yield chunk, times

    for chunk in chunked(choose(first_uses())):
        yield chunk, 1
        yield from repeats_so_far(CHUNK_CHARACTERS)
    yield from repeats_so_far(min_characters=0)


def _count(chunk: Chunk, rules: TextRules) -> Counts:
    texts, times = chunk
    counts = count_chunk(texts, rules)
    return replace(
        counts,
        word_counts=counts.word_counts * times,
        mid_sentence=counts.mid_sentence * times,
        capitalised=counts.capitalised * times,
        bigrams=replace(counts.bigrams, counts=counts.bigrams.counts * times),
        trigrams=replace(counts.trigrams, counts=counts.trigrams.counts * times),
    )
